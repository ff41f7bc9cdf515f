package engine

import (
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// countdown holds a number for each lane of a tile, one word per binary digit, so that one step
// counts for all 64. The number is how many more successes the lane needs, less one.
type countdown []uint64

func digitsFor(need int64) int { return bits.Len64(uint64(need - 1)) }

func (c countdown) start(need int64) {
	for digit := range c {
		c[digit] = -uint64((need - 1) >> digit & 1)
	}
}

// add counts a success for some lanes and returns those that needed just this one.
func (c countdown) add(lanes uint64) (done uint64) {
	for digit := range c {
		c[digit] ^= lanes
		lanes &= c[digit]
	}
	return lanes
}

// counters has a countdown for each tile.
type counters struct {
	words      []uint64
	digits     int
	roundsLeft int64
}

func (c *counters) reset(open *kd.Set, tiles int, need int64) {
	c.digits = digitsFor(need)
	c.words = slices.Grow(c.words[:0], tiles*c.digits)[:tiles*c.digits]
	for tile := range open.Tiles() {
		c.of(tile).start(need)
	}
}

func (c *counters) of(tile int32) countdown { return c.words[int(tile)*c.digits:][:c.digits] }

// canStillPass returns the lanes whose number is below roundsLeft, which is below the first need.
func (c *counters) canStillPass(tile int32) (below uint64) {
	for digit, word := range c.of(tile) {
		if c.roundsLeft>>digit&1 != 0 {
			below |= ^word
		} else {
			below &^= word
		}
	}
	return below
}
