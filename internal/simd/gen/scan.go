package main

import (
	"math"
	"slices"
)

// Places in Scan.Sums, also by axis and by pair of axes.
const sumGain, sumTail, sumSpread, sumSeam, sumOval, sumSides = 0, 1, 9, 15, 16, 17

var (
	firstMoment  = []int{2, 3, 10}
	secondMoment = [][]int{{4}, {5, 6}, {11, 12, 13}}
	thirdMoment  = []int{7, 8, 14}
	twistMoment  = []int{10, 11}
)

var infinity = float32(math.Inf(1))

func (l *loop) gap() {
	least := []value{l.copyOf(l.number(infinity))}
	if l.kind != plain {
		least = append(least, l.copyOf(least[0]), l.copyOf(least[0]))
	}
	l.eachVector(false, func(in cursor) {
		l.stage("Squared distances to the box, and their minima.")
		var square, farthest value
		for axis := range l.axes {
			along := l.abs(l.shortest(l.sub(l.param("Center", axis), vectorAt(in.column(axis))), axis))
			d := l.positivePart(l.sub(along, l.param("Half", axis)))
			if square = l.plusProduct(square, d, d); l.kind != plain {
				d = l.add(along, l.param("Half", axis))
				farthest = l.plusProduct(farthest, d, d)
			}
		}
		if l.apply(least[0], opMin, least[0], square); l.kind != plain {
			l.apply(least[1], opMin, least[1], l.weigh(in, square))
			l.apply(least[2], opMin, least[2], l.weigh(in, farthest))
		}
	})
	l.stage("Reduce the lanes to the least.")
	for i, v := range least {
		l.storeLeast(v, l.field([]string{"LeastSquare", "LeastWeighted", "LeastToCorner"}[i], 0))
	}
}

// shortest returns an offset along an axis, or on a torus the shorter way's, but for its sign.
func (l *loop) shortest(d value, axis int) value {
	if l.kind != wrapped {
		return d
	}
	d = l.abs(d)
	return l.apply(nil, opMin, d, l.sub(l.param("Period", axis), d))
}

func (l *loop) weigh(in cursor, square value) value {
	if l.kind == plain {
		return square
	}
	return l.mul(square, vectorAt(in.column(weaknessColumn)))
}

// isNear applies Scan's rule to squared distances and their weighted squares.
func (l *loop) isNear(square, weighed value) (mask value) {
	l.stage("Mark the near entries.")
	if l.kind != plain {
		square = l.apply(nil, opMin, square, l.mul(weighed, l.param("Loud", 0)))
	}
	return l.less(square, l.param("Keep", 0))
}

// offsets returns the center's offsets from a vector of entries, and their squared lengths.
func (l *loop) offsets(in cursor) (s offset) {
	l.stage("Offsets of the center, and their squared lengths.")
	for axis := range l.axes {
		l.extend(&s, l.shortest(l.sub(l.param("Center", axis), vectorAt(in.column(axis))), axis))
	}
	return s
}

// offset is some vectors by axis, with the square of the first and the sum of all their squares.
type offset struct {
	along      []value
	xx, square value
}

func (l *loop) extend(s *offset, d value) {
	if s.along, s.square = append(s.along, d), l.plusProduct(s.square, d, d); s.xx == nil {
		s.xx = s.square
	}
}

// imageOffsets is offsets on a torus, with their signs. It also returns the entries' coordinates as
// they are to be kept, and by axis the factor of their term in SumSeam.
func (l *loop) imageOffsets(in cursor, moving bool) (s offset, kept, seams []value) {
	l.stage("Offsets from the nearest images, their squared lengths, and the factors of SumSeam.")
	for axis := range l.axes {
		period, at := l.param("Period", axis), vectorAt(in.column(axis))
		d := l.sub(l.param("Center", axis), at)
		straight := l.abs(d)
		around := l.sub(period, straight)
		short := l.abs(l.apply(nil, opMin, straight, around))
		if axis == 1 { // a pad entry's product must stay finite
			short = l.apply(nil, opMin, short, period)
		}
		seams = append(seams, l.mul(l.positivePart(l.add(short, l.param("Overhang", axis))), period))
		turn := l.only(l.less(around, straight), l.splice(d, l.pattern(1<<31), period))
		if moving {
			kept = append(kept, l.fma(nil, turn, l.param("Move", 0), at))
		}
		l.extend(&s, l.sub(d, turn))
	}
	return s, kept, seams
}

// parting copies near entries to the list Out.
type parting struct {
	*loop
	out          cursor
	table, count word
}

func (l *loop) newParting() parting {
	l.stage("Point at the list Out.")
	p := parting{l, l.newCursor(false), l.word(), l.word()}
	l.rewind(p.out, "Out", 0)
	l.packTable(p.table)
	return p
}

// keep copies the ids of the near entries, and the rest of them if it is given their coordinates.
func (p parting) keep(in cursor, near value, coordinates []value) {
	p.stage("Copy the near entries to Out.")
	columns, to := append(coordinates, vectorAt(in.column(idColumn))), []address{}
	for _, column := range append([]int{0, 1, 2}[:len(coordinates)], idColumn) {
		to = append(to, p.out.column(column))
	}
	if coordinates != nil && p.kind != plain {
		columns, to = append(columns, vectorAt(in.column(weaknessColumn))), append(to, p.out.column(weaknessColumn))
	}
	p.pack(near, columns, to, p.table, p.count)
	p.advance(p.out, 0, p.count)
}

func (l *loop) fold(groups bool) {
	if !groups {
		l.stage("Have the cache fetch Soon.")
		soon := l.integer("Soon")
		for line := range 4 * l.axes {
			l.prefetch(address{base: soon, offset: 64 * line})
		}
	}
	l.widen("Keep", 0)
	law, sums := l.newLaw(rough), make([]value, sumOval+4)
	l.stage("Clear the sums.")
	for i := range sums {
		ofSeam := i == sumSeam || i >= sumSides && i < sumSides+l.axes
		if sums[i] = l.number(0); i < 6+3*l.axes && (groups || i != sumSpread) || ofSeam && l.kind == wrapped || i == sumOval && groups {
			sums[i] = l.longLived(sums[i])
		}
	}
	var far farEntries
	turn, last := func(vs []value) { l.addFar(sums, vs[0], vs[1:1+l.axes], vs[1+l.axes:], far) }, func() {}
	if l.lags() && !groups {
		turn, last = l.lagging(4, turn)
	}
	p := l.newParting()
	l.eachVector(groups, func(in cursor) {
		var s offset
		var kept []value
		if l.kind == wrapped {
			s, kept, far.seams = l.imageOffsets(in, !groups)
		} else if s = l.offsets(in); !groups {
			kept = each(s.along, func(axis int, _ value) value { return vectorAt(in.column(axis)) })
		}
		square := s.square
		weighed := l.weigh(in, square)
		l.stage("Gains of all entries.")
		if l.kind != plain && !groups {
			far.gain = law.gain(weighed)
		} else if l.alpha == anyAlpha {
			far.gain = law.gain(square)
		}
		if groups {
			far.weight, far.oval = vectorAt(in.column(weightColumn)), vectorAt(in.column(ovalColumn))
			far.spread = l.copyOf(vectorAt(l.thirdHigh(in, p.count)))
		}
		near := l.isNear(square, weighed)
		l.stage("r = 1/|s| for the far entries, and 0 for the near ones.")
		r := l.without(near, l.inverseRoot(square)) // 0 for pad entries too
		p.keep(in, near, kept)
		turn(append(append([]value{r}, s.along...), s.xx)[:4]) // space needs no xx
	})
	last()
	l.endList(p.out, p.count)
	l.stage("Reduce the lanes into Sums.")
	for first := 0; first < len(sums); first += 4 {
		if four := sums[first : first+4]; slices.ContainsFunc(four, func(sum value) bool { return sum != l.number(0) }) {
			l.storeTotals(four, l.field("Sums", first))
		}
	}
}

// farEntries is what some folds know of a vector of entries besides their offsets. Each may be nil.
type farEntries struct {
	gain, weight, spread, oval value
	seams                      []value
}

// addFar adds to a fold's sums the entries whose r is not 0. In the plane, xx has the square of their first offset.
func (l *loop) addFar(sums []value, r value, offset, xx []value, far farEntries) {
	l.stage("Add the far entries' gains g to the sums that have no direction.")
	g := far.gain
	if g != nil {
		g = l.only(l.less(l.number(0), r), g)
	}
	r2 := l.mul(r, r)
	if g == nil {
		g = l.mul(r2, map[int]value{3: r, 4: r2}[l.alpha])
	}
	var q value
	if far.weight != nil {
		q = l.mul(l.mul(g, r2), far.spread)
		l.accumulate(sums[sumSpread], q)
		l.accumulate(sums[sumOval], q, far.oval)
		g = l.mul(g, far.weight)
	}
	l.accumulate(sums[sumGain], g)
	g = l.mul(g, r2)
	for axis, seam := range far.seams {
		l.accumulate(sums[sumSeam], g, seam)
		l.accumulate(sums[sumSides+axis], g, l.splice(offset[axis], l.pattern(1<<31), seam))
	}
	l.stage("First moments: Σ (g + Tilt·q)·r²·s.")
	tilted := g
	if q != nil {
		tilted = l.fma(nil, l.mul(q, r2), l.param("Tilt", 0), g)
	}
	for axis, d := range offset {
		l.accumulate(sums[firstMoment[axis]], tilted, d)
	}
	l.stage("Higher moments: Σ g·r⁴, Σ g·r⁴·s and Σ g·r⁴·s·sᵀ, and in the plane Σ g·r⁶·sx²·s.")
	g, cosines := l.mul(g, r2), each(xx, func(_ int, v value) value { return l.mul(v, r2) })
	l.accumulate(sums[sumTail], g)
	for axis, d := range offset {
		row := l.mul(g, d)
		l.accumulate(sums[thirdMoment[axis]], row)
		for _, squared := range cosines {
			l.accumulate(sums[twistMoment[axis]], row, squared)
		}
		for other, place := range secondMoment[axis] {
			l.accumulate(sums[place], row, offset[other])
		}
	}
}

func (l *loop) sift() {
	l.stage("Clear the sum.")
	sum := l.copyOf(l.number(0))
	p := l.newParting()
	l.eachVector(false, func(in cursor) {
		square := l.offsets(in).square
		weighed := l.weigh(in, square)
		near := l.isNear(square, weighed)
		l.stage("Add the far entries' sharp gains.")
		l.accumulate(sum, l.without(near, l.mul(l.sharpFactors(weighed))))
		l.stage("Go on if no entry is near.")
		l.bits(near, p.count) // near entries are rare here, so a branch is cheaper than copying none
		l.jumpIf(p.count, true, "parted")
		p.keep(in, near, nil)
		l.label("parted")
	})
	l.endList(p.out, p.count)
	l.storeTotal(sum)
}

func (l *loop) probe() {
	law := l.newLaw(fine)
	l.stage("Start the sum and the minima.")
	sum, least := l.copyOf(l.number(0)), l.copyOf(l.number(infinity))
	strongest := least
	if l.kind != plain {
		strongest = l.copyOf(least)
	}
	l.eachVector(false, func(in cursor) {
		square := l.offsets(in).square
		l.stage("Keep the least squares.")
		if l.apply(least, opMin, least, square); l.kind != plain {
			square = l.weigh(in, square)
			l.apply(strongest, opMin, strongest, square)
		}
		l.stage("Add the fine gains.")
		a, b := law.fineFactors(square)
		l.accumulate(sum, a, b)
	})
	l.storeTotal(sum)
	l.storeLeast(least, l.field("LeastSquare", 0))
	l.stage("Minus the greatest gain.")
	l.storeLeast(l.sub(l.number(0), l.mul(law.fineFactors(strongest))), l.field("MinusGreatest", 0))
}

func (l *loop) storeTotal(sum value) {
	l.stage("Reduce the lanes into Sums.")
	zero := l.number(0)
	l.storeTotals([]value{sum, zero, zero, zero}, l.field("Sums", sumGain))
}
