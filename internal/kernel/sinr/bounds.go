package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
)

const (
	// epsilon is float32's unit roundoff.
	epsilon = 0x1p-24
	// In a frame, rounding changes the distance d from a listener to a sender by less than
	// misplacement + stretch·d.
	misplacement, stretch = 6 * epsilon, 3 * epsilon
	// Relative errors that sum to x ≤ 1/16 compound to less than compound·x. Beyond that, nothing
	// is claimed.
	compound     = 1.125
	largestError = 1. / 16
	// Beyond steepest, float32 would decide nothing.
	steepest = 80
	// Units of gain differ by at most 2^maxShift in squared distance.
	maxShift = 3200
)

// bounds holds the constants of the error bounds for one α.
type bounds struct {
	simd.Loops // the plain ones, whose errors hold for all
	kinds      [simd.Wrapped + 1]simd.Loops
	torus
	// On a torus, the roundings of a period and of an image add turning to the misplacement, and a third
	// of it to the stretch.
	turning, misplacement, stretch float64
	gapError                       float64 // eight roundings of values up to 1 + the gap + twice the spread, and turning
	// No frame is finer than this. On a torus, float64's rounding of an image is then far below float32's.
	finestExponent int

	alpha   float64
	halving float64 // so many times the distance halves a gain, or this is 1.5
	cubic   float64 // C_3(cos θ) is this times cos θ, and a multiple of cos 3θ
	axes    int
	perLane float64 // a term's share of one lane's roundings
	// finest is the least radius in a frame. Misplacement stays within 1/400 of it.
	finest  float64
	closest float64                     // gains are within simd.MostGain from this squared distance on, in the unit
	rules   [len(moreOpening)][24]rules // by what is asked, and by the bit length of a node's tiles less one
	careful [5]rules                    // for one listener, by how often it has been left open
	powers  [2*maxShift + 1]float64
}

type rules struct {
	singles, groups rule
	crowded         *rules // for a node with many senders, if there are such rules
	wider           *rules // for a node where these prove rough, if that is worth finding out
}

// rule says how the nodes of one size fold, and holds the constants that follow from it. With t the
// node's radius over a sender's distance, all hold for t ≤ 1/opening.
type rule struct {
	// opening is how many radii from a node's center a sender must be to be folded.
	opening float64
	// The Taylor remainder is at most gain·t³·(tail[0] + tail[1]·t).
	tail [2]float64
	// Over a sender's gain at the center, growth bounds both its gain in the node and the sum of its
	// terms' magnitudes. Its gain there is at least fading.
	growth, fading float64
	// The errors of the gain and of 1/d change those terms by at most gain·(arithmetic[0] + arithmetic[1]·t²).
	arithmetic [2]float64
	// leverage turns a misplacement over the distance from the center into a gain's relative error.
	leverage float64
	// typical is a listener's distance from the center, over that of the nearest folded sender.
	typical, perTypical float64
}

func newBounds(alpha float64, axes int, level simd.ISA, wrap torus) *bounds {
	loops := simd.For(level, axes, alpha)
	b := &bounds{Loops: loops, alpha: alpha, cubic: alpha * alpha * (alpha + 2) / 8, axes: axes, perLane: epsilon / float64(loops.Lanes), closest: math.Pow(simd.MostGain, -2/alpha)}
	b.halving = min(1.5, math.Exp2(1/alpha))
	for kind := range b.kinds {
		b.kinds[kind] = simd.Kind(kind).For(level, axes, alpha)
	}
	if b.torus, b.finestExponent = wrap, finestExponent; wrap.shortest > 0 {
		b.turning, b.finestExponent = 18*epsilon, exponentOf(wrap.largest)-24
	}
	b.misplacement, b.stretch, b.gapError = misplacement+b.turning, stretch+b.turning/3, 16*epsilon+b.turning
	b.finest = 0x1p-12 * max(1, alpha/4) * b.misplacement / misplacement
	var ladder []*rules // the widest first
	for opening, wider := steepOpening*alpha, (*rules)(nil); alpha > 4 && opening > 3; opening /= 1.5 {
		wider = &rules{singles: b.newRule(opening), groups: b.newRule(1.2 * opening), wider: wider}
		ladder = append(ladder, wider)
	}
	for asked, more := range moreOpening {
		for size := range b.rules[asked] {
			singles, groups := openings(float64(size)/float64(axes), alpha)
			usual := &b.rules[asked][size]
			usual.singles, usual.groups = b.newRule(singles+more.singles), b.newRule(groups+more.groups)
			if asked == askHeard && axes == 2 && alpha <= 4 && size <= largestCrowded {
				usual.crowded = &rules{singles: b.newRule(singles - crowdedNarrowing), groups: usual.groups}
			}
			for _, wider := range ladder {
				if wider.singles.opening > 1.3*usual.singles.opening {
					usual.wider = wider
				}
			}
		}
	}
	for care := range b.careful {
		rule := b.newRule(carefulOpening(care, alpha))
		b.careful[care] = rules{singles: rule, groups: rule}
	}
	for i := range b.powers {
		b.powers[i] = math.Exp2(alpha / 2 * float64(i-maxShift))
	}
	return b
}

func (b *bounds) newRule(opening float64) rule {
	alpha, t := b.alpha, 1/opening
	r := rule{opening: opening, fading: math.Pow(1+t, -alpha), leverage: alpha / (1 - t), typical: 0.7 * t, perTypical: opening / 0.7}

	// |C_n(cos θ)| ≤ C_n(1) for Gegenbauer's polynomials, so the remainder is at most that of
	// (1−t)^-α. Over t³ that series is convex, and lies under its chord.
	term := alpha * (alpha + 1) * (alpha + 2) / 6
	r.tail[0] = term - b.cubic
	for n := 3.0; n < 200; n++ {
		term *= (alpha + n) / (n + 1) * t
		r.tail[1] += term / t
	}
	linear, square := alpha*t, alpha*(alpha+3)/2*t*t
	r.growth = max(math.Pow(1-t, -alpha), 1+linear+square+b.cubic*t*t*t)
	first, second := alpha*(b.GainError+2*b.InverseError), (alpha*(alpha+3)/2+b.cubic*t)*(b.GainError+4*b.InverseError)
	r.arithmetic = [2]float64{b.GainError + first*r.typical/2, second + first*r.perTypical/2} // 2t ≤ c + t²/c
	return r
}

// power returns (2^shift)^(α/2).
func (b *bounds) power(shift int) float64 { return b.powers[shift+maxShift] }

// summing bounds the relative error of adding n terms of one sign in the lanes, and then the lanes.
func (b *bounds) summing(n int) float64 { return float64(n)*b.perLane + 6*epsilon }

func compounded(sum float64) float64 {
	if sum > largestError {
		return math.Inf(1)
	}
	return compound * sum
}

// larger and smaller order numbers that are not negative by their bits, which needs no branch and
// no check for NaN.
func larger(a, b float64) float64 {
	return math.Float64frombits(uint64(max(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}

func smaller(a, b float64) float64 {
	return math.Float64frombits(uint64(min(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}
