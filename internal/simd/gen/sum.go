package main

import (
	"bytes"
	"fmt"
	"strings"
)

const sumPoints = 64 // Most in package sumloop

// describeSums writes the loops of package sumloop.
func (f *file) describeSums(table *bytes.Buffer) {
	for f.axes = 2; f.axes <= 3; f.axes++ {
		for _, f.alpha = range []int{3, 4, anyAlpha} {
			far := f.function("far"+powerNames[f.alpha], "Args", (*loop).sumFar)
			for _, metric := range []string{"Euclidean", "Torus", "Manhattan", "Chebyshev"} {
				if metric == "Manhattan" {
					far = "nil"
				}
				near := f.function("near"+metric+powerNames[f.alpha], "Args", func(l *loop) { l.sumNear(metric) })
				fmt.Fprintf(table, "{%q, %q, %d, %d}: {Near: %s, Far: %s},\n", strings.ToLower(f.target.shape().name), strings.ToLower(metric), f.axes, f.alpha, near, far)
			}
		}
	}
}

// pointVector is the place of the vector of points that a sum is at.
type pointVector struct {
	*loop
	lane word
}

// of returns the vector's part of an array among the arguments, from some entry on.
func (v pointVector) of(name string, first, bytes int) address {
	at := v.field(name, first)
	at.index, at.scale = v.lane, bytes
	return at
}

// coordinates returns the two vectors of float64 along an axis.
func (v pointVector) coordinates(axis int) []value {
	return []value{vectorAt(v.of("Points", axis*sumPoints, 8)), vectorAt(v.of("Points", axis*sumPoints+v.lanes()/2, 8))}
}

// eachPointVector stores the sum that a body returns for each vector of points.
func (l *loop) eachPointVector(body func(pointVector) value) {
	v, left := pointVector{l, l.word()}, l.integer("Len")
	l.clear(v.lane)
	l.repeat("points", func() {
		l.stage("Start on a vector of points.")
		sum := body(v)
		l.stage("Store the sums, and go on to the next points.")
		l.store(sum, v.of("Sums", 0, 4))
		l.point(v.lane, address{base: v.lane, offset: l.lanes()})
		l.countDown(left, l.lanes(), "points")
	})
}

// eachSummand describes the loop over the senders, whose body gets one.
func (l *loop) eachSummand(body func(sender records)) {
	sender, left := l.newRecords(l.args, l.argType, "Senders"), l.integer("Count")
	l.repeat("senders", func() {
		l.stage("The scaled squares of the distances from one sender.")
		body(sender)
		l.stage("Next sender.")
		sender.skip(1)
		l.countDown(left, 1, "senders")
	})
}

func (l *loop) sumFar() {
	law := l.newLaw(fine)
	l.eachPointVector(func(v pointVector) value {
		offsets := each(make([]value, l.axes), func(axis int, _ value) value {
			halves := each(v.coordinates(axis), func(_ int, half value) value { return l.apply(nil, opSub64, half, l.param("Origin", axis)) })
			return l.narrow(halves[0], halves[1])
		})
		sum := l.copyOf(l.number(0))
		l.eachSummand(func(sender records) {
			var square value
			for axis, offset := range offsets {
				d := l.sub(sender.scalar("Offset", axis), offset)
				square = l.plusProduct(square, d, d)
			}
			square = l.mul(square, l.param("Scale", 0))
			l.stage("Add its terms.")
			a, b := law.fineFactors(square)
			l.accumulate(sum, l.mul(a, sender.scalar("Weight", 0)), b)
		})
		return sum
	})
}

func (l *loop) sumNear(metric string) {
	law := l.newLaw(fine)
	l.eachPointVector(func(v pointVector) value {
		sum, least, number := l.copyOf(l.number(0)), l.copyOf(l.number(infinity)), l.copyOf(l.number(0))
		place := l.newRecords(l.args, l.argType, "Places")
		l.eachSummand(func(sender records) {
			square := l.mul(v.squareFrom(place.at, metric), l.param("Scale", 0))
			place.skip(1)
			l.stage("Where it is to be left out, it is endlessly far.")
			l.apply(number, opAdd, number, l.number(1))
			apart := l.mul(l.sub(number, vectorAt(v.of("Skip", 0, 4))), l.sub(number, vectorAt(v.of("Skip", sumPoints, 4))))
			square = l.apply(nil, opMax, square, l.only(l.less(l.abs(apart), l.number(1)), l.number(infinity)))
			l.apply(least, opMin, least, square)
			l.stage("Add its terms, times 1 + Fade·sum.")
			a, b := law.fineFactors(square)
			term := l.mul(l.mul(a, sender.scalar("Weight", 0)), b)
			l.accumulate(sum, term, l.fma(nil, vectorAt(v.of("Fade", 0, 4)), sum, l.number(1)))
		})
		l.store(least, v.of("Least", 0, 4))
		return sum
	})
}

// squareFrom returns the squared distances from a sender to the points.
func (v pointVector) squareFrom(sender word, metric string) value {
	l := v.loop
	var squares [2]value
	var length value
	for axis := range l.axes {
		at := l.copyOf(&valueInfo{home: &home{at: address{base: sender, offset: 8 * axis}, element: 8}})
		differences := each(v.coordinates(axis), func(_ int, point value) value { return l.apply(nil, opSub64, at, point) })
		if op, ok := map[string]operation{"Manhattan": opAdd, "Chebyshev": opMax}[metric]; ok {
			if d := l.abs(l.narrow(differences[0], differences[1])); axis == 0 {
				length = d
			} else {
				length = l.apply(nil, op, length, d)
			}
			continue
		}
		for half, d := range differences {
			if metric == "Torus" {
				d = l.apply(nil, opAnd, d, constant(1<<32-1, 1<<31-1))
				d = l.apply(nil, opMin64, d, l.apply(nil, opSub64, l.param("Period", axis), d))
			}
			if d = l.apply(nil, opMul64, d, d); axis > 0 {
				d = l.apply(nil, opAdd64, squares[half], d)
			}
			squares[half] = d
		}
	}
	if length != nil {
		return l.mul(length, length)
	}
	return l.narrow(squares[0], squares[1])
}
