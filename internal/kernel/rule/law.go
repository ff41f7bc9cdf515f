// Package rule says what one listener makes of what reaches it. It knows nothing of the index:
// a slot is only a sender's name here.
//
// [Arrivals.Answer] is the reference, which defines every answer: the plain formula over all senders.
// [Arrivals.Settle] gives the same answer from some senders and bounds on the rest, or says that it cannot.
package rule

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

// Law is the rule of reception, with distances in ranges.
type Law struct {
	Alpha, Beta float64
	Metric      spatial.Metric
	Fading      bool // Rayleigh's
	NoNoise     bool // there are no levels then
}

const (
	// Powers are ratios to the nominal one. A protocol's are within 150 dB of it, and a given round's may be less.
	LeastPower, MostPower = 1e-15, 1e15
	// MostLevel stands for any level from there on, such as that on a sender's own spot.
	MostLevel = 3000
	// Under fading, the chances of senders with gains up to g sum to at most 2·exp(−1/g). From this
	// 1/g on, that is below the least draw.
	deepestFade = 38
)

// Noise returns the least gain that is heard alone, in units of the nominal gain at some distance.
func (l Law) Noise(unit float64) float64 {
	if l.NoNoise {
		return 0
	}
	return portable.Pow(unit, l.Alpha)
}

// Reach bounds the distance from which a sender of some power can be heard.
func (l Law) Reach(power float64) float64 {
	if l.NoNoise {
		return math.Inf(1)
	}
	if l.Fading {
		power *= deepestFade
	}
	if power == 1 {
		return 1
	}
	return math.Pow(power*(1+0x1p-30), 1/l.Alpha) * (1 + 0x1p-30)
}

// LeastDraw is the least value of a Draw.
const LeastDraw = 0x1p-53

// Draws returns the stream of one round's fading draws.
func Draws(seed uint64, round int64) random.Stream {
	return random.New(seed, "fading").With(uint64(round))
}

// Draw returns a station's fading draw in a round, which is strictly between 0 and 1.
func Draw(round random.Stream, station int32) float64 {
	round = round.After(uint64(station))
	return float64(int64(round.Uint64()>>11|1)) * LeastDraw
}
