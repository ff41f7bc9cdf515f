package main

import (
	"fmt"
	"math"
)

// These loops measure a tile in float64. They fuse nothing, so that they round as the metric does.

var (
	withinSignature      = signature{"tile", "(tile *float64, x, y, z, square float64) uint64", 48}
	withinAnySignature   = signature{"tile", "(tile, from *float64, lanes uint64, square float64) uint64", 40}
	noneBetweenSignature = signature{"tile", "(tile, from *float64, lanes uint64, low, high float64) uint64", 48}
	countWithinSignature = signature{"tile", "(tile, from *float64, lanes uint64, square float64, counts *[64]int64)", 40}
)

// argument returns the address of a function's own i-th argument. All before it take 8 bytes.
func argument(i int, name string) address { return address{base: arguments, offset: 8 * i, name: name} }

// squaresFrom returns a vector of the squared distances from a point to the tile's lanes, from one on.
func (l *loop) squaresFrom(point []value, lane int) (square value) {
	for axis, at := range point {
		d := l.apply(nil, opSub64, at, vectorAt(address{base: l.args, offset: 8 * (64*axis + lane)}))
		if d = l.apply(nil, opMul64, d, d); axis > 0 {
			d = l.apply(nil, opAdd64, square, d)
		}
		square = d
	}
	return square
}

func (l *loop) within() {
	var point []value
	for axis, name := range []string{"x", "y", "z"}[:l.axes] {
		point = append(point, l.everywhere(argument(1+axis, name), 8))
	}
	inside, lanes, scratch := l.word(), l.word(), l.word()
	l.clear(inside)
	for lane := 0; lane < 64; lane += l.lanes() {
		l.stage("Lanes %d to %d: a bit for each squared distance that is at most square.", lane, lane+l.lanes()-1)
		l.bitsAtMost64(l.squaresFrom(point, lane), l.squaresFrom(point, lane+l.lanes()/2), l.everywhere(argument(4, "square"), 8), lanes, scratch)
		l.shift(lanes, lane, lanes)
		l.orShifted(lanes, 0, inside)
	}
	l.storeResult(inside, 40)
}

// eachPair takes the tile eight vectors at a time. Each starts with a result, in which step takes the squared
// distances from each of some lanes of another tile. The results from a lane on then go to finish.
func (l *loop) eachPair(start func(lane int) value, step func(result, square value), finish func(lane int, results []value)) {
	from, left, source, width := l.word(), l.word(), l.word(), l.lanes()/2
	l.loadWord(argument(1, "from"), from)
	for first := 0; first < 64; first += 8 * width {
		l.stage("Start on the lanes %d to %d.", first, first+8*width-1)
		results := each(make([]value, 8), func(i int, _ value) value { return l.copyOf(start(first + i*width)) })
		l.loadWord(argument(2, "lanes"), left)
		label := fmt.Sprint("sources", first)
		l.repeat(label, func() {
			l.stage("Measure them from the next source.")
			l.takeLowest(left, source)
			point := each(make([]value, l.axes), func(axis int, _ value) value {
				return l.copyOf(&valueInfo{home: &home{at: address{base: from, index: source, scale: 8, offset: 8 * 64 * axis}, element: 8}})
			})
			for i, result := range results {
				step(result, l.squaresFrom(point, first+i*width))
			}
			l.jumpIf(left, false, label)
		})
		finish(first, results)
	}
}

// lanesAtMost returns the lanes whose result from eachPair is at most the limit, which follows the lanes among the arguments.
func (l *loop) lanesAtMost(start value, step func(result, square value), limit string, resultAt int) {
	inside, lanes, scratch := l.word(), l.word(), l.word()
	l.clear(inside)
	l.eachPair(func(int) value { return start }, step, func(first int, results []value) {
		l.stage("A bit for each result that is at most %s.", limit)
		for i := 0; i < len(results); i += 2 {
			l.bitsAtMost64(results[i], results[i+1], l.everywhere(argument(3, limit), 8), lanes, scratch)
			l.shift(lanes, first+i*l.lanes()/2, lanes)
			l.orShifted(lanes, 0, inside)
		}
	})
	l.storeResult(inside, resultAt)
}

func (l *loop) withinAny() {
	l.lanesAtMost(constant64(math.Float64bits(math.Inf(1))), func(least, square value) { l.apply(least, opMin64, least, square) }, "square", 32)
}

func (l *loop) noneBetween() {
	high := l.everywhere(argument(4, "high"), 8)
	l.lanesAtMost(constant64(0), func(most, square value) { l.applyWhere64(most, opMax64, most, square, square, high) }, "low", 40)
}

func (l *loop) countWithin() {
	counts, most, one := l.word(), l.everywhere(argument(3, "square"), 8), constant64(1)
	l.loadWord(argument(4, "counts"), counts)
	l.eachPair(
		func(lane int) value { return vectorAt(address{base: counts, offset: 8 * lane}) },
		func(count, square value) { l.applyWhere64(count, opAddInt64, count, one, square, most) },
		func(first int, results []value) {
			l.stage("Store the counts.")
			for i, count := range results {
				l.store(count, address{base: counts, offset: 8 * (first + i*l.lanes()/2)})
			}
		})
}
