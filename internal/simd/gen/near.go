package main

import "slices"

// vectorsAtOnce is how many vectors of listeners share the loads of one sender.
func (l *loop) vectorsAtOnce() int {
	if l.shape().registers == 16 && l.alpha == anyAlpha {
		return 2
	}
	return 4
}

// near decides the listeners, width vectors at a time.
func (l *loop) near(width int, named bool) {
	law := l.newLaw(rough)
	loudest := l.stash(l.mul(law.gain(l.param("Clearance", 0)), l.param("Loudness", 0)))
	if width > 1 {
		l.widen("Far", []int{3, 4, 5, 10, 11, 7, 8, 9, 12}[:4*l.axes-3]...)
		l.widen("Error", []int{2, 3, 4, 5}[:1+l.axes]...)
		for _, name := range []string{"Spread", "Mask", "Beta", "Doubt", "Blur"} {
			l.widen(name, 0)
		}
	}
	offsets, wanted := l.integer("Offsets"), l.integer("Listeners")
	in, left, lane, sure, positive := l.newCursor(false), l.word(), l.word(), l.word(), l.word()
	for _, w := range []word{lane, sure, positive} {
		l.clear(w)
	}
	offset := func(i, axis int) value {
		return vectorAt(address{base: offsets, index: lane, scale: 4, offset: 4 * (64*axis + i*l.lanes())})
	}
	decide := func() {
		places := make([][]value, l.axes)
		for axis := range places {
			for i := range width {
				places[axis] = append(places[axis], l.longLived(l.fma(nil, offset(i, axis), l.param("Spread", 0), l.param("Center", axis))))
			}
		}
		nearest, totals := l.sumSenders(law, places, in, left, named)
		for i := range width {
			at := l.field("Nearest", i*l.lanes())
			at.index, at.scale = lane, 4
			l.store(nearest[i], at)
			margin, tolerance := l.verdicts(law, nearest[i], totals[i], loudest, func(axis int) value { return offset(i, axis) })
			report := func(mask value, into word) {
				l.bits(mask, left)
				l.shift(left, i*l.lanes(), left)
				l.orShifted(left, lane, into)
			}
			report(l.less(tolerance, margin), positive)
			// Below the floor the tolerance means nothing, and may be negative.
			report(l.less(l.number(0), l.only(l.less(l.param("Floor", 0), nearest[i]), l.sub(l.abs(margin), tolerance))), sure)
		}
	}
	if step := width * l.lanes(); step == 64 {
		decide()
	} else {
		l.repeat("listeners", func() {
			l.shift(wanted, 64-step, left)
			l.jumpIf(left, true, "next")
			decide()
			l.label("next")
			l.point(lane, address{base: lane, offset: step})
			l.shift(wanted, -step, wanted)
			l.jumpIf(wanted, false, "listeners")
		})
	}
	l.storeWord(sure, l.field("Sure", 0))
	l.storeWord(positive, l.field("Positive", 0))
}

// sumSenders returns each listener's least squared distance, with the sender's place in the list
// as its last bits if named, and the sum of all gains.
func (l *loop) sumSenders(law law, places [][]value, in cursor, left word, named bool) (nearest, totals []value) {
	nearest = each(places[0], func(int, value) value { return l.copyOf(l.number(infinity)) })
	totals = each(places[0], func(int, value) value { return l.copyOf(l.number(0)) })
	var index value
	if named {
		index = l.copyOf(l.number(0))
	}
	l.rewind(in, "In", left)
	l.repeat("senders", func() {
		squares := make([]value, len(nearest))
		for axis := range places {
			sender := l.copyOf(scalarAt(in.column(axis)))
			squares = each(squares, func(i int, square value) value {
				d := l.sub(sender, places[axis][i])
				return l.plusProduct(square, d, d)
			})
		}
		if named {
			squares = each(squares, func(_ int, square value) value { return l.splice(square, l.param("Mask", 0), index) })
			l.apply(index, opAddInt, index, l.pattern(1))
		}
		for i, square := range squares {
			l.apply(nearest[i], opMin, nearest[i], square)
		}
		first := 0
		for some := range slices.Chunk(squares, l.shape().registers/8) {
			a, b := law.factors(some)
			for i := range some {
				l.accumulate(totals[first+i], a[i], b[i])
			}
			first += len(some)
		}
		l.point(in.low, address{base: in.low, offset: 4})
		l.countDown(left, 1, "senders")
	})
	return nearest, totals
}

// verdicts works out NearArgs' formula for one vector.
func (l *loop) verdicts(law law, nearest, total, loudest value, offset func(axis int) value) (margin, tolerance value) {
	// Row i holds the coefficients that multiply axis i: of 1, then of each axis up to i.
	rows := [][]int{{1, 3}, {2, 4, 5}, {6, 7, 8, 9}}
	var v []value
	var square value
	for axis := range l.axes {
		x := l.copyOf(offset(axis))
		v, square = append(v, x), l.plusProduct(square, x, x)
	}
	margin, tolerance = l.param("Far", 0), l.param("Error", 0)
	for axis, x := range v {
		row := l.fma(nil, square, l.param("Far", 10+axis), l.param("Far", rows[axis][0]))
		for other, place := range rows[axis][1:] {
			row = l.fma(nil, v[other], l.param("Far", place), row)
		}
		margin, tolerance = l.fma(nil, row, x, margin), l.fma(nil, x, l.param("Error", 3+axis), tolerance)
	}
	tolerance = l.fma(nil, l.fma(nil, square, l.param("Error", 2), l.param("Error", 1)), square, tolerance)

	var signal value
	if l.alpha == anyAlpha {
		signal = law.gain(nearest)
	}
	inverse := l.inverseRoot(nearest)
	if signal == nil {
		a, b := law.ofInverses([]value{inverse})
		signal = l.mul(a[0], b[0])
	}
	blur := l.fma(nil, inverse, l.param("Blur", 1), l.param("Blur", 0))
	rest := l.mul(l.sub(total, signal), l.param("Beta", 0))
	margin = l.sub(l.sub(signal, rest), margin)
	tolerance = l.fma(nil, blur, l.add(signal, rest), tolerance)
	return margin, l.fma(nil, l.positivePart(l.sub(loudest, signal)), l.param("Doubt", 0), tolerance)
}
