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

// run is Near, on packed listeners where that is faster. It leaves Nearest only for those who hear or are unsure.
func (p *packer) run(a *simd.NearArgs, offsets []float32, loops *simd.Loops, named bool) {
	inBulk := loops.Near
	if !named {
		inBulk = loops.NearUnnamed
	}
	listeners, step := a.Listeners, vectorsAtOnce*loops.Lanes
	count := bits.OnesCount64(listeners)
	if count > min(kd.Lanes-step/2, step/2+a.In.Len) { // packing a listener costs about what a sender does
		inBulk(a)
		return
	}
	p.fill(offsets, listeners)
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
	run(inBulk, inSteps)
	run(loops.NearFew, all&^inSteps)

	a.Listeners, a.Sure, a.Positive = listeners, listeners, 0
	for left := unsure | positive; left != 0; { // from the top, as no listener goes back to a lower lane
		i := bits.Len64(left) - 1
		lane := p.lanes[i] % kd.Lanes
		a.Nearest[lane], left = a.Nearest[i], left&^(1<<i)
		a.Sure, a.Positive = a.Sure&^(unsure>>i&1<<lane), a.Positive|positive>>i&1<<lane
	}
}

func (p *packer) fill(offsets []float32, listeners uint64) {
	xy := (*[2 * kd.Lanes]float32)(offsets)
	for i, left := uint(0), listeners; left != 0; i, left = (i+1)%kd.Lanes, left&(left-1) {
		lane := bits.TrailingZeros64(left) % kd.Lanes
		p.lanes[i], p.offsets[i], p.offsets[kd.Lanes+i] = uint8(lane), xy[lane], xy[kd.Lanes+lane]
	}
	if len(offsets) > len(xy) {
		for i, lane := range p.lanes[:bits.OnesCount64(listeners)] {
			p.offsets[len(xy)+i] = offsets[len(xy)+int(lane)]
		}
	}
}
