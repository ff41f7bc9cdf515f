package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// Predicates of VCMPPS. All are false for NaN.
const (
	less      = 0x11
	lessEqual = 0x12
	atLeast   = 0x1d
	greater   = 0x1e
)

// mask is an opmask register for AVX-512 and a vector for AVX2.
type mask = reg.Register

// compare returns the lanes where a stands in the relation to b.
func (e *emitter) compare(a vector, relation uint8, b Op) mask {
	var m mask = e.K()
	if !e.wide() {
		m = e.vector()
	}
	e.do(x86.VCMPPS, U8(relation), b, a, m)
	return m
}

// narrow keeps those lanes of m where a stands in the relation to b.
func (e *emitter) narrow(m mask, a vector, relation uint8, b Op) {
	if e.wide() {
		e.do(x86.VCMPPS, U8(relation), b, a, m, m)
		return
	}
	also := e.compare(a, relation, b)
	e.VANDPS(also, m, m)
	e.releaseMask(also)
}

func (e *emitter) releaseMask(m mask) {
	if !e.wide() {
		e.release(m.(vector))
	}
}

// keep zeroes v outside m.
func (e *emitter) keep(m mask, v vector) {
	if e.wide() {
		e.VMOVAPS_Z(v, m, v)
	} else {
		e.VANDPS(m, v, v)
	}
}

// replace sets v to with inside m.
func (e *emitter) replace(m mask, with, v vector) {
	if e.wide() {
		e.VMOVAPS(with, m, v)
	} else {
		e.VBLENDVPS(m, with, v, v)
	}
}

// bits returns m as a bit per lane.
func (e *emitter) bits(m mask) reg.GPVirtual {
	r := e.GP64()
	if e.wide() {
		e.KMOVW(m, r.As32())
	} else {
		e.VMOVMSKPS(m, r.As32())
	}
	return r
}

// reduce combines all lanes of v into its first.
func (e *emitter) reduce(op instruction, v vector) {
	t := e.vector()
	if e.wide() {
		e.VEXTRACTF32X8(U8(1), v, t.AsY())
		e.do(op, t.AsY(), v.AsY(), v.AsY())
	}
	e.VEXTRACTF128(U8(1), v.AsY(), t.AsX())
	e.do(op, t.AsX(), v.AsX(), v.AsX())
	for _, order := range []uint8{0b01_00_11_10, 0b10_11_00_01} {
		e.VPERMILPS(U8(order), v.AsX(), t.AsX())
		e.do(op, t.AsX(), v.AsX(), v.AsX())
	}
	e.release(t)
}

// storeSums stores the totals of four vectors side by side, which shares the shuffles among them.
func (e *emitter) storeSums(v []vector, to Mem) {
	t := e.vector()
	merge := func(low, high instruction, a, b vector) {
		e.do(high, b, a, t)
		e.do(low, b, a, a)
		e.VADDPS(t, a, a)
	}
	merge(x86.VUNPCKLPS, x86.VUNPCKHPS, v[0], v[1])
	merge(x86.VUNPCKLPS, x86.VUNPCKHPS, v[2], v[3])
	merge(x86.VUNPCKLPD, x86.VUNPCKHPD, v[0], v[2])
	if e.wide() {
		e.VEXTRACTF32X8(U8(1), v[0], t.AsY())
		e.VADDPS(t.AsY(), v[0].AsY(), v[0].AsY())
		e.VEXTRACTF32X4(U8(1), v[0].AsY(), t.AsX())
	} else {
		e.VEXTRACTF128(U8(1), v[0], t.AsX())
	}
	e.VADDPS(t.AsX(), v[0].AsX(), t.AsX())
	e.VMOVUPS(t.AsX(), to)
	e.release(t)
}
