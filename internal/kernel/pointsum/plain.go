package pointsum

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
)

// wide is m·2^e. It rounds as a float64 does, but no gain leaves its range.
type wide struct {
	m float64
	e int64
}

const (
	// The gain at the distance 0 is the power times 2^onSpot, beside which no other gain counts.
	onSpot          = 1 << 60
	widestLogarithm = 1 << 50
)

func widen(x float64) wide {
	m, e := math.Frexp(x)
	return wide{m, int64(e)}
}

func (w wide) times(v wide) wide { return wide{float64(w.m * v.m), w.e + v.e} }
func (w wide) over(v wide) wide  { return wide{w.m / v.m, w.e - v.e} }
func (w wide) isOnSpot() bool    { return w.e > onSpot/2 }
func (w wide) float() float64    { return math.Ldexp(w.m, int(min(max(w.e, -4000), 4000))) }

// gainOf is power·factor/d^α, with the same bits on every processor.
func gainOf(power, factor, d, alpha float64) wide {
	if power == 0 || factor == 0 || !(d <= math.MaxFloat64) {
		return wide{}
	}
	sent := widen(power).times(widen(factor))
	if d == 0 {
		return wide{sent.m, sent.e + onSpot}
	}
	if loss := portable.Pow(d, alpha); loss > 0x1p-1000 && loss < 0x1p1000 {
		return sent.over(widen(loss))
	}
	logarithm := min(max(float64(alpha*portable.Log2(d)), -widestLogarithm), widestLogarithm)
	whole := math.Floor(logarithm)
	return sent.over(wide{portable.Exp2(logarithm - whole), int64(whole)})
}

// totalOf adds some terms to a first one.
func totalOf(first wide, terms []wide) wide {
	unit := int64(-onSpot)
	if first.m != 0 {
		unit = first.e
	}
	for _, term := range terms {
		if term.m != 0 {
			unit = max(unit, term.e)
		}
	}
	total := compensated{sum: wide{first.m, first.e - unit}.float()}
	for _, term := range terms {
		total.add(wide{term.m, term.e - unit}.float())
	}
	return wide{total.value(), unit}
}

// compensated is a sum of terms that are not negative, whose error does not grow with their number.
type compensated struct{ sum, lost float64 }

func (c *compensated) add(x float64) {
	sum := c.sum + x
	c.sum, c.lost = sum, c.lost+(max(c.sum, x)-sum+min(c.sum, x))
}

func (c *compensated) value() float64 { return c.sum + c.lost }

// plainSINR is 0 without a signal, even if nothing else arrives.
func plainSINR(signal wide, noise float64, terms []wide) float64 {
	if signal.m == 0 {
		return 0
	}
	return signal.over(totalOf(widen(noise), terms)).float()
}

// plainSuccess is exp(−θ·noise/signal) / Π (1 + θ·term/signal).
func plainSuccess(signal wide, noise, threshold float64, terms []wide) float64 {
	if signal.m == 0 {
		return 0
	}
	const hopeless = 1e300 // the chance is then below its inverse
	fade := widen(threshold).over(signal)
	exponent := compensated{sum: min(fade.times(widen(noise)).float(), hopeless)}
	for _, term := range terms {
		x := fade.times(term).float()
		if x > hopeless {
			return 0
		}
		exponent.add(portable.Log1p(x))
	}
	return portable.Exp2(float64(-exponent.value() * math.Log2E))
}
