package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
)

// expansion has the constants of a fold's bounds. With t a listener's offset from the center over a sender's
// distance from it, all hold up to the t that it was made for. docs/proofs.md derives them under "The field's bound".
type expansion struct {
	// The Taylor remainder is within gain·(square·t² + (fourth − lean)·t⁴) of gain·lean·t⁴.
	square, fourth, lean float64
	// Over a sender's gain at the center, growth bounds both its gain in the node and the sum of its
	// terms' magnitudes. Its gain there is at least decline.
	growth, decline float64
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
	// An odd power of t is bounded by even ones, most tightly at this share of the greatest t, which is a typical one.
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
	x := expansion{decline: math.Pow(1+t, -alpha), leverage: alpha / (1 - t)}

	// |C_n(cos θ)| ≤ C_n(1) for Gegenbauer's polynomials. So the remainder is at most third·t³ + rest·t⁴, where the
	// latter is the rest of the series of (1−t)^-α. That part falls below 0 only as far as C_4 does.
	term := alpha * (alpha + 1) * (alpha + 2) / 6
	third, rest, below := term-b.cubic, 0.0, 6/((alpha+1)*(alpha+6))
	for n := 3.0; term > 0x1p-60*rest; n++ {
		term *= (alpha + n) / (n + 1) * t
		rest += term / t
	}
	x.square, x.fourth, x.lean = third*m/2, third/m/2+rest, (1-below)/2*rest // 2t ≤ m + t²/m

	linear, square := alpha*t, alpha*(alpha+3)/2*t*t
	x.growth = max(math.Pow(1-t, -alpha), 1+linear+square+t*t*t*(b.cubic+x.lean*t))
	first, second := alpha*(b.GainError+2*b.InverseError), (alpha*(alpha+3)/2+b.cubic*t)*(b.GainError+4*b.InverseError)
	x.arithmetic = [2]float64{b.GainError + first*m/2, second + first/m/2}
	return x
}

// foldErrors turns a fold's sums into the field's error: floor + Σ g·(perGain + square·t² + fourth·t⁴), about a
// value that has Σ g·lean·t⁴. A true sum is at most more times the one found.
type foldErrors struct{ floor, perGain, square, fourth, lean, more float64 }

// errorsOf returns them for a fold of so many entries and senders, none nearer than 1/inverse.
func (b *bounds) errorsOf(x *expansion, inverse float64, entries, senders int) foldErrors {
	// 100 roundings cover making a term, moving it to a tile, and evaluating the value and the error, all in float32.
	// Two more cover a faint group's spread.
	rounding := b.summing(entries) + 102*epsilon + x.leverage*(b.misplacement*inverse+b.stretch)
	more := 1 + compounded(b.GainError+4*b.InverseError+rounding)
	return foldErrors{
		floor: x.growth * float64(senders) * simd.LeastGain, perGain: compound * (x.arithmetic[0] + x.growth*rounding),
		square: more*x.square + compound*x.arithmetic[1], fourth: more*x.fourth - x.lean, lean: x.lean, more: more,
	}
}
