package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// Places in FoldArgs.Sums, by axis and by pair of axes.
var (
	firstMoment  = []int{2, 3, 7}
	secondMoment = [][]int{{4}, {5, 6}, {8, 9, 10}}
)

func (e *emitter) fold() string {
	name := e.beginWithArgs(e.stem("fold"), "FoldArgs", "")
	v, tail := e.view(), e.params("Tail", 2)
	sums := e.accumulators([]int{2: 7, 3: 11}[e.axes])
	out, table := e.cursor("Out", "OutStride"), e.GP64()
	if !e.wide() {
		e.LEAQ(e.packTable, table)
	}
	e.eachVector(func(in cursor) {
		offset, square := e.offsets(in, v)
		near := e.compare(square, less, v.keep)
		e.pack(near, in, out, table)
		e.releaseMask(near)

		far := e.compare(square, atLeast, v.keep)
		if e.alpha == anyAlpha {
			e.narrow(far, square, less, e.constant(infinity))
		}
		r := e.inverse(square)
		e.keep(far, r)
		g := square
		if e.alpha == anyAlpha {
			e.power(g, v.exponent)
			e.keep(far, g)
		}
		e.releaseMask(far)
		r2 := e.fresh(x86.VMULPS, r, r)
		switch e.alpha {
		case 3:
			e.VMULPS(r, r2, g)
		case 4:
			e.VMULPS(r2, r2, g)
		}
		e.accumulate(sums[0], x86.VADDPS, g)

		e.VMULPS(r2, g, g)
		weight := e.load(tail[1])
		e.do(x86.VFMADD213PS, tail[0], r, weight)
		e.VMULPS(g, r, r)
		e.accumulate(sums[1], x86.VFMADD231PS, weight, r)
		e.release(weight)
		for axis, d := range offset {
			e.accumulate(sums[firstMoment[axis]], x86.VFMADD231PS, g, d)
		}
		e.VMULPS(r2, g, g)
		for axis, d := range offset {
			e.VMULPS(g, d, r)
			for other, place := range secondMoment[axis] {
				e.accumulate(sums[place], x86.VFMADD231PS, r, offset[other])
			}
		}
		e.release(append(offset, r, r2, g)...)
	})

	sentinel := e.load(e.constant(0x1p100))
	for lane := 0; lane < 16; lane += e.lanes {
		e.VMOVUPS(sentinel, out.column(0).Offset(4*lane))
	}
	e.release(sentinel)
	e.SUBQ(e.field("Out", 0), out.at)
	e.SHRQ(U8(2), out.at)
	e.MOVQ(out.at, e.field("Kept", 0))

	for first := 0; first < len(sums); first += 4 {
		var four []vector
		for _, sum := range sums[first:min(first+4, len(sums))] {
			inRegister, ok := sum.(vector)
			if !ok {
				inRegister = e.load(sum)
			}
			four = append(four, inRegister)
		}
		if len(four) < 4 {
			four = append(four, e.zero())
		}
		e.storeSums(four, e.field("Sums", first))
		e.release(four...)
	}
	e.end()
	return name
}

// accumulators returns n zeroed sums: in registers, as far as the loop's own needs allow.
func (e *emitter) accumulators(n int) (sums []Op) {
	working := e.axes + 5
	for range n {
		if len(e.free) > working {
			sums = append(sums, e.zero())
			continue
		}
		slot, zero := e.spillSlot(), e.zero()
		e.VMOVUPS(zero, slot)
		e.release(zero)
		sums = append(sums, slot)
	}
	return sums
}

// accumulate adds one term, or the product of two, to sum.
func (e *emitter) accumulate(sum Op, op instruction, terms ...Op) {
	total, inRegister := sum.(vector)
	if !inRegister {
		total = e.load(sum)
	}
	if len(terms) == 1 {
		terms = append(terms, total)
	}
	e.do(op, append(terms, total)...)
	if !inRegister {
		e.VMOVUPS(total, sum)
		e.release(total)
	}
}

// pack appends the senders in m to out.
func (e *emitter) pack(m mask, in, out cursor, table reg.Register) {
	count, order, moved := e.bits(m), e.vector(), e.vector()
	if !e.wide() {
		e.VPMOVZXBD(Mem{Base: table, Index: count, Scale: 8}, order)
	}
	for _, column := range append([]int{0, 1, 2}[:e.axes], slotColumn) {
		if e.wide() {
			// Compressing straight to memory is microcoded on some processors.
			e.VMOVUPS(in.column(column), moved)
			e.VCOMPRESSPS(moved, m, moved)
		} else {
			e.VPERMPS(in.column(column), order, moved)
		}
		e.VMOVUPS(moved, out.column(column))
	}
	e.release(order, moved)
	e.POPCNTL(count.As32(), count.As32())
	e.LEAQ(Mem{Base: out.at, Index: count, Scale: 4}, out.at)
}
