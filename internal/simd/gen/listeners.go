package main

// listeners is what the loops over a tile's listeners share. They take width vectors at a time.
type listeners struct {
	law
	width                               int
	in                                  cursor
	offsets, left, lane, sure, positive word
}

// vectorsAtOnce is how many vectors of listeners share the loads of one sender.
func (l *loop) vectorsAtOnce() int {
	if l.shape().registers == 16 && (l.alpha == anyAlpha || l.kind != plain) {
		return 2
	}
	return 4
}

// eachListeners runs decide for each width vectors that have a listener, with their coordinates by axis.
func (law law) eachListeners(width int, decide func(l listeners, places [][]value)) {
	law.stage("Start at the first listener, with no verdicts.")
	l := listeners{law: law, width: width, offsets: law.integer("Offsets")}
	wanted := l.integer("Listeners")
	l.in, l.left, l.lane, l.sure, l.positive = l.newCursor(false), l.word(), l.word(), l.word(), l.word()
	for _, w := range []word{l.lane, l.sure, l.positive} {
		l.clear(w)
	}
	step := func() {
		l.stage("The listeners' places: Center + v·Spread.")
		places := make([][]value, l.axes)
		for axis := range places {
			for i := range width {
				places[axis] = append(places[axis], l.longLived(l.fma(nil, l.offset(i, axis), l.param("Spread", 0), l.param("Center", axis))))
			}
		}
		decide(l, places)
	}
	if lanes := width * l.lanes(); lanes == 64 {
		step()
	} else {
		l.repeat("listeners", func() {
			l.stage("Skip these %d lanes if none listens.", lanes)
			l.shift(wanted, 64-lanes, l.left)
			l.jumpIf(l.left, true, "next")
			step()
			l.stage("Next listeners.")
			l.label("next")
			l.point(l.lane, address{base: l.lane, offset: lanes})
			l.shift(wanted, -lanes, wanted)
			l.jumpIf(wanted, false, "listeners")
		})
	}
	l.stage("Store the verdicts.")
	l.storeWord(l.sure, l.field("Sure", 0))
	l.storeWord(l.positive, l.field("Positive", 0))
}

func (l listeners) offset(i, axis int) value {
	return vectorAt(address{base: l.offsets, index: l.lane, scale: 4, offset: 4 * (64*axis + i*l.lanes())})
}

// byLane returns the address of the i-th vector's part of an array among the arguments.
func (l listeners) byLane(name string, i int) address {
	at := l.field(name, i*l.lanes())
	at.index, at.scale = l.lane, 4
	return at
}

func (l listeners) report(i int, mask value, into word) {
	l.bits(mask, l.left)
	l.shift(l.left, i*l.lanes(), l.left)
	l.orShifted(l.left, l.lane, into)
}

// fresh returns a variable for each vector.
func (l listeners) fresh(start float32) []value {
	return each(make([]value, l.width), func(int, value) value { return l.copyOf(l.number(start)) })
}

// eachSender runs body on the listeners' weighted squares for each sender, whose place in the list
// is their last bits if named. It keeps the least squared distances in closest, if any.
func (l listeners) eachSender(label string, places [][]value, named bool, closest []value, body func(squares []value)) {
	var index value
	if named {
		index = l.copyOf(l.number(0))
	}
	l.rewind(l.in, "In", l.left)
	l.repeat(label, func() {
		l.stage("Squared distances from one sender.")
		squares := make([]value, l.width)
		for axis := range places {
			sender := l.copyOf(scalarAt(l.in.column(axis)))
			squares = each(squares, func(i int, square value) value {
				d := l.shortest(l.sub(sender, places[axis][i]), axis)
				return l.plusProduct(square, d, d)
			})
		}
		for i := range closest {
			l.apply(closest[i], opMin, closest[i], squares[i])
		}
		if l.kind != plain {
			l.stage("Weigh the squares.")
			weakness := l.copyOf(scalarAt(l.in.column(weaknessColumn)))
			squares = each(squares, func(_ int, square value) value { return l.mul(square, weakness) })
		}
		if named {
			l.stage("Put the sender's place in the list into their last bits.")
			squares = each(squares, func(_ int, square value) value { return l.splice(square, l.param("Mask", 0), index) })
			l.apply(index, opAddInt, index, l.pattern(1))
		}
		body(squares)
		l.stage("Next sender.")
		l.point(l.in.low, address{base: l.in.low, offset: 4})
		l.countDown(l.left, 1, label)
	})
}

// farField returns Far(v) and Error(v) for one vector.
func (l listeners) farField(i int) (far, bound value) {
	l.stage("Vector %d: Far(v) and Error(v).", i)
	var v, squares []value // the last of these is |v|²
	var square value
	for axis := range l.axes {
		x := l.copyOf(l.offset(i, axis))
		square = l.plusProduct(square, x, x)
		v, squares = append(v, x), append(squares, square)
	}
	evaluate := func(name string, twisted bool) value {
		sum := l.fma(nil, l.mul(square, l.param(name, fourthTerm)), square, l.param(name, 0))
		for axis, x := range v {
			row := l.fma(nil, square, l.param(name, cubicTerm[axis]), l.param(name, linearTerm[axis]))
			for other, place := range squareTerm[axis] {
				row = l.fma(nil, v[other], l.param(name, place), row)
			}
			if twisted {
				row = l.fma(nil, squares[0], l.param(name, twistTerm[axis]), row)
			}
			sum = l.fma(nil, row, x, sum)
		}
		return sum
	}
	return evaluate("Far", l.axes == 2), evaluate("Error", false)
}

func (l listeners) blur(inverse value) value {
	return l.fma(nil, inverse, l.param("Blur", 1), l.param("Blur", 0))
}

// aboveFloor is a mask for where v is positive, unless the nearest sender is so close that v means nothing.
func (l listeners) aboveFloor(closest, v value) value {
	return l.less(l.number(0), l.only(l.less(l.param("Floor", 0), closest), v))
}
