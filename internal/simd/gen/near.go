package main

import (
	"math"
	"slices"
)

func (l *loop) near(width int, named bool) {
	law := l.newLaw(rough)
	l.stage("L, the greatest gain of a sender that is not listed.")
	loudest := l.stash(l.mul(law.gain(l.param("Clearance", 0)), l.param("Loudness", 0)))
	if width > 1 {
		l.widenField()
		for _, name := range []string{"Mask", "Beta", "Doubt"} {
			l.widen(name, 0)
		}
	}
	law.eachListeners(width, func(l listeners, places [][]value) {
		nearest, closest, totals := l.sumSenders(places, named)
		for i := range width {
			far, tolerance := l.farField(i)
			l.stage("S, the strongest sender's gain, and 1/d.")
			var signal value
			if l.alpha == anyAlpha || l.kind != plain {
				signal = l.gain(nearest[i])
			}
			inverse := l.inverseRoot(closest[i])
			if signal == nil {
				a, b := l.ofInverses([]value{inverse})
				signal = l.mul(a[0], b[0])
			}
			l.stage("The margin and the tolerance.")
			blur, rest := l.blur(inverse), l.mul(l.sub(totals[i], signal), l.param("Beta", 0))
			margin := l.sub(l.sub(signal, rest), far)
			tolerance = l.fma(nil, blur, l.add(signal, rest), tolerance)
			tolerance = l.fma(nil, l.positivePart(l.sub(loudest, signal)), l.param("Doubt", 0), tolerance)
			l.stage("Set the bits of Positive and Sure.")
			l.report(i, l.less(tolerance, margin), l.positive)
			l.report(i, l.aboveFloor(closest[i], l.sub(l.abs(margin), tolerance)), l.sure)
		}
	})
}

const levelError = 0x1p-12 // as in package simd

func (l *loop) level() {
	law := l.newLaw(rough)
	l.widenField()
	law.eachListeners(l.vectorsAtOnce(), func(l listeners, places [][]value) {
		_, closest, totals := l.sumSenders(places, false)
		for i, total := range totals {
			far, tolerance := l.farField(i)
			l.stage("The least and the greatest ratio to the noise.")
			total = l.mul(total, l.param("Beta", 0))
			tolerance = l.fma(nil, l.blur(l.inverseRoot(closest[i])), total, tolerance)
			total = l.add(total, far)
			ratio := func(power value) value { return l.fma(nil, l.positivePart(power), l.param("PerNoise", 0), l.number(1)) }
			low, high := ratio(l.sub(total, tolerance)), ratio(l.add(total, tolerance))
			// Nothing is sure from a ratio that has overflowed, or is no number.
			valid := l.only(l.less(l.add(high, tolerance), l.number(0x1p127)), l.number(1))
			decibels := func(ratio value, slack float32) value {
				return l.fma(nil, l.log2(ratio, fine), l.number(float32(10*math.Log10(2))), l.number(slack))
			}
			l.stage("The whole decibels of the greatest.")
			level := l.apply(nil, opToInt, decibels(high, levelError))
			l.store(level, l.byLane("Levels", i))
			whole := l.apply(nil, opToFloat, level)
			l.stage("Positive from Sense on; Sure below it, or if the least ratio has that level too.")
			above := l.sub(whole, l.param("Sense", 0))
			l.report(i, l.less(l.number(-0.5), above), l.positive)
			room := l.apply(nil, opMax, l.sub(decibels(low, -levelError), whole), l.sub(l.number(0), above))
			l.report(i, l.aboveFloor(closest[i], l.mul(room, valid)), l.sure)
		}
	})
}

func (l *loop) widenField() {
	factors := slices.Concat(append(squareTerm[:l.axes:l.axes], cubicTerm[:l.axes])...)
	l.widen("Error", factors...)
	if l.widen("Far", factors...); l.axes == 2 {
		l.widen("Far", twistTerm...)
	}
	l.widen("Spread", 0)
	l.widen("Blur", 0)
}

// sumSenders returns each listener's least weighted square, which it also leaves in Nearest, its
// least squared distance, and the sum of all gains.
func (l listeners) sumSenders(places [][]value, named bool) (nearest, closest, totals []value) {
	l.stage("Start the minima and the sums.")
	if nearest, totals = l.fresh(infinity), l.fresh(0); l.kind != plain {
		closest = l.fresh(infinity)
	}
	add := func(factors func([]value) (a, b []value), vs []value) {
		first := 0
		for some := range slices.Chunk(vs, l.shape().registers/8) {
			a, b := factors(some)
			for i := range some {
				l.accumulate(totals[first+i], a[i], b[i])
			}
			first += len(some)
		}
	}
	turn, last := func(squares []value) { add(l.factors, squares) }, func() {}
	if l.lags() {
		var late func([]value)
		late, last = l.lagging(l.width, func(inverses []value) { add(l.ofInverses, inverses) })
		turn = func(squares []value) { late(each(squares, func(_ int, v value) value { return l.inverseRoot(v) })) }
	}
	l.eachSender("senders", places, named, closest, func(squares []value) {
		l.stage("Keep the least squares, and add the gains.")
		for i, square := range squares {
			l.apply(nearest[i], opMin, nearest[i], square)
		}
		turn(squares)
	})
	last()
	l.stage("Store Nearest.")
	for i, least := range nearest {
		l.store(least, l.byLane("Nearest", i))
	}
	if closest == nil {
		closest = nearest
	}
	return nearest, closest, totals
}
