package main

const siblings = 16 // as in package simd

// Places in a Polynomial, by axis and by pair of axes.
var (
	linearTerm = []int{1, 2, 6}
	squareTerm = [][]int{{3}, {4, 5}, {7, 8, 9}}
	cubicTerm  = []int{10, 11, 12}
	twistTerm  = []int{14, 15}
)

const fourthTerm = 13

// joining is the state of join at one vector of tiles.
type joining struct {
	*loop
	lane  word
	shift offset
	// By degree, the powers of a tile's unit of length over its parent's, and Beta times those of its size.
	ratio, size [5]value
}

func (j joining) column(name string, i int) address {
	at := j.field(name, i*siblings)
	at.index, at.scale = j.lane, 4
	return at
}

func (j joining) sum(i int) value { return vectorAt(j.column("Sums", i)) }

// scaled returns a sum times a parameter.
func (j joining) scaled(sum int, by string) value { return j.mul(j.sum(sum), j.param(by, 0)) }

func (l *loop) join() {
	lane, left := l.word(), l.integer("Count")
	l.clear(lane)
	l.repeat("tiles", func() {
		l.stage("A vector of tiles: their places in the parent, and the powers of their sizes.")
		j := joining{loop: l, lane: lane}
		for axis := range l.axes {
			l.extend(&j.shift, vectorAt(j.column("Shift", axis)))
		}
		size := vectorAt(j.column("Size", 0))
		ratio, power, own := l.mul(size, l.param("PerRadius", 0)), l.number(1), l.param("Beta", 0)
		for degree := 1; degree < len(j.ratio); degree++ {
			power, own = l.mul(power, ratio), l.mul(own, size)
			j.ratio[degree], j.size[degree] = l.longLived(power), l.longLived(own)
		}
		j.size[0] = l.param("Beta", 0)
		j.joinValue()
		j.joinError()
		l.stage("Next vector of tiles.")
		l.point(lane, address{base: lane, offset: l.lanes()})
		l.countDown(left, l.lanes(), "tiles")
	})
}

// round returns the terms that have no direction, from a constant, a factor of Σ g·r² and a parabola. They are
// in the tile's unit, with Beta.
func (j joining) round(constant value, perSquare, parabola string) (one, square, fourth value) {
	squares := j.sum(secondMoment[0][0])
	for axis := 1; axis < j.axes; axis++ {
		squares = j.add(squares, j.sum(secondMoment[axis][axis]))
	}
	tail := j.mul(j.sum(sumTail), j.size[4])
	one = j.fma(nil, constant, j.size[0], j.mul(tail, j.param(parabola, 0)))
	square = j.fma(nil, j.mul(squares, j.param(perSquare, 0)), j.size[2], j.mul(tail, j.param(parabola, 1)))
	return j.longLived(one), j.longLived(square), j.longLived(j.mul(tail, j.param(parabola, 2)))
}

func (j joining) joinError() {
	j.stage("The error.")
	one, square, fourth := j.round(j.fma(nil, j.sum(sumGain), j.param("PerGain", 0), j.param("Floor", 0)), "Square", "Tail")
	j.move("Error", false, one, square, fourth, nil)
}

func (j joining) joinValue() {
	j.stage("The value.")
	own := map[int]func() value{}
	for axis := range j.axes {
		own[linearTerm[axis]] = func() value { return j.scaled(firstMoment[axis], "Slope") }
		own[cubicTerm[axis]] = func() value { return j.scaled(thirdMoment[axis], "Cubic") }
		for other, place := range squareTerm[axis] {
			own[place] = func() value {
				bend := j.scaled(secondMoment[axis][other], "Bend")
				if other < axis {
					return j.add(bend, bend)
				}
				return bend
			}
		}
	}
	for axis := 0; axis < 2 && j.axes == 2; axis++ { // x³ − 3·x·y² is x·(4·x² − 3·|v|²), and 3·x²·y − y³ is y·(4·x² − |v|²)
		round := j.number([]float32{-3, -1}[axis])
		twist := j.longLived(j.mul(j.fma(nil, j.sum(thirdMoment[axis]), round, j.mul(j.sum(twistMoment[axis]), j.number(4))), j.param("Twist", 0)))
		own[twistTerm[axis]] = func() value { return j.mul(twist, j.number(-4)) }
		own[cubicTerm[axis]] = func() value { return j.sub(j.scaled(thirdMoment[axis], "Cubic"), j.mul(twist, round)) }
	}
	one, square, fourth := j.round(j.sum(sumGain), "Round", "Lean")
	j.move("Far", j.axes == 2, one, square, fourth, own)
}

// move stores the tiles' coefficients of one polynomial: the parent's, moved by the shift, and their own.
func (j joining) move(name string, twisted bool, one, square, fourth value, own map[int]func() value) {
	from, shift := func(place int) value { return j.param(name, place) }, j.shift.along
	put := func(place, degree int, moved, round value) {
		if degree > 0 {
			moved = j.mul(moved, j.ratio[degree])
		}
		if round != nil {
			moved = j.add(moved, round)
		}
		if term := own[place]; term != nil {
			moved = j.fma(nil, term(), j.size[degree], moved)
		}
		j.store(moved, j.column(name+"s", place))
	}
	put(fourthTerm, 4, from(fourthTerm), fourth)
	// The coefficients of |v|² times each axis are twice as far along as these.
	var halfway []value
	var along, twist value
	twice := j.add(from(fourthTerm), from(fourthTerm))
	for axis, s := range shift {
		h := j.fma(nil, twice, s, from(cubicTerm[axis]))
		put(cubicTerm[axis], 3, j.fma(nil, twice, s, h), nil)
		if halfway, along = append(halfway, j.longLived(h)), j.plusProduct(along, h, s); twisted {
			put(twistTerm[axis], 3, from(twistTerm[axis]), nil)
			twist = j.plusProduct(twist, from(twistTerm[axis]), s)
		}
	}
	constant := j.sub(from(0), j.mul(j.mul(from(fourthTerm), j.shift.square), j.shift.square))
	for axis, s := range shift {
		j.stage("Its terms in %c.", "xyz"[axis])
		diagonal, cubic := j.add(from(squareTerm[axis][axis]), along), halfway[axis]
		if twisted {
			if cubic = j.add(cubic, from(twistTerm[axis])); axis == 0 {
				diagonal = j.add(diagonal, twist)
			}
		}
		slope := j.fma(nil, diagonal, s, from(linearTerm[axis]))
		for other, before := range shift[:axis] {
			mixed := from(squareTerm[axis][other])
			slope = j.fma(nil, mixed, before, slope)
			put(squareTerm[axis][other], 2, j.fma(nil, j.fma(nil, cubic, before, j.mul(halfway[other], s)), j.number(2), mixed), nil)
		}
		constant = j.fma(nil, slope, s, constant)
		if slope = j.fma(nil, from(cubicTerm[axis]), j.shift.square, j.fma(nil, diagonal, s, slope)); twisted {
			slope = j.fma(nil, from(twistTerm[axis]), j.shift.xx, slope)
		}
		for other := axis + 1; other < j.axes; other++ {
			slope = j.fma(nil, from(squareTerm[other][axis]), shift[other], slope)
		}
		put(linearTerm[axis], 1, slope, nil)
		if axis > 0 {
			cubic = halfway[axis]
		}
		put(squareTerm[axis][axis], 2, j.fma(nil, j.add(s, s), cubic, diagonal), square)
	}
	put(0, 0, constant, one)
}
