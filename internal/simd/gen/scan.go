package main

import "math"

// Places in Scan.Sums, also by axis and by pair of axes.
const sumGain, sumTail, sumSpread = 0, 1, 9

var (
	firstMoment  = []int{2, 3, 10}
	secondMoment = [][]int{{4}, {5, 6}, {11, 12, 13}}
	thirdMoment  = []int{7, 8, 14}
)

var infinity = float32(math.Inf(1))

func (l *loop) gap() {
	least := l.copyOf(l.number(infinity))
	l.eachVector(false, func(in cursor) {
		var square value
		for axis := range l.axes {
			d := l.positivePart(l.sub(l.abs(l.sub(l.param("Center", axis), vectorAt(in.column(axis)))), l.param("Half", axis)))
			square = l.plusProduct(square, d, d)
		}
		l.apply(least, opMin, least, square)
	})
	l.storeLeast(least, l.field("Sums", 0))
}

// offsets returns the center's offsets from a vector of entries, and their squared lengths.
func (l *loop) offsets(in cursor) (offset []value, square value) {
	for axis := range l.axes {
		d := l.sub(l.param("Center", axis), vectorAt(in.column(axis)))
		offset, square = append(offset, d), l.plusProduct(square, d, d)
	}
	return offset, square
}

// parting copies near entries to the list Out.
type parting struct {
	*loop
	out          cursor
	table, count word
}

func (l *loop) newParting() parting {
	p := parting{l, l.newCursor(false), l.word(), l.word()}
	l.rewind(p.out, "Out", 0)
	l.packTable(p.table)
	return p
}

// keep copies the ids of the near entries, and so many of their axes.
func (p parting) keep(in cursor, near value, axes int) {
	var columns []value
	var to []address
	for _, column := range append([]int{0, 1, 2}[:axes], idColumn) {
		columns, to = append(columns, vectorAt(in.column(column))), append(to, p.out.column(column))
	}
	p.pack(near, columns, to, p.table, p.count)
	p.advance(p.out, 0, p.count)
}

func (l *loop) fold(groups bool) {
	copied := 0
	if !groups {
		soon := l.integer("Soon")
		for line := range 4 * l.axes {
			l.prefetch(address{base: soon, offset: 64 * line})
		}
		copied = l.axes
	}
	l.widen("Keep", 0)
	law, sums := l.newLaw(rough), make([]value, 4+4*l.axes)
	for i := range sums {
		if sums[i] = l.number(0); i < 5*l.axes && (groups || i != sumSpread) {
			sums[i] = l.longLived(sums[i])
		}
	}
	p := l.newParting()
	l.eachVector(groups, func(in cursor) {
		offset, square := l.offsets(in)
		var g value
		if l.alpha == anyAlpha {
			g = law.gain(square)
		}
		near := l.less(square, l.param("Keep", 0))
		r := l.without(near, l.inverseRoot(square)) // 0 for pad entries too
		if p.keep(in, near, copied); g != nil {
			g = l.only(l.less(l.number(0), r), g)
		}
		r2 := l.mul(r, r)
		if g == nil {
			g = l.mul(r2, map[int]value{3: r, 4: r2}[l.alpha])
		}
		if groups {
			l.accumulate(sums[sumSpread], l.mul(g, r2), vectorAt(in.column(spreadColumn)))
			g = l.mul(g, vectorAt(in.column(weightColumn)))
		}
		l.accumulate(sums[sumGain], g)
		g = l.mul(g, r2)
		l.accumulate(sums[sumTail], g, r)
		for axis, d := range offset {
			l.accumulate(sums[firstMoment[axis]], g, d)
		}
		g = l.mul(g, r2)
		for axis, d := range offset {
			row := l.mul(g, d)
			l.accumulate(sums[thirdMoment[axis]], row)
			for other, place := range secondMoment[axis] {
				l.accumulate(sums[place], row, offset[other])
			}
		}
	})
	l.endList(p.out, p.count)
	for first := 0; first < len(sums); first += 4 {
		l.storeTotals(sums[first:first+4], l.field("Sums", first))
	}
}

func (l *loop) sift() {
	law, sum := l.newLaw(fine), l.copyOf(l.number(0))
	p := l.newParting()
	l.eachVector(false, func(in cursor) {
		_, square := l.offsets(in)
		near := l.less(square, l.param("Keep", 0))
		l.accumulate(sum, l.without(near, l.mul(law.fineFactors(square))))
		l.bits(near, p.count) // near entries are rare here, so a branch is cheaper than copying none
		l.jumpIf(p.count, true, "parted")
		p.keep(in, near, 0)
		l.label("parted")
	})
	l.endList(p.out, p.count)
	l.storeTotal(sum)
}

func (l *loop) probe() {
	law, sum, least := l.newLaw(fine), l.copyOf(l.number(0)), l.copyOf(l.number(infinity))
	l.eachVector(false, func(in cursor) {
		_, square := l.offsets(in)
		l.apply(least, opMin, least, square)
		a, b := law.fineFactors(square)
		l.accumulate(sum, a, b)
	})
	l.storeTotal(sum)
	l.storeLeast(least, l.field("Sums", 1))
	l.storeLeast(l.sub(l.number(0), l.mul(law.fineFactors(least))), l.field("Sums", 2))
}

func (l *loop) storeTotal(sum value) {
	zero := l.number(0)
	l.storeTotals([]value{sum, zero, zero, zero}, l.field("Sums", 0))
}
