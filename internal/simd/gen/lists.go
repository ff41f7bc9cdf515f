package main

import (
	"math"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

const slotColumn = 3

// cursor points into the four columns of a list.
type cursor struct{ at, stride, triple reg.GPVirtual }

func (e *emitter) cursor(list, stride string) cursor {
	c := cursor{e.integer(list), e.integer(stride), e.GP64()}
	e.LEAQ(Mem{Base: c.stride, Index: c.stride, Scale: 2}, c.triple)
	return c
}

func (c cursor) column(i int) Mem {
	return []Mem{
		{Base: c.at}, {Base: c.at, Index: c.stride, Scale: 1},
		{Base: c.at, Index: c.stride, Scale: 2}, {Base: c.at, Index: c.triple, Scale: 1},
	}[i]
}

// eachVector runs body on each vector of senders. An empty list is one vector of pad entries.
func (e *emitter) eachVector(body func(in cursor)) {
	in, left := e.cursor("List", "Stride"), e.integer("Len")
	e.Label("senders")
	body(in)
	e.ADDQ(U8(4*e.lanes), in.at)
	e.SUBQ(U8(e.lanes), left)
	e.JG(LabelRef("senders"))
}

// view is a View's numbers, ready as operands.
type view struct {
	center                []Op
	scale, keep, exponent Op
}

func (e *emitter) view() view {
	v := view{center: e.params("Center", e.axes), scale: e.param("Scale", 0), keep: e.param("Keep", 0)}
	if e.alpha == anyAlpha {
		v.exponent = e.param("Exponent", 0)
	}
	return v
}

// offsets returns where a vector of senders is seen. Fold and ring share it, so that they agree to
// the bit on who is far.
func (e *emitter) offsets(in cursor, v view) (offset []vector, square vector) {
	for axis := range e.axes {
		d := e.load(v.scale)
		x := e.load(in.column(axis))
		e.do(x86.VFMSUB213PS, v.center[axis], x, d)
		e.release(x)
		offset = append(offset, d)
	}
	return offset, e.squaredLength(offset)
}

func (e *emitter) squaredLength(offset []vector) vector {
	square := e.fresh(x86.VMULPS, offset[0], offset[0])
	for _, d := range offset[1:] {
		e.VFMADD231PS(d, d, square)
	}
	return square
}

var infinity = float32(math.Inf(1))

func (e *emitter) gap() string {
	name := e.beginWithArgs("gap", "GapArgs", "float32")
	least, zero := e.load(e.constant(infinity)), e.zero()
	var center, half []vector
	for axis := range e.axes {
		center, half = append(center, e.broadcast(e.field("Center", axis))), append(half, e.broadcast(e.field("Half", axis)))
	}
	e.eachVector(func(in cursor) {
		var outside []vector
		for axis := range e.axes {
			d := e.fresh(x86.VSUBPS, in.column(axis), center[axis])
			e.do(x86.VANDPS, e.pattern(1<<31-1), d, d)
			e.VSUBPS(half[axis], d, d)
			e.VMAXPS(zero, d, d)
			outside = append(outside, d)
		}
		square := e.squaredLength(outside)
		e.VMINPS(square, least, least)
		e.release(square)
	})
	e.returnReduced(x86.VMINPS, least)
	return name
}

func (e *emitter) returnReduced(op instruction, v vector) {
	e.reduce(op, v)
	e.VMOVSS(v.AsX(), must(e.ReturnIndex(0).Resolve()).Addr)
	e.end()
}

func (e *emitter) ring() string {
	name := e.beginWithArgs(e.stem("ring"), "RingArgs", "float32")
	sum := e.zero()
	v, at := e.view(), e.params("At", e.axes)
	e.eachVector(func(in cursor) {
		offset, square := e.offsets(in, v)
		far := e.compare(square, atLeast, v.keep)
		e.narrow(far, square, less, e.constant(infinity))
		e.release(square)
		for axis, d := range offset {
			e.do(x86.VSUBPS, at[axis], d, d)
		}
		square = e.squaredLength(offset)
		if e.alpha == anyAlpha {
			e.power(square, v.exponent)
			e.keep(far, square)
			e.VADDPS(square, sum, sum)
			return
		}
		// One Newton step: r + r/2·(1 − square·r²).
		r := e.inverse(square)
		e.VMULPS(r, square, square)
		e.do(x86.VFNMADD213PS, e.constant(1), r, square)
		half := e.fresh(x86.VMULPS, e.constant(0.5), r)
		e.VFMADD231PS(half, square, r)
		e.keep(far, r)
		e.addPower(r, square, sum)
	})
	e.returnReduced(x86.VADDPS, sum)
	return name
}
