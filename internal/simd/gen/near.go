package main

import "slices"

func (l *loop) near(width int, named bool) {
	law := l.newLaw(rough)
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
			var signal value
			if l.alpha == anyAlpha || l.kind != plain {
				signal = l.gain(nearest[i])
			}
			inverse := l.inverseRoot(closest[i])
			if signal == nil {
				a, b := l.ofInverses([]value{inverse})
				signal = l.mul(a[0], b[0])
			}
			blur, rest := l.blur(inverse), l.mul(l.sub(totals[i], signal), l.param("Beta", 0))
			margin := l.sub(l.sub(signal, rest), far)
			tolerance = l.fma(nil, blur, l.add(signal, rest), tolerance)
			tolerance = l.fma(nil, l.positivePart(l.sub(loudest, signal)), l.param("Doubt", 0), tolerance)
			l.report(i, l.less(tolerance, margin), l.positive)
			l.report(i, l.aboveFloor(closest[i], l.sub(l.abs(margin), tolerance)), l.sure)
		}
	})
}

func (l *loop) total() {
	law := l.newLaw(rough)
	l.widenField()
	law.eachListeners(l.vectorsAtOnce(), func(l listeners, places [][]value) {
		_, closest, totals := l.sumSenders(places, false)
		for i, total := range totals {
			far, tolerance := l.farField(i)
			total = l.mul(total, l.param("Beta", 0))
			tolerance = l.fma(nil, l.blur(l.inverseRoot(closest[i])), total, tolerance)
			total = l.add(total, far)
			high := l.add(total, tolerance)
			l.store(l.sub(total, tolerance), l.byLane("Low", i))
			l.store(high, l.byLane("High", i))
			l.report(i, l.aboveFloor(closest[i], l.sub(l.number(0x1p127), high)), l.sure)
		}
	})
}

func (l *loop) widenField() {
	l.widen("Far", []int{3, 4, 5, 10, 11, 7, 8, 9, 12}[:4*l.axes-3]...)
	l.widen("Error", []int{2, 3, 4, 5}[:1+l.axes]...)
	l.widen("Spread", 0)
	l.widen("Blur", 0)
}

// sumSenders returns each listener's least weighted square, which it also leaves in Nearest, its
// least squared distance, and the sum of all gains.
func (l listeners) sumSenders(places [][]value, named bool) (nearest, closest, totals []value) {
	if nearest, totals = l.fresh(infinity), l.fresh(0); l.kind != plain {
		closest = l.fresh(infinity)
	}
	l.eachSender("senders", places, named, closest, func(squares []value) {
		for i, square := range squares {
			l.apply(nearest[i], opMin, nearest[i], square)
		}
		first := 0
		for some := range slices.Chunk(squares, l.shape().registers/8) {
			a, b := l.factors(some)
			for i := range some {
				l.accumulate(totals[first+i], a[i], b[i])
			}
			first += len(some)
		}
	})
	for i, least := range nearest {
		l.store(least, l.byLane("Nearest", i))
	}
	if closest == nil {
		closest = nearest
	}
	return nearest, closest, totals
}
