package fieldwalk

import (
	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// draw decides who is heard under fading.
func (n *near) draw(t *tile, loops *simd.Loops) (useful bool) {
	a, round := &n.args, n.round
	// Each exponent is made of ratios of two gains, one of them by way of an estimated inverse root.
	a.Blur[0], a.Blur[1] = 2*a.Blur[0]+float32(compound*2*n.bounds.InverseError), 2*a.Blur[1]
	if a.Blur[0] > 2*largestError {
		return false
	}
	for lane, station := range (*[kd.Lanes]int32)(round.tree.StationAt[t.number*kd.Lanes:]) {
		a.Draws[lane] = float32(rule.Draw(round.Draws, station))
	}
	a.Noise, a.Unnamed = n.cappedNoise, float32(bitwise.Bit(round.Asks == rule.Whether))
	clearance := t.strongestFolded * t.scale
	a.Clearance = float32(bitwise.Min(clearance*clearance, 0x1p127))
	n.loadField(t, 0)
	loops.Fade(a)
	return true
}
