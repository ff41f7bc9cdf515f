package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
)

const (
	// epsilon is float32's unit roundoff.
	epsilon = 0x1p-24
	// Relative errors that sum to x ≤ 1/16 compound to less than compound·x. Beyond that, nothing
	// is claimed.
	compound     = 1.125
	largestError = 1. / 16
	// Units differ by at most 2^maxShift.
	maxShift = 1536
)

// bounds holds the constants of the error bounds for one α.
type bounds struct {
	simd.Loops
	alpha float64
	// opening is how many radii from a node's center a sender must be to be folded.
	opening float64
	// With t = radius/distance, the Taylor remainder is at most gain·t³·(tail[0] + tail[1]·t).
	tail [2]float64
	// growth bounds, over a far sender's gain at the center, both its gain anywhere in the node and
	// the sum of the magnitudes of its polynomial's terms.
	growth float64
	// A sender's offset is off by at most nearShift/radius + farShift of its distance to a listener.
	nearShift, farShift float64
	closest             float64 // a smaller squared distance could have its gain clamped
	powers              [2*maxShift + 1]float64
}

func newBounds(alpha float64, axes int, loops simd.Loops) *bounds {
	b := &bounds{Loops: loops, alpha: alpha, opening: max([]float64{2: openingPlane, 3: openingSpace}[axes], alpha/2)}

	// |C_n(cos θ)| ≤ C_n(1) for Gegenbauer's polynomials, so the remainder is at most that of
	// (1−t)^-α. Over t³ that series is convex, and lies under its chord.
	t := 1.001 / b.opening
	term := alpha * (alpha + 1) * (alpha + 2) / 6
	b.tail[0] = term
	for n := 3.0; n < 200; n++ {
		term *= (alpha + n) / (n + 1) * t
		b.tail[1] += term / t
	}
	b.growth = max(math.Pow(1-t, -alpha), 1+alpha*t+alpha*(alpha+3)/2*t*t)

	// In a frame the center is within 1 of the origin. Rounding it, the sender, their difference
	// and the listener's offset moves a sender at distance d by less than 2ε + 3ε·d.
	b.nearShift, b.farShift = 2*epsilon*t/(1-t), 3*epsilon/(1-t)
	b.closest = math.Exp2(-100 / alpha)
	for i := range b.powers {
		b.powers[i] = math.Exp2(alpha * float64(i-maxShift))
	}
	return b
}

// power returns (2^shift)^α.
func (b *bounds) power(shift int) float64 { return b.powers[shift+maxShift] }

// farError bounds the relative error of a sum over n senders that are far from a node of the
// given radius in its frame, when each term alone is off by termError.
func (b *bounds) farError(termError, radius float64, n int) float64 {
	// Each of at least 8 lanes adds its share in turn; 40 roundings cover a term and the final sum.
	return compounded(termError + b.alpha*(b.nearShift/radius+b.farShift+3*epsilon) + float64(n/8+40)*epsilon)
}

func compounded(sum float64) float64 {
	if sum > largestError {
		return math.Inf(1)
	}
	return compound * sum
}
