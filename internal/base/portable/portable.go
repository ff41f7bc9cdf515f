// Package portable has elementary functions that give the same bits on every processor.
//
// Package math does not: it has assembly for some processors, and the compiler fuses x*y + z on
// others. Every product that feeds a sum is therefore wrapped in float64(), here and wherever else
// a value decides a result.
package portable

import "math"

// Log2 returns the binary logarithm of a positive finite x, exactly for powers of two.
func Log2(x float64) float64 {
	mantissa, exponent := math.Frexp(x)
	if mantissa < math.Sqrt2/2 {
		mantissa, exponent = mantissa*2, exponent-1
	}
	return float64(exponent) + float64(logRatio((mantissa-1)/(mantissa+1))*math.Log2E)
}

// Log returns the natural logarithm of a positive finite x.
func Log(x float64) float64 { return float64(Log2(x) * math.Ln2) }

// Log1p returns ln(1+x) for x > -1, without cancellation near zero.
func Log1p(x float64) float64 {
	if math.Abs(x) < 0.25 {
		return logRatio(x / (2 + x))
	}
	return Log(1 + x)
}

// logRatio returns ln((1+s)/(1-s)) for |s| ≤ 0.172, where the omitted terms are below 2^-55.
func logRatio(s float64) float64 {
	square, sum := s*s, 0.0
	for _, c := range &[...]float64{2. / 21, 2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2} {
		sum = float64(sum*square) + c
	}
	return float64(sum * s)
}

// Exp2 returns 2^x, exactly for whole x.
func Exp2(x float64) float64 {
	x = min(max(x, -1100), 1100)
	whole := math.Floor(x + 0.5)
	t, sum := float64((x-whole)*math.Ln2), 0.0
	for _, c := range &[...]float64{
		1. / 6227020800, 1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320,
		1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1, 1,
	} {
		sum = float64(sum*t) + c
	}
	return math.Ldexp(sum, int(whole))
}

// Pow returns x^y for x ≥ 0. Its relative error is below (4 + |y| + |y·log2 x|)·2^-51.
func Pow(x, y float64) float64 {
	switch {
	case y == 3:
		return float64(x * x * x)
	case y == 4:
		return float64((x * x) * (x * x))
	case y == 2:
		return float64(x * x)
	case y == 1:
		return x
	case x == 0 || x > math.MaxFloat64:
		return math.Pow(x, y)
	}
	return Exp2(float64(y * Log2(x)))
}

// PowRatio returns (a/b)^y for a, b ≥ 0 and y > 0, as exactly as Pow. The quotient may leave float64's
// range while its power does not.
func PowRatio(a, b, y float64) float64 {
	ratio := a / b
	if y == 3 { // the usual exponent, without a second call
		return float64(ratio * ratio * ratio)
	}
	if (ratio < 0x1p-1022 || ratio > math.MaxFloat64) && min(a, b) > 0 && max(a, b) <= math.MaxFloat64 {
		return Exp2(float64(y * (Log2(a) - Log2(b))))
	}
	return Pow(ratio, y)
}

// FromDecibels returns the ratio of some decibels. That of a multiple of 10 is a power of ten, exactly.
func FromDecibels(dB float64) float64 {
	if dB == 10*math.Round(dB/10) {
		return math.Pow10(int(min(max(dB/10, -400), 400)))
	}
	return Pow(10, dB/10)
}
