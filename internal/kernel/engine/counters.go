package engine

import "math/bits"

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

// below returns the lanes whose number is below a limit that has no more digits than they.
func (c countdown) below(limit int64) (lanes uint64) {
	for digit, word := range c {
		if limit>>digit&1 != 0 {
			lanes |= ^word
		} else {
			lanes &^= word
		}
	}
	return lanes
}
