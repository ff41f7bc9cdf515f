package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
)

// expansion has the constants of a fold's bounds. With t a listener's offset from the center over a sender's
// distance from it, all hold up to the t that it was made for. docs/proofs.md derives them under "The field's bound".
type expansion struct {
	// The terms from t⁴ on are within gain·r⁴·tail of gain·r⁴·lean. Each is a polynomial in |v|², whose
	// coefficients have the powers of the largest |v| that make its degree 4.
	lean, tail [3]float64
	// What the field leaves out of the cubic term is at most gain·(third[0]·t² + third[1]·t⁴).
	third [2]float64
	// Over a sender's gain at the center, its gain in the node is from decline to growth, and the
	// magnitudes of its terms in the value and the error sum to at most magnitudes.
	decline, growth, magnitudes float64
	// The errors of the gain and of 1/d change those terms by at most gain·(arithmetic[0] + arithmetic[1]·t²).
	arithmetic [2]float64
	// leverage turns a misplacement over the distance from the center into a gain's relative error.
	leverage float64
}

// expansions has one for each t with five bits of mantissa, from widestT down.
type expansions [7 * 32]expansion

const (
	widestT = 0.75
	tShift  = 52 - 5
	// Other powers of t are bounded by t² and t⁴, most tightly at this share of the greatest t, which is a typical one.
	pivot = 0.55
)

// upTo returns an expansion that holds up to a t below widestT.
func (all *expansions) upTo(t float64) *expansion {
	return &all[min(int(math.Float64bits(widestT)>>tShift-1-math.Float64bits(t)>>tShift), len(all)-1)]
}

func (b *bounds) setExpansions() {
	for i := range b.expansions {
		b.expansions[i] = b.newExpansion(math.Float64frombits(math.Float64bits(widestT) - uint64(i)<<tShift))
	}
}

func (b *bounds) newExpansion(t float64) expansion {
	alpha, m := b.Alpha, pivot*t
	x := expansion{decline: math.Pow(1+t, -alpha), growth: math.Pow(1-t, -alpha), leverage: alpha / (1 - t)}

	// |C_n(cos θ)| ≤ C_n(1) for Gegenbauer's polynomials, so the terms from t⁴ on are at most the rest of the series
	// of (1−t)^-α. They fall below 0 only as far as C_4 does.
	whole, below, rest := alpha*(alpha+1)*(alpha+2)/6, 6/((alpha+1)*(alpha+6)), 0.0
	for i, c := range parabolaOver(alpha, t) {
		x.lean[i], x.tail[i], rest = (1-below)/2*c, (1+below)/2*c, rest+math.Abs(c)
	}
	left := whole - b.cubic - b.twist
	x.third = [2]float64{left * m / 2, left / m / 2} // 2t ≤ m + t²/m

	// The twist's sums and coefficients cancel in part, and its sums have two more factors 1/d.
	linear, square, cubic := alpha*t, alpha*(alpha+3)/2*t*t, b.cubic+49*b.twist+2*left
	x.magnitudes = max(x.growth, 1+linear+square+t*t*t*(cubic+rest*t))
	first := alpha * (b.GainError + 2*b.InverseError)
	second := (alpha*(alpha+3)/2+b.cubic*t)*(b.GainError+4*b.InverseError) + b.twist*t*(b.GainError+12*b.InverseError)
	x.arithmetic = [2]float64{b.GainError + first*m/2, second + first/m/2}
	return x
}

// parabolaOver returns the coefficients of a parabola that is nowhere below Σ C_n(1)·t^(n−4)·s^(n/2), from n = 4 on,
// for s from 0 to 1. It touches that at the pivot and meets it at 1, and the sum's third derivative is positive.
func parabolaOver(alpha, t float64) [3]float64 {
	const s = pivot * pivot
	var atEnd, atPivot, slope float64
	term, power := alpha*(alpha+1)*(alpha+2)*(alpha+3)/24, s*s
	for n := 4.0; term > 0x1p-60*atEnd; n++ {
		atEnd, atPivot, slope = atEnd+term, atPivot+term*power, slope+term*power*n/2/s
		term, power = term*(alpha+n)/(n+1)*t, power*pivot
	}
	bend := ((atEnd-atPivot)/(1-s) - slope) / (1 - s)
	return [3]float64{atPivot - s*(slope-s*bend), slope - 2*s*bend, bend}
}

// foldErrors turns a fold's sums into the field's error: floor + Σ g·(perGain + square·t² + r⁴·tail), with a tail
// like an expansion's. A true sum is at most more times the one found.
type foldErrors struct {
	floor, perGain, square, more float64
	tail                         [3]float64
}

// errorsOf returns them for a fold of so many entries and senders, none nearer than 1/inverse.
func (b *bounds) errorsOf(x *expansion, inverse float64, entries, senders int) foldErrors {
	// 100 roundings cover making a term, moving it to a tile, and evaluating the value and the error, all in float32.
	// Two more cover a faint group's spread.
	rounding, misplaced := b.summing(entries)+102*epsilon, x.leverage*(b.misplacement*inverse+b.stretch)
	excess := compounded(b.GainError + 4*b.InverseError + rounding + misplaced)
	more, k := 1+excess, 2*excess // the tail is at least half of the parabola, whose middle coefficient alone is negative
	return foldErrors{
		floor: x.magnitudes * float64(senders) * simd.LeastGain, perGain: compound * (x.arithmetic[0] + x.magnitudes*rounding + x.growth*misplaced),
		square: more*x.third[0] + compound*x.arithmetic[1], more: more,
		tail: [3]float64{x.tail[0] * (1 + k), x.tail[1] * (1 - k), x.tail[2]*(1+k) + more*x.third[1]},
	}
}
