package main

import "go/types"

// The columns of a list that follow its three axes.
const (
	idColumn = 3 + iota
	weaknessColumn
	weightColumn
	_ // the spread, at thirdHigh
	ovalColumn
)

// cursor points into the columns of a list: three from low on, and the others from high on. Unless
// those of groups are used, high is their distance instead, which saves moving it.
type cursor struct {
	low, high, stride word
	groups            bool
}

// listField returns the address of a field of one of the lists among the arguments.
func (l *loop) listField(list, name string, scratch word) address {
	at, pointer := member(l.args, l.argType, list, 0)
	l.loadWord(at, scratch)
	at, _ = member(scratch, pointer.(*types.Pointer).Elem(), name, 0)
	return at
}

func (l *loop) newCursor(groups bool) cursor { return cursor{l.word(), l.word(), l.word(), groups} }

// rewind points a cursor at a list's start, and loads its length unless that is no word.
func (l *loop) rewind(c cursor, list string, length word) {
	l.loadWord(l.listField(list, "Stride", c.low), c.stride)
	if length != 0 {
		l.loadWord(l.listField(list, "Len", length), length)
	}
	l.loadWord(l.listField(list, "Data", c.low), c.low)
	l.pointHigh(c)
}

func (l *loop) pointHigh(c cursor) {
	if l.point(c.high, address{base: c.stride, index: c.stride, scale: 2}); c.groups {
		l.point(c.high, address{base: c.high, index: c.low, scale: 1})
	}
}

func (c cursor) column(i int) address {
	at := address{base: c.low}
	switch {
	case i == idColumn && !c.groups:
		return address{base: c.low, index: c.high, scale: 1}
	case i >= idColumn && c.groups:
		at.base, i = c.high, i-idColumn
	}
	if i > 0 {
		at.index, at.scale = c.stride, i
	}
	return at
}

// thirdHigh returns the address of the third column after high, which no instruction can scale the stride to.
func (l *loop) thirdHigh(c cursor, scratch word) address {
	l.point(scratch, address{base: c.high, index: c.stride, scale: 2})
	return address{base: scratch, index: c.stride, scale: 1}
}

// advance moves a cursor on by some entries, and by as many as a word holds, if any.
func (l *loop) advance(c cursor, entries int, more word) {
	if l.point(c.low, address{base: c.low, index: more, scale: 4, offset: 4 * entries}); c.groups {
		l.point(c.high, address{base: c.high, index: more, scale: 4, offset: 4 * entries})
	}
}

// eachVector runs body on each vector of the list In. An empty list is one vector of pad entries.
func (l *loop) eachVector(groups bool, body func(in cursor)) {
	l.stage("Point at the list In.")
	in, left := l.newCursor(groups), l.word()
	l.rewind(in, "In", left)
	l.repeat("entries", func() {
		body(in)
		l.stage("Next vector of entries.")
		l.advance(in, l.lanes(), 0)
		l.countDown(left, l.lanes(), "entries")
	})
}

// endList pads the list Out at the cursor, and sets its length.
func (l *loop) endList(out cursor, scratch word) {
	l.stage("Pad the list Out, and set its length.")
	for axis := range l.axes {
		l.store(l.number([]float32{0, 0x1p100, 0}[axis]), out.column(axis))
	}
	if l.kind != plain {
		l.store(l.number(1), out.column(weaknessColumn))
	}
	l.loadWord(l.listField("Out", "Data", scratch), scratch)
	l.subtract(out.low, scratch)
	l.shift(out.low, -2, out.low)
	l.storeWord(out.low, l.listField("Out", "Len", scratch))
}

func (l *loop) locate(groups bool) {
	out, from, run, runs, left := l.newCursor(groups), l.newCursor(groups), l.integer("Runs"), l.integer("RunCount"), l.word()
	l.loadWord(l.field("Stride", 0), from.stride)
	l.rewind(out, "Out", left)
	l.advance(out, 0, left)
	iota := make([]uint32, l.lanes())
	for i := range iota {
		iota[i] = uint32(i)
	}
	// column rounds a vector's worth of one column to float32, after a step in float64.
	column := func(at address, step func(value) value) value {
		return l.narrow(step(vectorAt(at)), step(vectorAt(at.plus(4*l.lanes()))))
	}
	scratch := l.word()
	scaled := func(x value) value { return l.apply(nil, opMul64, x, l.param("Scale", 0)) }
	same := func(x value) value { return x }
	l.repeat("runs", func() {
		l.stage("Point at a run of senders.")
		l.loadWord(l.field("Columns", 0), from.low)
		l.loadWord(address{base: run}, left)
		l.point(from.low, address{base: from.low, index: left, scale: 8})
		ids := l.apply(nil, opAddInt, scalarAt(address{base: run}), constant(iota...))
		l.loadWord(address{base: run, offset: 8}, left)
		l.repeat("entries", func() {
			for axis := range l.axes {
				l.stage("Round (%c − Origin)·Scale to float32.", "xyz"[axis])
				l.store(column(from.column(axis), func(x value) value {
					return scaled(l.apply(nil, opSub64, l.nearestImage(x, axis), l.param("Origin", axis)))
				}), out.column(axis))
			}
			l.stage("Copy the other columns, and the ids.")
			if groups || l.kind != plain {
				l.pointHigh(from)
			}
			if l.kind != plain {
				l.store(column(from.column(3), same), out.column(weaknessColumn))
			}
			if groups {
				l.store(column(from.column(4), same), out.column(weightColumn))
				root := column(from.column(5), scaled)
				l.store(l.mul(root, root), l.thirdHigh(out, scratch))
				l.store(column(l.thirdHigh(from, scratch), same), out.column(ovalColumn))
			}
			l.store(ids, out.column(idColumn))
			l.apply(ids, opAddInt, ids, l.pattern(uint32(l.lanes())))
			l.stage("Next vector of the run.")
			l.point(from.low, address{base: from.low, offset: 8 * l.lanes()})
			l.advance(out, l.lanes(), 0)
			l.countDown(left, l.lanes(), "entries")
		})
		l.stage("Next run.")
		l.advance(out, 0, left) // back over what lay beyond the run
		l.point(run, address{base: run, offset: 16})
		l.countDown(runs, 1, "runs")
	})
	l.stage("Pad entries have no weight and no spread.")
	if groups {
		l.store(l.number(0), out.column(weightColumn))
		l.store(l.number(0), l.thirdHigh(out, scratch))
		l.store(l.number(0), out.column(ovalColumn))
	}
	l.endList(out, left)
}

func (l *loop) nearestImage(x value, axis int) value {
	if l.kind != wrapped {
		return x
	}
	x = l.copyOf(x)
	x = l.applyWhere64(nil, opAdd64, x, l.param("Up", axis), x, l.param("Low", axis))
	return l.applyWhere64(nil, opAdd64, x, l.param("Down", axis), l.param("High", axis), x)
}
