package protocol

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Plan is a set of constants with the lengths that follow from it. All are floating-point numbers,
// because the proofs' do not fit an integer.
type Plan struct {
	// Constants has the names of Constants' JSON fields as keys.
	Constants      map[string]float64 `json:"constants"`
	Doublings      float64            `json:"doublings"`
	DoublingRounds float64            `json:"doubling_rounds"`
	ColoringRounds float64            `json:"coloring_rounds"`
	Window         float64            `json:"window"`
}

// Plan returns the lengths that complete constants give for the estimate ν.
func (c Constants) Plan(nu int64) Plan { return c.plan(float64(c.Repeats), nu) }

func (c Constants) plan(repeats float64, nu int64) Plan {
	s := runner.NewTiming(runner.Constants(c), nu)
	p := Plan{
		Constants: map[string]float64{
			"C1": c.C1, "c0": c.DensityLength, "c1": c.DensityNeed, "c2": c.PlayoffLength, "c3": c.PlayoffNeed,
			"c_prime": repeats, "c_eps": c.PlayoffBoost, "p_max": c.PMax, "K": c.K, "a": c.A,
		},
		Doublings:      float64(s.Doublings),
		DoublingRounds: repeats * (math.Ceil(c.DensityLength*s.LogNu) + math.Ceil(c.PlayoffLength*s.LogNu)),
		Window:         math.Ceil(s.WindowLength()),
	}
	p.ColoringRounds = p.Doublings * p.DoublingRounds
	return p
}

// ProofPlan returns the constants that the paper's proofs choose, and false if α ≤ γ or ε = 0, where
// they choose none. As in the paper, covering constants are 1. Where it only says "large enough"
// for a Chernoff bound, 1 is taken too, so the proofs need at least these rounds.
func ProofPlan(model kernel.Model, gamma float64, nu int64) (Plan, bool) {
	alpha, beta, epsilon := model.Alpha, model.Beta, model.Epsilon
	if alpha <= gamma || epsilon == 0 {
		return Plan{}, false
	}
	zeta := mathext.Zeta(alpha-gamma+1, 1) // the interference of all rings around a station
	cover := math.Pow(6, gamma)            // balls of radius 1/6 in a unit ball
	c := Constants{DensityNeed: 1, PlayoffNeed: 1, A: 1}

	c.C1 = alpha / (6 * beta * math.Pow(1.5, alpha) * zeta) // a lone sender within 2/3 is mostly heard
	c.DensityLength = 16 * cover / c.C1
	sparse := c.C1 / (16 * cover) // a unit ball with less mass fails DensityTest

	quitting := 1 / (cover * math.Pow(2, alpha+4) * beta * zeta) // the mass that one Playoff removes
	c.PlayoffLength = 16 / quitting * math.Pow(4, math.Pow(12, gamma)*quitting)
	c.PlayoffBoost = 8 * math.Log(4*c.PlayoffLength) / (math.Pow(epsilon, alpha) * sparse)
	c.PMax = min(1/(8*c.PlayoffLength), sparse/2) / c.PlayoffBoost
	c.K = min(1/(4*math.Pow(2, gamma)), alpha*epsilon/(8*beta*zeta)) / c.C1
	p := c.plan(math.Ceil(math.Pow(4./3, gamma)*c.C1*c.PlayoffBoost/quitting), nu)
	return p, !math.IsInf(p.DoublingRounds+p.Window, 0) && !math.IsNaN(p.DoublingRounds+p.Window)
}
