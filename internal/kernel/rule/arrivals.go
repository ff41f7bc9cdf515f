package rule

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/spatial"
)

// Arrivals is what reaches one listener from some senders. Fill in the senders, call Measure, and
// then ask. With all of a round's senders in station order, it is the reference.
type Arrivals struct {
	Law Law
	// Falloff, if any, makes Measure faster. Its gains then serve Settle, but are not the reference's to the bit.
	Falloff *Falloff

	// The senders.
	At        []spatial.Point
	Powers    []float64 // nil if all are nominal
	Slots     []int32   // what an answer calls them
	StationAt []int32   // by slot; needed to break ties unless the senders are in station order

	// What Measure finds. Gains and Noise are in units of the nominal gain at the distance Unit, which is
	// the nearest sender's. Nothing then overflows. A sender alone is heard if its gain is at least Noise.
	Distances, Gains []float64
	Noise, Unit      float64
	Strongest        int // -1 without senders

	ranked []bool
}

// Measure finds the distances and gains at a listener.
func (a *Arrivals) Measure(listener spatial.Point) {
	law := &a.Law
	a.Distances, a.Gains = resized(a.Distances, len(a.At)), resized(a.Gains, len(a.At))
	nearest, least := -1, math.Inf(1)
	_, euclidean := law.Metric.(spatial.Euclidean)
	for i := range a.At {
		s := &a.At[i]
		x, y, z := listener[0]-s[0], listener[1]-s[1], listener[2]-s[2]
		var d float64
		if square := float64(x*x) + float64(y*y) + float64(z*z); euclidean && square >= 0x1p-900 {
			d = math.Sqrt(square) // what Euclidean.Distance returns, without the call
		} else {
			d = law.Metric.Distance(listener, *s)
		}
		if a.Distances[i] = d; d < least {
			nearest, least = i, d
		}
	}
	if a.Strongest, a.Unit, a.Noise = nearest, 1, law.Noise(1); nearest < 0 {
		clear(a.Gains)
		return
	}
	a.Unit, a.Noise = least, law.Noise(math.Abs(least)) // a metric may return −0
	for i, d := range a.Distances {
		switch {
		case d == least: // several senders may be on the listener's spot
			a.Gains[i] = 1
		case a.Falloff != nil:
			a.Gains[i] = a.Falloff.Beyond(d, least)
		default:
			a.Gains[i] = portable.PowRatio(least, d, law.Alpha)
		}
	}
	for i, power := range a.Powers {
		a.Gains[i] *= power
	}
	for i := range a.Powers {
		if a.Gains[i] > a.Gains[a.Strongest] {
			a.Strongest = i
		}
	}
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Answer returns the listener's answer, if no other sender is on the air.
func (a *Arrivals) Answer(q Query) int32 {
	if q.Asks != Level {
		return a.slotOf(a.Heard(q.Draw))
	}
	if level := a.Level(); level >= q.Least {
		return int32(level)
	}
	return None
}

func (a *Arrivals) slotOf(sender int) int32 {
	if sender < 0 {
		return None
	}
	return a.Slots[sender]
}

// Level returns the total received power in whole decibels over the noise, from the mean gains.
func (a *Arrivals) Level() int { return levelOf(1 + float64(a.Law.Beta*a.Others(-1))/a.Noise) }

// Heard returns the index of the sender that the listener hears, or -1. Only fading looks at the draw.
func (a *Arrivals) Heard(draw float64) int {
	switch v := a.Strongest; {
	case v < 0:
	case a.Law.Fading:
		return a.faded(draw)
	case a.Distances[v] > 1 && a.power(v) <= 1 && !a.Law.NoNoise:
	default:
		// A tie is never heard: not where the noise underflows, and so not without noise either.
		if room := 1 - float64(a.Law.Beta*(a.Others(v)/a.Gains[v])); room > 0 && room >= a.Noise/a.Gains[v] {
			return v
		}
	}
	return -1
}

func (a *Arrivals) power(sender int) float64 {
	if a.Powers == nil {
		return 1
	}
	return a.Powers[sender]
}

// Others returns the sum of all gains but one sender's.
func (a *Arrivals) Others(sender int) (sum float64) {
	for i, gain := range a.Gains {
		if i != sender {
			sum += gain
		}
	}
	return sum
}

// faded lays the senders' chances end to end by falling gain, and sees where the draw lands.
func (a *Arrivals) faded(draw float64) int {
	sum := 0.0
	for left, v := len(a.Gains), a.firstRank(); v >= 0; left, v = left-1, a.nextRank() {
		chance := a.Chance(v)
		if sum += chance; draw < sum {
			return v
		}
		if sum+float64(2*float64(left)*chance) < draw { // no later chance is larger
			break
		}
	}
	return -1
}

// Chance is the probability that a sender is heard under fading.
func (a *Arrivals) Chance(sender int) float64 {
	odds, weight := 1.0, a.Law.Beta/a.Gains[sender]
	for i, gain := range a.Gains {
		if i != sender {
			odds *= 1 + float64(weight*gain)
		}
	}
	return decay(a.Noise/a.Gains[sender]) / odds
}

func decay(x float64) float64 { return portable.Exp2(float64(-x * math.Log2E)) }

func (a *Arrivals) firstRank() int {
	a.ranked = resized(a.ranked, len(a.Gains))
	clear(a.ranked)
	return a.nextRank()
}

// faintest is a gain so far below the nearest sender's that it has no chance that a draw could show, if the
// strongest gain is at least the least power. Below that it falls in proportion.
const faintest = 0x1p-200

// nextRank returns the strongest sender that has no rank yet, the first station among equals, or -1.
func (a *Arrivals) nextRank() int {
	next, most := -1, faintest
	if a.Strongest >= 0 && a.Gains[a.Strongest] < LeastPower {
		most *= a.Gains[a.Strongest] / LeastPower
	}
	for i, gain := range a.Gains {
		if !a.ranked[i] && (gain > most || gain == most && next >= 0 && a.StationAt != nil && a.StationAt[a.Slots[i]] < a.StationAt[a.Slots[next]]) {
			next, most = i, gain
		}
	}
	if next >= 0 {
		a.ranked[next] = true
	}
	return next
}
