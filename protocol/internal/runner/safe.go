package runner

import (
	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/kernel"
)

// A crowd that is safeMargin times too light passes a DensityTest that needs safeNeed·log ν receptions
// with probability below 1/ν. results/search has the search that breaks a smaller margin.
const safeMargin, safeNeed = 2, 4

// DeriveSafe returns constants that withstand layouts built against them. docs/constants.md has the
// derivation, in the order of the steps here.
func DeriveSafe(model kernel.Model, gamma float64, nu int64) Constants {
	r, c := RegimeOf(model, gamma), Derive(model, gamma, nu)

	// Lemma 1: a unit ball holds this many crowds that do not hear each other, and each can end with
	// four times the mass that passes DensityTest. The fifth part is to spare.
	crowds := 2 * portable.Pow(2.45, max(1, gamma)-1)
	mass := 1 / (5 * crowds)
	lighter := c.DensityNeed / c.DensityLength / mass
	c.C1, c.K = rounded(c.C1/lighter), rounded(c.K*lighter)
	c.DensityLength, c.DensityNeed = rounded(safeNeed/mass), safeNeed

	// Lemma 2: in Playoff, the lightest crowd that passes drowns a sender at ε/2 from a whole range away.
	// That holds outside the calibrated range too, so the model is taken as it is.
	boost := max(c.PlayoffBoost*lighter, safeMargin*portable.Pow(2/max(model.Epsilon, 0.01), model.Alpha)/(r.Beta*mass))

	// A lone station's own sends must not pass Playoff below the last rung. Once the ladder is empty, a
	// lower p_max would only cost time.
	loudest := min(1, r.hearing()/defaultRegime.hearing()) / 4
	empty := 1.001 * float64(2*max(nu, 1<<smallLogNu)) / c.C1
	c.PMax = 1 / rounded(min(boost/loudest, empty))
	c.PlayoffBoost = rounded(loudest / c.PMax)

	// Lemma 2 promises a relay a quarter of a lone station's probability.
	c.A = rounded(c.A / lemma2Limit)
	return c
}
