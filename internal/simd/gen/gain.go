package main

import "math"

const (
	mantissaBits = 1<<23 - 1
	oneBits      = 127 << 23
)

// law turns squared distances into gains.
type law struct {
	*loop
	series series
	unit   value
}

// newLaw does, outside any loop, the work that all gains share.
func (l *loop) newLaw(s series) law {
	if l.alpha != anyAlpha {
		return law{loop: l}
	}
	// The logarithm's constant term goes into the unit, where it costs nothing more.
	l.stage("Prepare the Law's unit.")
	constantTerm := l.pattern(uint32(int32(math.Round(float64(s.log[len(s.log)-1]) * (1 << 23)))))
	return law{l, s, l.stash(l.apply(nil, opSubInt, l.param("Unit", 0), constantTerm))}
}

// factors returns two factors of each gain.
func (l law) factors(squares []value) (a, b []value) {
	if l.alpha == anyAlpha {
		return l.power(squares)
	}
	return l.ofInverses(each(squares, func(_ int, square value) value { return l.inverseRoot(square) }))
}

func (l law) gain(square value) value {
	a, b := l.factors([]value{square})
	return l.mul(a[0], b[0])
}

// fineFactors returns two factors of a more precise gain, which is 0 for a pad entry.
func (l law) fineFactors(square value) (a, b value) {
	if l.alpha == anyAlpha {
		whole, fraction := l.power([]value{square})
		return l.only(l.less(square, l.number(infinity)), whole[0]), fraction[0]
	}
	// A Newton step for the gain itself: r^α·(1 + α/2·(1 − square·r²)).
	r2, other := l.ofInverses([]value{l.inverseRoot(square)})
	one, half := l.mul(l.apply(nil, opMin, square, l.number(0x1p127)), r2[0]), float32(l.alpha)/2
	return l.mul(r2[0], other[0]), l.fma(nil, one, l.number(-half), l.number(1+half))
}

// sharpFactors is fineFactors with less error for a general α. It keeps the whole part of each logarithm apart
// from its fraction, so that a large one takes no digits from that.
func (l *loop) sharpFactors(square value) (a, b value) {
	steps := law{loop: l}
	if l.alpha != anyAlpha {
		return steps.fineFactors(square)
	}
	exponent, rounder := l.param("Exponent", 0), l.number(0x1.8p23)
	whole := l.apply(nil, opSubInt, l.apply(nil, opAnd, square, l.pattern(255<<23)), l.param("Unit", 0))
	whole = l.mul(l.apply(nil, opToFloat, whole), l.number(0x1p-23))
	fraction := steps.horner(sharp.log, 1, []value{l.sub(steps.mantissas([]value{square})[0], l.number(1.5))})[0]
	log := l.add(whole, fraction)
	minusRounded := l.sub(rounder, l.fma(nil, log, exponent, rounder))
	left := l.fma(nil, log, l.param("Excess", 0), l.fma(nil, fraction, exponent, l.fma(nil, whole, exponent, minusRounded)))
	bits := l.apply(nil, opMax, l.fma(nil, minusRounded, l.number(-0x1p23), l.number(oneBits)), l.number(oneBits-61<<23))
	return l.only(l.less(square, l.number(infinity)), l.apply(nil, opToInt, bits)), steps.horner(sharp.exp, 1, []value{left})[0]
}

// ofInverses is factors for α = 3 or 4, from the inverse distances.
func (l law) ofInverses(inverses []value) (a, b []value) {
	a = each(inverses, func(_ int, r value) value { return l.mul(r, r) })
	if l.alpha == 3 {
		return a, inverses
	}
	return a, a
}

// power uses that a float's bits are 2^23 times its logarithm, but for a function of its mantissa.
// simd's twin does the same steps. A gain above 2^127 comes out as nonsense.
func (l law) power(squares []value) (whole, fraction []value) {
	logs := each(squares, func(_ int, square value) value {
		return l.apply(nil, opToFloat, l.apply(nil, opSubInt, square, l.unit))
	})
	ms := l.mantissas(squares)
	logs = each(l.horner(l.series.log[:len(l.series.log)-1], 1<<23, ms), func(i int, sum value) value { return l.fma(nil, sum, ms[i], logs[i]) })
	return l.fromBits(each(logs, func(_ int, log value) value { return l.fma(nil, log, l.param("Exponent", 0), l.number(oneBits)) }), l.series)
}

func (l law) mantissas(vs []value) []value {
	return each(vs, func(_ int, v value) value { return l.splice(v, l.pattern(mantissaBits), l.pattern(oneBits)) })
}

// fromBits returns two factors of 2^(log/2^23 − 127), or of 2^-60 if that is more.
func (l law) fromBits(logs []value, s series) (whole, fraction []value) {
	logs = each(logs, func(_ int, log value) value { return l.apply(nil, opMax, log, l.number(oneBits-60<<23)) })
	logs = each(logs, func(_ int, log value) value { return l.apply(nil, opToInt, log) })
	whole = each(logs, func(_ int, log value) value { return l.apply(nil, opAnd, log, l.pattern(255<<23)) })
	return whole, l.horner(s.exp, 1, l.mantissas(logs))
}

func (l law) horner(coefficients []float32, scale float32, xs []value) []value {
	sums := each(xs, func(int, value) value { return l.number(scale * coefficients[0]) })
	for _, c := range coefficients[1:] {
		sums = each(sums, func(i int, sum value) value { return l.fma(nil, sum, xs[i], l.number(scale*c)) })
	}
	return sums
}
