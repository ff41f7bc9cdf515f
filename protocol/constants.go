package protocol

import (
	"cmp"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Constants are the numbers that the paper leaves to its proofs. The JSON names are the paper's.
type Constants struct {
	C1            float64 `json:"C1"`      // the first probability is C1/(2ν)
	DensityLength float64 `json:"c0"`      // DensityTest lasts ⌈c0·log ν⌉ rounds
	DensityNeed   float64 `json:"c1"`      // and is passed by hearing in ⌈c1·log ν⌉
	PlayoffLength float64 `json:"c2"`      // Playoff lasts ⌈c2·log ν⌉ rounds
	PlayoffNeed   float64 `json:"c3"`      // and is passed by hearing in ⌈c3·log ν⌉
	Repeats       int     `json:"c_prime"` // pairs of tests between two doublings
	PlayoffBoost  float64 `json:"c_eps"`   // Playoff's probability over DensityTest's
	PMax          float64 `json:"p_max"`   // doubling ends here
	K             float64 `json:"K"`       // a station of color p spreads with probability K·p/log ν
	A             float64 `json:"a"`       // a lone station sends about a·ln ν times in a window
}

func (c Constants) validate() error {
	for _, f := range []struct {
		flag        string
		value, most float64
	}{
		{"C1", c.C1, 1e9}, {"c0", c.DensityLength, 1e9}, {"c1", c.DensityNeed, 1e9}, {"c2", c.PlayoffLength, 1e9},
		{"c3", c.PlayoffNeed, 1e9}, {"c-prime", float64(c.Repeats), 1e6}, {"c-eps", c.PlayoffBoost, 1e18},
		{"p-max", c.PMax, 0.5}, {"K", c.K, 1e18}, {"a", c.A, 1e9},
	} {
		if f.value != 0 && !(f.value >= 1e-30 && f.value <= f.most) {
			return usage.Errorf("--%s must be above 0 and at most %g, not %g", f.flag, f.most, f.value)
		}
	}
	return nil
}

// WithDefaults returns c with each zero replaced by the value that suits the model, the growth
// dimension γ and the estimate ν. docs/constants.md gives the reasons.
func (c Constants) WithDefaults(model kernel.Model, gamma float64, nu int64) Constants {
	return c.WithSet(DefaultConstants, model, gamma, nu)
}

// The sets of constants. The safe ones are slower, and withstand layouts that break the defaults.
const (
	DefaultConstants = "default"
	SafeConstants    = "safe"
)

// WithSet is WithDefaults for the named set.
func (c Constants) WithSet(set string, model kernel.Model, gamma float64, nu int64) Constants {
	d := runner.Derive(model, gamma, nu)
	if set == SafeConstants {
		d = runner.DeriveSafe(model, gamma, nu)
	}
	return Constants{
		cmp.Or(c.C1, d.C1), cmp.Or(c.DensityLength, d.DensityLength), cmp.Or(c.DensityNeed, d.DensityNeed),
		cmp.Or(c.PlayoffLength, d.PlayoffLength), cmp.Or(c.PlayoffNeed, d.PlayoffNeed), cmp.Or(c.Repeats, d.Repeats),
		cmp.Or(c.PlayoffBoost, d.PlayoffBoost), cmp.Or(c.PMax, d.PMax), cmp.Or(c.K, d.K), cmp.Or(c.A, d.A),
	}
}

// Caveat says why the default constants, or the paper's theorems, may not hold for a model with
// growth dimension γ. It is empty inside the calibrated range.
func Caveat(model kernel.Model, gamma float64) string { return runner.Caveat(model, gamma) }
