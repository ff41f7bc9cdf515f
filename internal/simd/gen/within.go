package main

// within fuses nothing, so that it rounds as the metric does.
func (l *loop) within() {
	argument := func(i int) value {
		return l.everywhere(address{base: arguments, offset: 8 * (1 + i), name: []string{"x", "y", "z", "square"}[i]}, 8)
	}
	squares := func(lane int) (square value) {
		for axis := range l.axes {
			d := l.apply(nil, opSub64, argument(axis), vectorAt(address{base: l.args, offset: 8 * (64*axis + lane)}))
			if d = l.apply(nil, opMul64, d, d); axis > 0 {
				d = l.apply(nil, opAdd64, square, d)
			}
			square = d
		}
		return square
	}
	inside, lanes, scratch := l.word(), l.word(), l.word()
	l.clear(inside)
	for lane := 0; lane < 64; lane += l.lanes() {
		l.stage("Lanes %d to %d: a bit for each squared distance that is at most square.", lane, lane+l.lanes()-1)
		l.bitsAtMost64(squares(lane), squares(lane+l.lanes()/2), argument(3), lanes, scratch)
		l.shift(lanes, lane, lanes)
		l.orShifted(lanes, 0, inside)
	}
	l.storeResult(inside, 40)
}
