package fieldwalk

import (
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// packer holds a tile's listeners side by side. Behind the front of a broadcast they are scattered over the
// tile, and would leave most lanes of each vector idle.
type packer struct {
	offsets [3 * kd.Lanes]float32
	lanes   [kd.Lanes]uint8 // where each came from
}

// inBulk returns the Near loop for many listeners.
func inBulk(loops *simd.Loops, named bool) func(*simd.NearArgs) {
	if named {
		return loops.Near
	}
	return loops.NearUnnamed
}

// worthPacking reports whether some listeners are faster packed. Packing one costs about what a listed sender does.
func worthPacking(listeners, senders int, loops *simd.Loops) bool {
	half := vectorsAtOnce / 2 * loops.Lanes
	return listeners <= kd.Lanes-half && listeners <= half+senders
}

// run is Near on packed listeners. It leaves Nearest only for those who are unsure, or hear somebody who is to be named.
func (p *packer) run(a *simd.NearArgs, t *tile, axes int, loops *simd.Loops, named bool) {
	listeners, step := a.Listeners, vectorsAtOnce*loops.Lanes
	count := bits.OnesCount64(listeners)
	p.fill(t, axes, listeners)
	all := uint64(1)<<count - 1
	inSteps := all & (1<<((count+step/2-1)&-step) - 1)
	var unsure, positive uint64
	run := func(loop func(*simd.NearArgs), lanes uint64) {
		if a.Listeners = lanes; lanes != 0 {
			loop(a)
			unsure, positive = unsure|lanes&^a.Sure, positive|lanes&a.Positive
		}
	}
	a.Offsets = &p.offsets[0]
	run(inBulk(loops, named), inSteps)
	run(loops.NearFew, all&^inSteps)

	a.Listeners, a.Sure, a.Positive = listeners, listeners&^p.unpack(unsure), p.unpack(positive)
	if !named {
		positive = 0
	}
	for left := unsure | positive; left != 0; { // from the top, as no listener goes back to a lower lane
		i := (bits.Len64(left) - 1) % kd.Lanes
		a.Nearest[p.lanes[i]%kd.Lanes], left = a.Nearest[i], left&^(1<<i)
	}
}

// unpack returns the lanes that some packed listeners came from.
func (p *packer) unpack(packed uint64) (lanes uint64) {
	for ; packed != 0; packed &= packed - 1 {
		lanes |= 1 << (p.lanes[bits.TrailingZeros64(packed)%kd.Lanes] % kd.Lanes)
	}
	return lanes
}

func (p *packer) fill(t *tile, axes int, listeners uint64) {
	x, y := t.along(0), t.along(1)
	for i, left := uint(0), listeners; left != 0; i, left = (i+1)%kd.Lanes, left&(left-1) {
		lane := bits.TrailingZeros64(left) % kd.Lanes
		p.lanes[i], p.offsets[i], p.offsets[kd.Lanes+i] = uint8(lane), x[lane], y[lane]
	}
	if axes == 3 {
		for i, lane := range p.lanes[:bits.OnesCount64(listeners)] {
			p.offsets[2*kd.Lanes+i] = t.along(2)[lane]
		}
	}
}
