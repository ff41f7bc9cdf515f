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

// bounds holds the constants of the error bounds for one law. All workers share it, and none writes it.
type bounds struct {
	rule.Law
	simd.Loops // the plain ones, whose errors hold for all
	kinds      [simd.Wrapped + 1]simd.Loops
	torus
	// On a torus, the roundings of a period and of an image add turning to the misplacement, and a third
	// of it to the stretch.
	turning, misplacement, stretch float64
	gapError                       float64 // eight roundings of values up to 1 + the gap + twice a group's radius, and turning
	// No frame is finer than this. On a torus, float64's rounding of an image is then far below float32's.
	finestExponent int

	halving float64 // the factor on a distance that halves the gain, but at most 1.5
	cubic   float64 // C_3(cos θ) is this times cos θ, and a multiple of cos 3θ
	axes    int
	perLane float64 // the rounding that one term adds to a sum which is spread over a vector's lanes
	// finest is the least radius in a frame. Misplacement stays within 1/400 of it.
	finest float64
	// From these squared distances on, the misplacement adds at most largestError/2 to a gain's relative error,
	// and a gain is within simd.MostGain. The first is in a frame, and the second in a view's unit.
	sharpFrom, finiteFrom float64
	// A gain in a tile has the relative error nearError + α·misplacement/d, before tile.places and the sum add theirs.
	nearError float64

	usual   [len(moreRadii)][24]horizons // by decision, and by the bit length of a node's tiles less one
	careful [5]horizons                  // for one listener, by how often it has been unsure
	powers  [2*maxShift + 1]float64
}

// horizons says how the nodes of one size fold.
type horizons struct {
	singles, groups horizon
	crowded         *horizons // for a node with many senders, if there are such horizons
	wider           *horizons // for a node where these prove rough, if that is worth finding out
}

// horizon is the distance beyond which a node folds, with the constants that follow from it. With t the
// node's radius over a sender's distance, all hold for t ≤ 1/radii.
type horizon struct {
	radii float64 // the distance from the node's center, over its radius
	// The Taylor remainder is at most gain·t³·(tail[0] + tail[1]·t).
	tail [2]float64
	// Over a sender's gain at the center, growth bounds both its gain in the node and the sum of its
	// terms' magnitudes. Its gain there is at least decline.
	growth, decline float64
	// The errors of the gain and of 1/d change those terms by at most gain·(arithmetic[0] + arithmetic[1]·t²).
	arithmetic [2]float64
	// leverage turns a misplacement over the distance from the center into a gain's relative error.
	leverage float64
	// Odd powers of t are bounded by even ones, most tightly at the pivot, which is a typical listener's t.
	pivot, perPivot float64
}

func newBounds(law rule.Law, axes int, isa simd.ISA, wrap torus) *bounds {
	alpha, loops := law.Alpha, simd.For(isa, axes, law.Alpha)
	b := &bounds{
		Law: law, Loops: loops, torus: wrap, axes: axes, finestExponent: finestExponent,
		halving: min(1.5, math.Exp2(1/alpha)), cubic: alpha * alpha * (alpha + 2) / 8,
		perLane: epsilon / float64(loops.Lanes), finiteFrom: math.Pow(simd.MostGain, -2/alpha),
	}
	for kind := range b.kinds {
		b.kinds[kind] = simd.Kind(kind).For(isa, axes, alpha)
	}
	if wrap.shortest > 0 {
		b.turning, b.finestExponent = 18*epsilon, exponentOf(wrap.largest)-24
	}
	b.misplacement, b.stretch, b.gapError = misplacement+b.turning, stretch+b.turning/3, 16*epsilon+b.turning
	b.finest = 0x1p-12 * max(1, alpha/4) * b.misplacement / misplacement
	sharp := max(1, alpha) * b.misplacement * 2 / largestError
	b.sharpFrom, b.nearError = sharp*sharp, b.GainError+alpha*(b.stretch+2*epsilon)
	b.setHorizons()
	for i := range b.powers {
		b.powers[i] = math.Exp2(alpha / 2 * float64(i-maxShift))
	}
	return b
}

func (b *bounds) setHorizons() {
	var ladder []*horizons // the widest first
	for radii, wider := steepHorizon*b.Alpha, (*horizons)(nil); b.Alpha > 4 && radii > 3; radii /= 1.5 {
		wider = &horizons{singles: b.newHorizon(radii), groups: b.newHorizon(1.2 * radii), wider: wider}
		ladder = append(ladder, wider)
	}
	for by, more := range moreRadii {
		for size := range b.usual[by] {
			singles, groups := usualRadii(float64(size)/float64(b.axes), b.Alpha)
			usual := &b.usual[by][size]
			usual.singles, usual.groups = b.newHorizon(singles+more.singles), b.newHorizon(groups+more.groups)
			if decision(by) == byThreshold && b.axes == 2 && b.Alpha <= 4 && size <= largestCrowded {
				usual.crowded = &horizons{singles: b.newHorizon(singles - crowdedNarrowing), groups: usual.groups}
			}
			for _, wider := range ladder {
				if wider.singles.radii > 1.3*usual.singles.radii {
					usual.wider = wider
				}
			}
		}
	}
	for care := range b.careful {
		h := b.newHorizon(carefulRadii(care, b.Alpha))
		b.careful[care] = horizons{singles: h, groups: h}
	}
}

func (b *bounds) newHorizon(radii float64) horizon {
	alpha, t := b.Alpha, 1/radii
	h := horizon{radii: radii, decline: math.Pow(1+t, -alpha), leverage: alpha / (1 - t), pivot: 0.7 * t, perPivot: radii / 0.7}

	// |C_n(cos θ)| ≤ C_n(1) for Gegenbauer's polynomials, so the remainder is at most that of
	// (1−t)^-α. Over t³ that series is convex, and lies under its chord.
	term := alpha * (alpha + 1) * (alpha + 2) / 6
	h.tail[0] = term - b.cubic
	for n := 3.0; n < 200; n++ {
		term *= (alpha + n) / (n + 1) * t
		h.tail[1] += term / t
	}
	linear, square := alpha*t, alpha*(alpha+3)/2*t*t
	h.growth = max(math.Pow(1-t, -alpha), 1+linear+square+b.cubic*t*t*t)
	first, second := alpha*(b.GainError+2*b.InverseError), (alpha*(alpha+3)/2+b.cubic*t)*(b.GainError+4*b.InverseError)
	h.arithmetic = [2]float64{b.GainError + first*h.pivot/2, second + first*h.perPivot/2} // 2t ≤ c + t²/c
	return h
}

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
