package sinr

import (
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// leastNoise keeps a level's ratio finite, and the reference's noise a normal number.
const leastNoise = 0x1p-700

// sense finds the levels of a tile's listeners.
func (w *worker) sense(tile int32, parent *level, loops *simd.Loops) {
	a, noise, least := &w.near, w.noise(&w.tile), w.round.Sense
	if noise < leastNoise {
		w.resolveEach(tile, parent)
		return
	}
	a.PerNoise, a.Sense = float32(1/noise), float32(least)
	w.narrowField(0)
	loops.Level(a)
	open, sensed := a.Listeners&^a.Sure, a.Listeners&a.Sure&a.Positive
	w.refined = a.Levels
	for ; open != 0; open &= open - 1 {
		lane := bits.TrailingZeros64(open)
		if level, from := w.climb(lane, w.offsets(tile), parent, false); from != nil {
			sensed |= w.refineLane(tile, lane, from)
		} else {
			w.refined[lane], sensed = int32(level), sensed|bit(level >= least)<<lane
		}
	}
	w.emit(tile, 0, sensed)
}

// levelBetween returns the level of a ratio between two bounds, or any level below the least one that is asked for.
func levelBetween(low, high float64, least int) (level int, sure bool) {
	level = levelOf(high)
	return level, bit(level < least)|bit(levelSteps[level] <= low) != 0
}

func bit(set bool) (one uint64) {
	if set {
		one = 1
	}
	return one
}

// fade decides who hears whom under fading.
func (w *worker) fade(tile int32, parent *level, loops *simd.Loops) {
	b, a, l := w.bounds, &w.near, &w.tile
	// Each exponent is made of ratios of two gains, one of them by way of an estimated inverse root.
	a.Blur[0], a.Blur[1] = 2*a.Blur[0]+float32(compound*2*b.InverseError), 2*a.Blur[1]
	if a.Blur[0] > 2*largestError {
		w.resolveEach(tile, parent)
		return
	}
	for lane, station := range (*[kd.Lanes]int32)(w.r.Space.StationAt[tile*kd.Lanes:]) {
		a.Draws[lane] = float32(Draw(w.round.Draws, station))
	}
	a.Noise, a.Unnamed = float32(smaller(w.noise(l), loudestNoise)), float32(bit(w.round.Anonymous))
	clearance := l.clearance * l.scale
	a.Clearance = float32(smaller(clearance*clearance, 0x1p127))
	w.narrowField(0)
	loops.Fade(a)
	var refined uint64
	for open := a.Listeners &^ a.Sure; open != 0; open &= open - 1 {
		refined |= w.refineLane(tile, bits.TrailingZeros64(open), parent)
	}
	w.emit(tile, a.Listeners&a.Positive, refined)
}
