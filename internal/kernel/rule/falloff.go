package rule

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
)

const (
	falloffBits = 10
	// Up to this α, the terms that the series leaves out are below 2^-44.
	steepestTabled = 16
)

// Falloff computes d^-α, within the rounding that Settle allows a term. Unlike the reference's, its
// last bits may depend on the processor.
type Falloff struct {
	alpha float64
	cubic bool
	// With d = 2^e·m·(1 + x), for the first bits m of the mantissa:
	byExponent *[2048]float64
	byMantissa *[1 << falloffBits]struct{ power, inverse float64 }
	series     [5]float64 // of (1 + x)^-α, from x on
}

// NewFalloff returns the falloff for an exponent above 0.
func NewFalloff(alpha float64) *Falloff {
	f := &Falloff{alpha: alpha, cubic: alpha == 3}
	if alpha == 2 || alpha == 3 || alpha == 4 || alpha > steepestTabled {
		return f
	}
	f.byExponent, f.byMantissa = new([2048]float64), new([1 << falloffBits]struct{ power, inverse float64 })
	for e := 1; e < 2047; e++ {
		if power := math.Pow(math.Ldexp(1, e-1023), -alpha); power < 0x1p1000 && power > 0x1p-1000 {
			f.byExponent[e] = power
		}
	}
	for i := range f.byMantissa {
		m := 1 + float64(i)/(1<<falloffBits)
		f.byMantissa[i].power, f.byMantissa[i].inverse = math.Pow(m, -alpha), 1/m
	}
	term := 1.0
	for n := range f.series {
		term *= -(alpha + float64(n)) / float64(n+1)
		f.series[n] = term
	}
	return f
}

// At returns the gain at a distance.
func (f *Falloff) At(d float64) float64 {
	if f.cubic {
		return 1 / (d * d * d)
	}
	return f.otherwise(d)
}

// Beyond returns the gain at d in units of that at a nearer distance.
func (f *Falloff) Beyond(d, unit float64) float64 {
	if f.cubic {
		d = unit / d
		return d * d * d
	}
	return f.otherwiseBeyond(d, unit)
}

func (f *Falloff) otherwiseBeyond(d, unit float64) float64 {
	if ratio := d / unit; ratio <= math.MaxFloat64 {
		return f.otherwise(ratio)
	}
	return portable.PowRatio(unit, d, f.alpha)
}

func (f *Falloff) otherwise(d float64) float64 {
	if word := math.Float64bits(d); f.byExponent != nil && f.byExponent[word>>52&2047] != 0 {
		const one, low = 1023 << 52, 1<<(52-falloffBits) - 1
		m, s := &f.byMantissa[word>>(52-falloffBits)%(1<<falloffBits)], &f.series
		x := (math.Float64frombits(one|word&low) - 1) * m.inverse
		return f.byExponent[word>>52&2047] * m.power * (1 + x*(s[0]+x*s[1]) + x*x*x*(s[2]+x*(s[3]+x*s[4])))
	}
	return 1 / portable.Pow(d, f.alpha)
}
