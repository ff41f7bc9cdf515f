package fieldwalk

import "github.com/sinrsim/sinrsim/internal/simd"

// leastNoise keeps a level's ratio finite, and the reference's noise a normal number.
const leastNoise = 0x1p-700

func (n *near) level(t *tile, loops *simd.Loops) (useful bool) {
	if n.noise < leastNoise {
		return false
	}
	n.args.PerNoise, n.args.Sense = float32(1/n.noise), float32(n.round.Least)
	n.loadField(t, 0)
	loops.Level(&n.args)
	return true
}
