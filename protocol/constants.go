package protocol

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/kernel"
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
// dimension γ and the estimate ν. docs/protocols.md gives the reasons.
func (c Constants) WithDefaults(model kernel.Model, gamma float64, nu int64) Constants {
	d := derive(model, gamma, nu)
	return Constants{
		cmp.Or(c.C1, d.C1), cmp.Or(c.DensityLength, d.DensityLength), cmp.Or(c.DensityNeed, d.DensityNeed),
		cmp.Or(c.PlayoffLength, d.PlayoffLength), cmp.Or(c.PlayoffNeed, d.PlayoffNeed), cmp.Or(c.Repeats, d.Repeats),
		cmp.Or(c.PlayoffBoost, d.PlayoffBoost), cmp.Or(c.PMax, d.PMax), cmp.Or(c.K, d.K), cmp.Or(c.A, d.A),
	}
}

// regime is what the constants depend on. Outside the calibrated range it takes the nearest edge.
type regime struct{ alpha, beta, epsilon, gamma float64 }

var defaultRegime = regime{3, 1, 0.3, 2}

const (
	leastAlphaExcess, mostAlpha = 0.5, 6
	mostBeta                    = 10
	leastEpsilon, mostEpsilon   = 0.1, 0.5
)

func regimeOf(m kernel.Model, gamma float64) regime {
	return regime{
		max(min(m.Alpha, mostAlpha), gamma+leastAlphaExcess), min(m.Beta, 1000),
		min(max(m.Epsilon, leastEpsilon), mostEpsilon), gamma,
	}
}

// hearing is the share of listeners that hear in a dense uniform field, however dense.
func (r regime) hearing() float64 {
	delta := r.gamma / r.alpha
	return portable.Pow(r.beta, -delta) * math.Sin(math.Pi*delta) / (math.Pi * delta)
}

// capacity is proportional to the density of senders that an edge of full length can bear.
func (r regime) capacity() float64 {
	delta := r.gamma / r.alpha
	return portable.Pow(r.headroom(), delta) * (1 - delta)
}

// headroom is the interference that an edge of full length can bear.
func (r regime) headroom() float64 { return (portable.Pow(1-r.epsilon, -r.alpha) - 1) / r.beta }

// fineness grows as a ball of radius ε/2 shrinks within a unit ball, and as a steeper path loss lets a
// station hear from outside it. It is 1 at the defaults.
func (r regime) fineness() float64 {
	return r.alpha / 3 * portable.Pow(0.3/r.epsilon, r.gamma) * portable.Pow(3, max(0, r.gamma-2))
}

// smallLogNu is log ν of the size below which a grows, since failing with probability ν^-a would be
// too common there.
const smallLogNu = 9

func derive(model kernel.Model, gamma float64, nu int64) Constants {
	r, base := regimeOf(model, gamma), defaultRegime
	hearing := r.hearing() / base.hearing()
	boost := 256 * max(1, r.fineness())
	return Constants{
		C1: 0.25, DensityLength: 16, DensityNeed: 2, PlayoffLength: rounded(8 / hearing), PlayoffNeed: 2.2, Repeats: 8,
		PlayoffBoost: rounded(boost), PMax: 1 / rounded(16*boost/min(1, hearing)),
		K: rounded(32 * min(1, r.capacity()/base.capacity())), A: rounded(2 * max(1, smallLogNu/logOf(nu))),
	}
}

// rounded keeps four digits, which print well and hide how a processor rounds a sine.
func rounded(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 3, 64), 64)
	return x
}

// Caveat says why the default constants, or the paper's theorems, may not hold for a model with
// growth dimension γ. It is empty inside the calibrated range.
func Caveat(model kernel.Model, gamma float64) string {
	switch {
	case model.Alpha <= gamma:
		return fmt.Sprintf("α = %g is not above the growth dimension %g: interference grows with the network, and the paper's theorems do not apply", model.Alpha, gamma)
	case model.Alpha < gamma+leastAlphaExcess || model.Alpha > mostAlpha || model.Beta > mostBeta || model.Epsilon < leastEpsilon || model.Epsilon > mostEpsilon:
		return fmt.Sprintf("the default constants are calibrated for α from %g to %d, β up to %d and ε from %g to %g; check the coloring with --audit",
			gamma+leastAlphaExcess, mostAlpha, mostBeta, leastEpsilon, mostEpsilon)
	}
	return ""
}
