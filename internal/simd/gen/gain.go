package main

import (
	"log"
	"math"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"
)

// inverse returns an estimate of 1/√square.
func (e *emitter) inverse(square vector) vector {
	if e.wide() {
		return e.fresh(x86.VRSQRT14PS, square)
	}
	r := e.vector()
	e.VRSQRTPS(square, r)
	return r
}

// addGain adds square^(−α/2) to sum, and destroys square.
func (e *emitter) addGain(square, sum vector, exponent Op) {
	if e.alpha == anyAlpha {
		e.power(square, exponent)
		e.VADDPS(square, sum, sum)
		return
	}
	r := e.inverse(square)
	e.addPower(r, square, sum)
	e.release(r)
}

// addPower adds r^α to sum, for α = 3 or 4.
func (e *emitter) addPower(r, scratch, sum vector) {
	e.VMULPS(r, r, scratch)
	if e.alpha == 3 {
		e.VFMADD231PS(r, scratch, sum)
	} else {
		e.VFMADD231PS(scratch, scratch, sum)
	}
}

// power raises x to the exponent, clamped to [2^-60, 2^60].
func (e *emitter) power(x vector, exponent Op) {
	const rounder = 0x1.8p23 // adding it leaves a whole number in the low bits

	// x = 2^whole·(1+f), with 1+f in [√½, √2).
	whole := e.fresh(x86.VPSUBD, e.constant(math.Sqrt2/2), x)
	e.VPSRAD(U8(23), whole, whole)
	shifted := e.fresh(x86.VPSLLD, U8(23), whole)
	e.VPSUBD(shifted, x, x)
	e.release(shifted)
	e.VCVTDQ2PS(whole, whole)
	e.do(x86.VSUBPS, e.constant(1), x, x)
	series := e.horner(log2Series, x)
	e.VFMADD213PS(whole, series, x)
	e.release(series)

	e.do(x86.VMULPS, exponent, x, x)
	e.do(x86.VMAXPS, e.constant(-60), x, x)
	e.do(x86.VMINPS, e.constant(60), x, x)

	e.do(x86.VADDPS, e.constant(rounder), x, whole)
	rounded := e.fresh(x86.VSUBPS, e.constant(rounder), whole)
	e.VSUBPS(rounded, x, x)
	e.release(rounded)
	series = e.horner(exp2Series, x)
	e.VPSLLD(U8(23), whole, whole)
	e.VPADDD(whole, series, x)
	e.release(series, whole)
}

func (e *emitter) horner(coefficients []float32, x vector) vector {
	sum := e.load(e.constant(coefficients[0]))
	for _, c := range coefficients[1:] {
		e.do(x86.VFMADD213PS, e.constant(c), x, sum)
	}
	return sum
}

var (
	log2Series = interpolate(func(f float64) float64 { return math.Log2(1+f) / f }, math.Sqrt2/2-1, math.Sqrt2-1, 6)
	exp2Series = interpolate(math.Exp2, -0.5, 0.5, 5)
)

// interpolate returns the polynomial through f at Chebyshev nodes, highest coefficient first.
func interpolate(f func(float64) float64, low, high float64, terms int) []float32 {
	nodes, c := make([]float64, terms), make([]float64, terms)
	for i := range nodes {
		nodes[i] = (low+high)/2 + (high-low)/2*math.Cos(math.Pi*(float64(i)+0.5)/float64(terms))
		c[i] = f(nodes[i])
	}
	for order := 1; order < terms; order++ { // divided differences
		for i := terms - 1; i >= order; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-order])
		}
	}
	for order := terms - 2; order >= 0; order-- { // Newton's form to powers
		for i := order; i < terms-1; i++ {
			c[i] -= nodes[order] * c[i+1]
		}
	}
	series := make([]float32, terms)
	for i := range c {
		series[terms-1-i] = float32(c[i])
	}
	return series
}

// checkPolynomials proves the errors that simd.For relies on: the logarithm's on every float32
// mantissa, and the power's on a grid so fine that its steps add less than 2^-22.
func checkPolynomials() {
	evaluate := func(series []float32, x float32) (sum float32) {
		for _, c := range series {
			sum = float32(float64(sum)*float64(x) + float64(c))
		}
		return sum
	}
	var logError, expError float64
	for m := float32(math.Sqrt2 / 2); m <= math.Sqrt2; m = math.Nextafter32(m, 2) {
		logError = max(logError, math.Abs(float64(evaluate(log2Series, m-1))*float64(m-1)-math.Log2(float64(m))))
	}
	for x := -0.5; x <= 0.5; x += 0x1p-23 {
		expError = max(expError, math.Abs(float64(evaluate(exp2Series, float32(x)))/math.Exp2(x)-1))
	}
	if limit := math.Exp2(-17.5); logError > limit || expError+0x1p-22 > limit {
		log.Fatalf("polynomial errors %g and %g exceed %g", logError, expError, limit)
	}
}
