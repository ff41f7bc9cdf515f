package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/simd"
)

// Steepest is the largest α that the walk takes. Beyond it, float32 would decide nothing.
const Steepest = 80

const (
	// epsilon is float32's unit roundoff: u in docs/proofs.md, and not the model's ε.
	epsilon = 0x1p-24
	// In a frame, rounding changes the distance d from a listener to a sender by less than
	// misplacement + stretch·d.
	misplacement, stretch = 6 * epsilon, 3 * epsilon
	// Relative errors that sum to x ≤ 1/16 compound to less than compound·x. Beyond that, nothing
	// is claimed.
	compound     = 1.125
	largestError = 1. / 16
	// A radius of at least bounds.finest, times widened, also holds the listeners as they are rounded.
	widened = 1.003
	// An entry is surely on the right side of a radius if it is rounded to beyond safety times that.
	safety = 1.001
	// finestExponent keeps every scale finite and every radius in a frame normal.
	finestExponent = -1012
	// Units of gain differ by at most 2^maxShift in squared distance.
	maxShift = 3200
)

// bounds holds the constants of the error bounds for one law. All workers share it, and none writes it in a round.
type bounds struct {
	rule.Law
	simd.Loops // the plain ones, whose errors hold for all
	kinds      [simd.Wrapped + 1]simd.Loops
	torus
	// On a torus, the roundings of a period and of an image add turning to the misplacement, and a third
	// of it to the stretch.
	turning, misplacement, stretch float64
	gapError                       float64 // eight roundings of values up to 1 + the gap + twice a group's radius, and turning

	falloff *rule.Falloff // for the measured senders; nil under fading, whose ranks need the reference's own gains
	halving float64       // the factor on a distance that halves the gain, but at most 1.5
	// C_3(cos θ) is cubic·cos θ and a multiple of cos 3θ. The field takes twist·cos 3θ: all of that in the plane, and none in space.
	cubic, twist float64
	axes         int
	perLane      float64 // the rounding that one term adds to a sum which is spread over a vector's lanes
	// finest is the least radius in a frame. Misplacement stays within 1/400 of it.
	finest float64
	// From these squared distances on, the misplacement adds at most largestError/2 to a gain's relative error,
	// and a gain is within simd.MostGain. The first is in a frame, and the second in a view's unit.
	sharpFrom, finiteFrom float64
	// A gain in a tile has the relative error nearError + α·misplacement/d, before tile.places and the sum add theirs.
	nearError float64

	usual  [decisions][24]horizons // by decision, and by the bit length of a node's tiles less one
	ofSpot horizons                // for one listener

	expansions expansions
	powers     [2*maxShift + 1]float64
}

func newBounds(law rule.Law, axes int, isa simd.ISA, wrap torus) *bounds {
	alpha, loops := law.Alpha, simd.For(isa, axes, law.Alpha)
	b := &bounds{
		Law: law, Loops: loops, axes: axes,
		halving: min(1.5, math.Exp2(1/alpha)), cubic: alpha * alpha * (alpha + 2) / 8,
		perLane: epsilon / float64(loops.Lanes), finiteFrom: math.Pow(simd.MostGain, -2/alpha),
	}
	if axes == 2 {
		b.twist = alpha * (alpha + 2) * (alpha + 4) / 24
	}
	if !law.Fading && loops.General {
		b.falloff = rule.NewFalloff(alpha)
	}
	for kind := range b.kinds {
		b.kinds[kind] = simd.Kind(kind).For(isa, axes, alpha)
	}
	b.setTorus(wrap)
	b.setHorizons()
	b.setExpansions()
	for i := range b.powers {
		b.powers[i] = math.Exp2(alpha / 2 * float64(i-maxShift))
	}
	return b
}

// setTorus sets the constants that depend on how space wraps.
func (b *bounds) setTorus(wrap torus) {
	alpha := b.Alpha
	b.torus, b.turning = wrap, 0
	if wrap.shortest > 0 {
		b.turning = 18 * epsilon
	}
	b.misplacement, b.stretch, b.gapError = misplacement+b.turning, stretch+b.turning/3, 16*epsilon+b.turning
	b.finest = 0x1p-12 * max(1, alpha/4) * b.misplacement / misplacement
	sharp := max(1, alpha) * b.misplacement * 2 / largestError
	b.sharpFrom, b.nearError = sharp*sharp, b.GainError+alpha*(b.stretch+2*epsilon)
}

// tilt is the factor with which the round part of a group's spread turns the cubic term into a linear one.
func (b *bounds) tilt() float64 { return b.cubic * (1 + 2/float64(b.axes)) }

// power returns (2^shift)^(α/2).
func (b *bounds) power(shift int) float64 { return b.powers[shift+maxShift] }

// summing bounds the relative error of adding n terms of one sign in a vector's lanes, and then those.
func (b *bounds) summing(n int) float64 { return float64(n)*b.perLane + 6*epsilon }

func compounded(sum float64) float64 {
	if sum > largestError {
		return math.Inf(1)
	}
	return compound * sum
}

// exponentOf returns ⌊log2 x⌋ for a positive normal x, and -1023 below those.
func exponentOf(x float64) int { return int(math.Float64bits(x)>>52) - 1023 }
