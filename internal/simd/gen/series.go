package main

import "math"

// series holds polynomials in a mantissa m from 1 to 2, highest coefficient first. The tests of
// package simd hold them to the errors that it states.
type series struct {
	log []float32 // log2 m − (m − 1)
	exp []float32 // 2^(m − 1)
}

var rough, fine = newSeries(4, 4), newSeries(7, 5)

// sharp's polynomials are in an x from −½ to ½, where they round less: log2(x + 1.5), and 2^x.
var sharp = series{interpolate(func(x float64) float64 { return math.Log2(x + 1.5) }, 0, 9), interpolate(math.Exp2, 0, 6)}

func newSeries(logTerms, expTerms int) series {
	return series{
		interpolate(func(m float64) float64 { return math.Log2(m) - (m - 1) }, 1.5, logTerms),
		interpolate(func(m float64) float64 { return math.Exp2(m - 1) }, 1.5, expTerms),
	}
}

// interpolate returns the polynomial through f at Chebyshev nodes within ½ of a middle.
func interpolate(f func(float64) float64, middle float64, terms int) []float32 {
	nodes, c := make([]float64, terms), make([]float64, terms)
	for i := range nodes {
		nodes[i] = middle + math.Cos(math.Pi*(float64(i)+0.5)/float64(terms))/2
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
	coefficients := make([]float32, terms)
	for i := range c {
		coefficients[terms-1-i] = float32(c[i])
	}
	return coefficients
}
