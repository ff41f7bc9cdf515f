package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// listeners is one vector of a tile's listeners.
type listeners struct {
	offset                []vector
	nearest, sender, rest vector // nearest is a squared distance
}

// verdictParams is the rest of NearArgs, ready as operands.
type verdictParams struct {
	noise, beta, floor, exponent Op
	blur, far, bound             []Op
}

// vectorsAtOnce is how many vectors of listeners share the loads of one sender.
func (e *emitter) vectorsAtOnce() int {
	switch {
	case e.wide():
		return 4
	case e.axes == 2 && e.alpha != anyAlpha:
		return 2
	}
	return 1
}

func (e *emitter) near() string {
	name := e.beginWithArgs(e.stem("near"), "NearArgs", "")
	v, spread := e.view(), e.param("Spread", 0)
	p := verdictParams{
		noise: e.param("Noise", 0), beta: e.param("Beta", 0), floor: e.param("Floor", 0), exponent: v.exponent,
		blur: e.params("Blur", 2), far: e.params("Far", []int{2: 6, 3: 10}[e.axes]), bound: e.params("Error", 2+e.axes),
	}
	width := e.vectorsAtOnce() * e.lanes
	tile, lane, sure, positive := e.integer("Tile"), e.GP64(), e.GP64(), e.GP64()
	for _, r := range []reg.GPVirtual{lane, sure, positive} {
		e.XORL(r.As32(), r.As32())
	}
	e.Label("listeners")
	if width < 64 {
		wanted := e.GP64()
		e.SHRXQ(lane, e.field("Listeners", 0), wanted)
		e.SHLQ(U8(64-width), wanted)
		e.JZ(LabelRef("next"))
	}
	group := make([]listeners, e.vectorsAtOnce())
	for i := range group {
		for axis := range e.axes {
			x := e.load(Mem{Base: tile, Index: lane, Scale: 4, Disp: 4 * (64*axis + i*e.lanes)})
			e.do(x86.VMULPS, spread, x, x)
			group[i].offset = append(group[i].offset, x)
		}
	}
	e.sumSenders(group, v)
	for i, l := range group {
		result := func(field string) Mem { return e.field(field, i*e.lanes).Idx(lane, 4) }
		isSure, isPositive := e.verdicts(l, p, result)
		for _, pair := range [][2]reg.GPVirtual{{isSure, sure}, {isPositive, positive}} {
			e.SHLQ(U8(i*e.lanes), pair[0])
			e.SHLXQ(lane, pair[0], pair[0])
			e.ORQ(pair[0], pair[1])
		}
	}
	if width < 64 {
		e.Label("next")
		e.ADDQ(U8(width), lane)
		e.CMPQ(lane, U8(64))
		e.JL(LabelRef("listeners"))
	}
	e.MOVQ(sure, e.field("Sure", 0))
	e.MOVQ(positive, e.field("Positive", 0))
	e.end()
	return name
}

// sumSenders finds each listener's nearest sender and sums the others' gains. The nearest never
// enters the sum, so nothing cancels however strong it is.
func (e *emitter) sumSenders(group []listeners, v view) {
	in, left := e.cursor("List", "Stride"), e.integer("Len")
	eachSquare := func(body func(l *listeners, square vector)) {
		var sender []vector
		for axis := range e.axes {
			x, scale := e.broadcast(in.column(axis)), e.load(v.scale)
			e.do(x86.VFMSUB213PS, v.center[axis], scale, x)
			e.release(scale)
			sender = append(sender, x)
		}
		for i := range group {
			square := e.fresh(x86.VSUBPS, group[i].offset[0], sender[0])
			e.VMULPS(square, square, square)
			for axis := 1; axis < e.axes; axis++ {
				d := e.fresh(x86.VSUBPS, group[i].offset[axis], sender[axis])
				e.VFMADD231PS(d, d, square)
				e.release(d)
			}
			body(&group[i], square)
		}
		e.release(sender...)
	}
	eachSquare(func(l *listeners, square vector) {
		l.nearest, l.sender, l.rest = square, e.broadcast(in.column(slotColumn)), e.zero()
	})
	e.DECQ(left)
	e.JZ(LabelRef("summed"))
	e.Label("senders")
	e.ADDQ(U8(4), in.at)
	eachSquare(func(l *listeners, square vector) {
		nearer := e.compare(square, less, l.nearest)
		if e.wide() {
			e.VBROADCASTSS(in.column(slotColumn), nearer, l.sender)
		} else {
			slot := e.broadcast(in.column(slotColumn))
			e.replace(nearer, slot, l.sender)
			e.release(slot)
		}
		e.releaseMask(nearer)
		farther := e.fresh(x86.VMAXPS, square, l.nearest)
		e.VMINPS(square, l.nearest, l.nearest)
		e.release(square)
		e.addGain(farther, l.rest, v.exponent)
		e.release(farther)
	})
	e.DECQ(left)
	e.JNZ(LabelRef("senders"))
	e.Label("summed")
}

// verdicts stores one vector's results, frees its registers and returns its two masks.
func (e *emitter) verdicts(l listeners, p verdictParams, result func(string) Mem) (sure, positive reg.GPVirtual) {
	e.VMOVUPS(l.sender, result("Sender"))
	e.release(l.sender)

	tolerance, blur := e.inverse(l.nearest), e.load(p.blur[1])
	e.do(x86.VFMADD213PS, p.blur[0], blur, tolerance)
	e.release(blur)
	tooClose, unbounded := e.compare(l.nearest, less, p.floor), e.load(e.constant(infinity))
	e.replace(tooClose, unbounded, tolerance)
	e.releaseMask(tooClose)
	e.release(unbounded)

	margin := e.zero()
	e.addGain(l.nearest, margin, p.exponent)
	e.do(x86.VMULPS, p.beta, l.rest, l.rest)
	e.VADDPS(margin, l.rest, l.nearest)
	e.VMULPS(l.nearest, tolerance, tolerance)
	e.do(x86.VSUBPS, p.noise, margin, margin)
	e.VSUBPS(l.rest, margin, margin)
	e.release(l.nearest, l.rest)
	e.VMOVUPS(margin, result("Margin"))
	e.VMOVUPS(tolerance, result("Tolerance"))

	// Row i holds the coefficients that multiply axis i: of 1, then of each axis up to i.
	far := [][]int{{1, 3}, {2, 4, 5}, {6, 7, 8, 9}}
	field, bound := e.load(p.far[0]), e.load(p.bound[0])
	for axis, x := range l.offset {
		row := e.load(p.far[far[axis][0]])
		for other, place := range far[axis][1:] {
			e.do(x86.VFMADD231PS, p.far[place], l.offset[other], row)
		}
		e.VFMADD231PS(row, x, field)
		e.release(row)
		row = e.load(p.bound[2+axis])
		e.do(x86.VFMADD231PS, p.bound[1], x, row)
		e.VFMADD231PS(row, x, bound)
		e.release(row)
	}
	e.do(x86.VFNMADD231PS, p.beta, field, margin)
	e.do(x86.VFMADD231PS, p.beta, bound, tolerance)
	e.release(append(l.offset, field, bound)...)

	m := e.compare(margin, greater, e.constant(0))
	positive = e.bits(m)
	e.releaseMask(m)
	e.do(x86.VANDPS, e.pattern(1<<31-1), margin, margin)
	m = e.compare(margin, greater, tolerance)
	sure = e.bits(m)
	e.releaseMask(m)
	e.release(margin, tolerance)
	return sure, positive
}
