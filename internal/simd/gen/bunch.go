package main

// These are package simd's, whose BunchArgs says what each step is for.
const bunchLanes, bunchRadius, bunchStrength, bunchWeight, bunchQuartic, bunchSide, bunchTerms = 16, 3, 4, 5, 6, 7, 8

func (l *loop) bunch() {
	l.stage("Clear the sums, and start at the first lane.")
	zero, one, size := l.number(0), l.number(1), l.param("Size", 0)
	values, errors, minusWorst := l.longLived(zero), l.longLived(zero), l.copyOf(zero)
	columns, lane, left, whole, scratch := l.integer("Columns"), l.word(), l.word(), l.word(), l.word()
	l.clear(lane)
	l.clear(whole)
	l.point(left, address{base: lane, offset: bunchLanes})
	column := func(i int) value {
		return vectorAt(address{base: columns, index: lane, scale: 4, offset: 4 * bunchLanes * i})
	}
	larger := func(a, b value) value { return l.apply(nil, opMax, a, b) }
	l.repeat("groups", func() {
		l.stage("The shortest offsets s, their squared lengths, and how far the groups reach across the seams.")
		radius, side := l.mul(column(bunchRadius), size), l.mul(column(bunchSide), size)
		var s []value
		var square, across value
		for axis := range l.axes {
			period, d := l.param("Period", axis), l.sub(l.param("Center", axis), l.mul(column(axis), size))
			straight := l.abs(d)
			d = l.sub(d, l.only(l.less(l.sub(period, straight), straight), l.splice(d, l.pattern(1<<31), period)))
			e := l.positivePart(l.add(l.add(l.abs(d), side), l.param("Overhang", axis)))
			s, square, across = append(s, d), l.plusProduct(square, d, d), l.plusProduct(across, e, l.fma(nil, period, l.number(2), e))
		}
		l.stage("The gains g, and r² after a Newton step.")
		g, r := l.mul(l.mul(l.sharpFactors(square)), column(bunchWeight)), l.inverseRoot(square)
		r2 := l.mul(r, r)
		r2 = l.mul(r2, l.sub(l.number(2), l.mul(square, r2)))

		l.stage("The errors.")
		t, ratio := l.mul(radius, r), l.mul(r, size)
		seam := l.mul(l.mul(across, r2), l.fma(nil, t, l.param("Seam", 1), l.param("Seam", 0)))
		bound := l.fma(nil, ratio, l.param("Error", 0), l.fma(nil, t, l.param("Error", 1), seam))
		ratio = l.mul(ratio, ratio)
		quartic := l.mul(l.mul(column(bunchQuartic), ratio), ratio)
		bound = l.mul(g, l.fma(nil, quartic, l.fma(nil, t, l.param("Error", 3), l.param("Error", 2)), bound))

		l.stage("Mark the groups that are taken whole, and add their errors.")
		reach := l.add(radius, larger(l.mul(column(bunchStrength), l.param("Weighted", 0)), l.param("Plain", 0)))
		reach = larger(reach, l.mul(radius, l.param("Apart", 0)))
		taken := l.less(l.mul(reach, reach), l.only(l.less(bound, l.param("Limit", 0)), square))
		l.bits(taken, scratch)
		l.orShifted(scratch, lane, whole)
		bound = l.only(taken, bound)
		l.accumulate(errors, bound)
		l.apply(minusWorst, opMin, minusWorst, l.sub(zero, bound))

		l.stage("Add their values.")
		r2 = l.mul(r2, size)
		u, next, sum := each(s, func(_ int, d value) value { return l.mul(d, r2) }), bunchTerms, seam
		for i := range u {
			var row value
			for j := range i + 1 {
				inner := column(next)
				for k := range j + 1 {
					inner = l.fma(nil, u[k], column(next+1+k), inner)
				}
				row, next = l.plusProduct(row, u[j], inner), next+j+2
			}
			sum = l.fma(nil, u[i], row, sum)
		}
		l.accumulate(values, l.only(taken, l.mul(g, l.add(sum, one))))
		l.stage("Next vector of groups.")
		l.point(lane, address{base: lane, offset: l.lanes()})
		l.countDown(left, l.lanes(), "groups")
	})
	l.stage("Reduce the lanes.")
	l.storeWord(whole, l.field("Whole", 0))
	l.storeTotals([]value{values, errors, zero, zero}, l.field("Sums", 0))
	l.storeLeast(minusWorst, l.field("MinusWorst", 0))
}
