package runner

import (
	"fmt"
	"math"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/kernel"
)

// Constants is protocol.Constants, which explains the fields.
type Constants struct {
	C1                         float64
	DensityLength, DensityNeed float64
	PlayoffLength, PlayoffNeed float64
	Repeats                    int
	PlayoffBoost, PMax         float64
	K, A                       float64
}

// Regime is what the constants depend on. Outside the calibrated range it takes the nearest edge.
type Regime struct{ Alpha, Beta, Epsilon, Gamma float64 }

var defaultRegime = Regime{3, 1, 0.3, 2}

const (
	leastAlphaExcess, mostAlpha = 0.5, 6
	mostBeta                    = 10
	leastEpsilon, mostEpsilon   = 0.1, 0.5
)

// RegimeOf returns the regime of a model with growth dimension γ.
func RegimeOf(m kernel.Model, gamma float64) Regime {
	return Regime{
		max(min(m.Alpha, mostAlpha), gamma+leastAlphaExcess), min(m.Beta, 1000),
		min(max(m.Epsilon, leastEpsilon), mostEpsilon), gamma,
	}
}

// hearing is the share of listeners that hear in a dense uniform field, however dense.
func (r Regime) hearing() float64 {
	delta := r.Gamma / r.Alpha
	return portable.Pow(r.Beta, -delta) * math.Sin(math.Pi*delta) / (math.Pi * delta)
}

// capacity is proportional to the density of senders that an edge of full length can bear.
func (r Regime) capacity() float64 {
	delta := r.Gamma / r.Alpha
	return portable.Pow(r.Headroom(), delta) * (1 - delta)
}

// Headroom is the interference that an edge of full length can bear.
func (r Regime) Headroom() float64 { return (portable.Pow(1-r.Epsilon, -r.Alpha) - 1) / r.Beta }

// fineness grows as a ball of radius ε/2 shrinks within a unit ball, and as a steeper path loss lets a
// station hear from outside it. It is 1 at the defaults.
func (r Regime) fineness() float64 {
	return r.Alpha / 3 * portable.Pow(0.3/r.Epsilon, r.Gamma) * portable.Pow(3, max(0, r.Gamma-2))
}

// smallLogNu is log ν of the size below which a grows, since failing with probability ν^-a would be
// too common there.
const smallLogNu = 9

// Derive returns the constants that suit the model, the growth dimension γ and the estimate ν.
func Derive(model kernel.Model, gamma float64, nu int64) Constants {
	r, base := RegimeOf(model, gamma), defaultRegime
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

// Caveat says why a model lies outside the calibrated range, and is empty inside it.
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
