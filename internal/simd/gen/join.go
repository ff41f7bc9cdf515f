package main

const siblings = 16 // as in package simd

// Places in Polynomials.Far, by axis and by pair of axes, and in its Error by axis.
var (
	farLinear   = []int{1, 2, 6}
	farSquare   = [][]int{{3}, {4, 5}, {7, 8, 9}}
	farCubic    = []int{10, 11, 12}
	errorLinear = []int{3, 4, 5}
)

const farFourth = 13

// joining is the state of join at one vector of tiles.
type joining struct {
	*loop
	lane  word
	shift []value
	// ratio is a tile's unit of length over its parent's, and size the same in the frame.
	ratio, size value
}

func (j joining) column(name string, i int) address {
	at := j.field(name, i*siblings)
	at.index, at.scale = j.lane, 4
	return at
}

func (j joining) sum(i int) value { return vectorAt(j.column("Sums", i)) }

// times returns a value times a power of another.
func (j joining) times(v, factor value, power int) value {
	for range power {
		v = j.mul(v, factor)
	}
	return v
}

// put stores a coefficient of some degree, from the parent's moved one and the tile's own. Either may be nil.
func (j joining) put(name string, place, degree int, moved, own value) {
	if moved != nil {
		moved = j.times(moved, j.ratio, degree)
	}
	if own != nil {
		moved = j.plusProduct(moved, j.times(own, j.size, degree), j.param("Beta", 0))
	}
	j.store(moved, j.column(name, place))
}

func (l *loop) join() {
	j, left := joining{loop: l, lane: l.word()}, l.integer("Count")
	l.clear(j.lane)
	l.repeat("tiles", func() {
		l.stage("A vector of tiles: their places in the parent, and Σ g·r².")
		var square, squares, along value
		for axis := range l.axes {
			s := l.copyOf(vectorAt(j.column("Shift", axis)))
			j.shift, square, along = append(j.shift, s), l.plusProduct(square, s, s), l.plusProduct(along, s, l.param("Far", farCubic[axis]))
			if own := j.sum(secondMoment[axis][axis]); squares == nil {
				squares = own
			} else {
				squares = l.add(squares, own)
			}
		}
		j.size = l.copyOf(vectorAt(j.column("Size", 0)))
		j.ratio = l.mul(j.size, l.param("PerRadius", 0))
		j.joinError(square, squares)
		j.joinValue(square, squares, along)
		l.stage("Next vector of tiles.")
		l.point(j.lane, address{base: j.lane, offset: l.lanes()})
		l.countDown(left, l.lanes(), "tiles")
	})
}

func (j joining) joinError(square, squares value) {
	j.stage("The error, with the chord |v|² for the parent's |v|⁴.")
	bend := j.add(j.param("Error", 1), j.param("Error", 2))
	constant := j.fma(nil, bend, square, j.param("Error", 0))
	for axis, s := range j.shift {
		slope := j.param("Error", errorLinear[axis])
		constant = j.fma(nil, slope, s, constant)
		j.put("Errors", errorLinear[axis], 1, j.fma(nil, j.add(s, s), bend, slope), nil)
	}
	j.put("Errors", 0, 0, constant, j.fma(nil, j.sum(sumGain), j.param("PerGain", 0), j.param("Floor", 0)))
	j.put("Errors", 1, 2, bend, j.mul(squares, j.param("Square", 0)))
	j.put("Errors", 2, 4, nil, j.mul(j.sum(sumTail), j.param("Fourth", 0)))
}

// joinValue takes the squared shift, Σ g·r², and the shift's product with the parent's cubic coefficients.
func (j joining) joinValue(square, squares, along value) {
	pair := func(a, b int) value { return j.param("Far", farSquare[max(a, b)][min(a, b)]) }
	constant, round := j.param("Far", 0), j.mul(squares, j.param("Round", 0))
	for axis, s := range j.shift {
		j.stage("The value's terms in %c.", "xyz"[axis])
		cubic, own := j.param("Far", farCubic[axis]), j.add(pair(axis, axis), j.param("Far", farFourth))
		slope := j.fma(nil, own, s, j.fma(nil, square, cubic, j.param("Far", farLinear[axis])))
		for other, along := range j.shift[:axis] {
			slope = j.fma(nil, pair(axis, other), along, slope)
			moved := j.fma(nil, cubic, along, j.mul(s, j.param("Far", farCubic[other])))
			mixed := j.mul(j.sum(secondMoment[axis][other]), j.param("Bend", 0))
			j.put("Fars", farSquare[axis][other], 2, j.fma(nil, moved, j.number(2), pair(axis, other)), j.add(mixed, mixed))
		}
		constant, own = j.fma(nil, slope, s, constant), j.add(own, along)
		slope = j.fma(nil, j.add(own, along), s, slope)
		for other := axis + 1; other < j.axes; other++ {
			slope = j.fma(nil, pair(axis, other), j.shift[other], slope)
		}
		j.put("Fars", farLinear[axis], 1, slope, j.mul(j.sum(firstMoment[axis]), j.param("Slope", 0)))
		j.put("Fars", farSquare[axis][axis], 2, j.fma(nil, j.add(s, s), cubic, own), j.fma(nil, j.sum(secondMoment[axis][axis]), j.param("Bend", 0), round))
		j.put("Fars", farCubic[axis], 3, cubic, j.mul(j.sum(thirdMoment[axis]), j.param("Cubic", 0)))
	}
	j.put("Fars", 0, 0, constant, j.sum(sumGain))
	j.put("Fars", farFourth, 4, nil, j.mul(j.sum(sumTail), j.param("Lean", 0)))
}
