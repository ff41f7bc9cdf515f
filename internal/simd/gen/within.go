package main

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"
)

// within fuses nothing, so that it rounds as the metric does.
func (e *emitter) within() string {
	name := e.begin("within", "(tile *float64, x, y, z, square float64) uint64")
	broadcast := func(param string) vector {
		v := e.vector()
		e.VBROADCASTSD(must(e.Param(param).Resolve()).Addr, v)
		return v
	}
	tile, inside := e.Load(e.Param("tile"), e.GP64()), e.GP64()
	center, limit := []vector{broadcast("x"), broadcast("y"), broadcast("z")}, broadcast("square")
	e.XORL(inside.As32(), inside.As32())
	for lane := 0; lane < 64; lane += e.lanes / 2 {
		var square vector
		for axis := range e.axes {
			d := e.fresh(x86.VSUBPD, Mem{Base: tile, Disp: 8 * (64*axis + lane)}, center[axis])
			e.VMULPD(d, d, d)
			if axis == 0 {
				square = d
				continue
			}
			e.VADDPD(d, square, square)
			e.release(d)
		}
		lanes := e.GP64()
		if e.wide() {
			m := e.K()
			e.VCMPPD(U8(lessEqual), limit, square, m)
			e.KMOVB(m, lanes.As32())
		} else {
			e.VCMPPD(U8(lessEqual), limit, square, square)
			e.VMOVMSKPD(square, lanes.As32())
		}
		e.release(square)
		e.SHLQ(U8(lane), lanes)
		e.ORQ(lanes, inside)
	}
	e.Store(inside, e.ReturnIndex(0))
	e.end()
	return name
}
