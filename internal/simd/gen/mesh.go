package main

import (
	"bytes"
	"fmt"
	"go/types"
)

// describeMesh writes the loops of package meshloop.
func (f *file) describeMesh(table *bytes.Buffer) {
	f.axes = 2
	fmt.Fprintf(table, "%q: {Filter: %s, Decide: %s, Lanes: %d},\n", bytes.ToLower([]byte(f.target.shape().name)),
		f.function("filter", "FilterArgs", (*loop).filter), f.function("decide", "DecideArgs", (*loop).decideBlocks), max(8, f.target.shape().lanes))
}

// records walks an array of structs.
type records struct {
	*loop
	at   word
	kind types.Type
}

// newRecords starts at the pointer in a field of the struct at base.
func (l *loop) newRecords(base word, in types.Type, name string) records {
	at, pointer := member(base, in, name, 0)
	r := records{l, l.word(), pointer.(*types.Pointer).Elem()}
	l.loadWord(at, r.at)
	return r
}

func (r records) address(name string, i int) address {
	at, _ := member(r.at, r.kind, name, i)
	return at
}

func (r records) scalar(name string, i int) value { return r.copyOf(scalarAt(r.address(name, i))) }

func (r records) skip(n int) {
	r.point(r.at, address{base: r.at, offset: n * int(types.SizesFor("gc", "amd64").Sizeof(r.kind))})
}

func (l *loop) filter() {
	const width = 8
	in, out := l.newRecords(l.args, l.argType, "In"), l.newRecords(l.args, l.argType, "Out")
	left, tapsLeft, offset := l.integer("Len"), l.word(), l.word()
	l.repeat("nodes", func() {
		l.stage("Clear the sums of the next nodes.")
		sums := each(make([]value, width), func(int, value) value { return l.copyOf(l.number(0)) })
		tap := l.newRecords(l.args, l.argType, "Taps")
		l.loadWord(l.field("TapCount", 0), tapsLeft)
		l.repeat("taps", func() {
			l.stage("Add one tap's terms.")
			l.loadWord(tap.address("Offset", 0), offset)
			l.point(offset, address{base: in.at, index: offset, scale: 4})
			weight := tap.scalar("Weight", 0)
			for i, sum := range sums {
				l.accumulate(sum, weight, vectorAt(address{base: offset, offset: 4 * i * l.lanes()}))
			}
			tap.skip(1)
			l.countDown(tapsLeft, 1, "taps")
		})
		l.stage("Store the sums, and go on to the next nodes.")
		for i, sum := range sums {
			l.store(sum, address{base: out.at, offset: 4 * i * l.lanes()})
		}
		in.skip(width * l.lanes())
		out.skip(width * l.lanes())
		l.countDown(left, width*l.lanes(), "nodes")
	})
}

func (l *loop) decideBlocks() {
	block, places, heard := l.newRecords(l.args, l.argType, "Blocks"), l.newRecords(l.args, l.argType, "Places"), l.newRecords(l.args, l.argType, "Heard")
	left, stride, row, sendersLeft := l.integer("BlockCount"), l.integer("Stride"), l.word(), l.word()
	size := 2 * max(8, l.lanes())
	vectors := make([]value, size/l.lanes())
	place := func(axis, i int) value {
		return vectorAt(address{base: places.at, offset: 4 * (axis*size + i*l.lanes())})
	}
	l.repeat("blocks", func() {
		totals := each(vectors, func(i int, _ value) value {
			l.stage("Vector %d: the mesh's value at the listeners' places.", i)
			half := 2 * i / len(vectors)
			l.loadWord(block.address("Nodes", half), row)
			u := l.sub(place(0, i), block.scalar("Middle", half))
			return l.interpolate(block.scalar("Base", 0), u, l.copyOf(place(1, i)), row, stride)
		})
		l.stage("Start on the block's senders.")
		nearest := each(vectors, func(int, value) value { return l.copyOf(l.param("Edge", 0)) })
		names := each(vectors, func(int, value) value { return l.copyOf(l.number(0)) })
		sender := l.newRecords(block.at, block.kind, "Senders")
		l.loadWord(block.address("SenderCount", 0), sendersLeft)
		l.jumpIf(sendersLeft, true, "verdicts")
		l.repeat("senders", func() {
			l.stage("Squared distances from one sender, but at most Edge.")
			x, y := sender.scalar("X", 0), sender.scalar("Y", 0)
			squares := each(vectors, func(i int, _ value) value {
				dx, dy := l.sub(x, place(0, i)), l.sub(y, place(1, i))
				return l.apply(nil, opMin, l.fma(nil, dy, dy, l.mul(dx, dx)), l.param("Edge", 0))
			})
			l.stage("Keep the nearest, and add the gain with its smoothing.")
			name := sender.scalar("Name", 0)
			for i, square := range squares {
				nearer := l.less(square, nearest[i])
				l.apply(names[i], opAddInt, l.only(nearer, name), l.without(nearer, names[i]))
				l.apply(nearest[i], opMin, nearest[i], square)
				r := l.inverseRoot(square)
				l.accumulate(totals[i], square, l.fma(nil, square, l.param("Smooth", 1), l.param("Smooth", 0)))
				l.accumulate(totals[i], l.mul(r, r), r)
			}
			l.stage("Next sender.")
			sender.skip(1)
			l.countDown(sendersLeft, 1, "senders")
		})
		l.stage("The nearest is heard if its gain is over half of the total.")
		l.label("verdicts")
		for i, square := range nearest {
			r := l.inverseRoot(square)
			rest := l.mul(l.sub(totals[i], l.mul(l.mul(r, r), r)), square)
			hears := l.less(l.mul(l.mul(rest, rest), square), l.number(1))
			l.store(l.apply(nil, opSubInt, l.only(hears, names[i]), l.pattern(1)), address{base: heard.at, offset: 4 * i * l.lanes()})
		}
		l.stage("Next block.")
		block.skip(1)
		places.skip(2 * size)
		heard.skip(size)
		l.countDown(left, 1, "blocks")
	})
}

// interpolate adds the nodes of four rows and five columns to a sum, each times 36 B-splines' product.
func (l *loop) interpolate(sum, u, t value, row, stride word) value {
	cube := func(v value) value { return l.mul(l.mul(v, v), v) }
	// The spline within one cell of its peak, from the square and the cube of the distance.
	inner := func(square, cube value) value {
		return l.fma(nil, cube, l.number(3), l.fma(nil, square, l.number(-6), l.number(4)))
	}
	square := l.mul(u, u)
	signed := l.mul(square, u)
	last := l.positivePart(signed)
	first := l.sub(last, signed)
	columns := []value{
		first, l.fma(nil, first, l.number(-4), cube(l.sub(l.number(1), u))), inner(square, l.add(first, last)),
		l.fma(nil, last, l.number(-4), cube(l.add(u, l.number(1)))), last,
	}
	var outer, middle [2]value
	for i, v := range []value{t, l.sub(l.number(1), t)} {
		square := l.mul(v, v)
		outer[i] = l.mul(square, v)
		middle[i] = inner(square, outer[i])
	}
	for _, weight := range []value{outer[1], middle[0], middle[1], outer[0]} {
		var line value
		for i, column := range columns {
			line = l.plusProduct(line, column, scalarAt(address{base: row, offset: 4 * i}))
		}
		sum = l.fma(nil, line, weight, sum)
		l.point(row, address{base: row, index: stride, scale: 4})
	}
	return sum
}
