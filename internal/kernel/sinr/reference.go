package sinr

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

// Law is the rule of reception, with distances in ranges.
type Law struct {
	Alpha, Beta float64
	Metric      spatial.Metric
	Fading      bool // Rayleigh's
}

const (
	// Powers are ratios to the nominal one, within 150 dB of it.
	LeastPower, MostPower = 1e-15, 1e15
	// MostLevel stands for any level from there on, such as that on a sender's own spot.
	MostLevel = 3000
	// Under fading, the chances of senders with gains up to g sum to at most 2·exp(−1/g). From this
	// 1/g on, that is below the least draw.
	deepestFade = 38
)

// Reach bounds the distance from which a sender of some power can be heard.
func (l Law) Reach(power float64) float64 {
	if l.Fading {
		power *= deepestFade
	}
	if power == 1 {
		return 1
	}
	return math.Pow(power*(1+0x1p-30), 1/l.Alpha) * (1 + 0x1p-30)
}

// Draws returns the stream of one round's fading draws.
func Draws(seed uint64, round int64) random.Stream {
	return random.New(seed, "fading").With(uint64(round))
}

// Draw returns a station's fading draw in a round, which is strictly between 0 and 1.
func Draw(round random.Stream, station int32) float64 {
	round = round.After(uint64(station))
	return float64(int64(round.Uint64()>>11|1)) * 0x1p-53
}

// Arrivals is the reference: what reaches one listener from some senders, and what it makes of that.
// Fill At and Powers in station order, call Measure, and then ask one question.
type Arrivals struct {
	At     []spatial.Point
	Powers []float64 // nil if all are nominal

	Distances []float64
	// Gains and Noise are in units of the nominal gain at the distance Unit, which is the nearest
	// sender's. Nothing then overflows. A sender alone is heard if its gain is at least Noise.
	Gains       []float64
	Noise, Unit float64
	Strongest   int // -1 without senders

	law Law
	// Senders that are not in station order have their slots here.
	slots, stationAt []int32
	ranked           []bool
}

// Measure finds the distances and gains at a listener.
func (a *Arrivals) Measure(law Law, listener spatial.Point) {
	a.law, a.Distances, a.Gains = law, resized(a.Distances, len(a.At)), resized(a.Gains, len(a.At))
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
	if a.Strongest, a.Unit, a.Noise = nearest, 1, 1; nearest < 0 {
		clear(a.Gains)
		return
	}
	a.Unit, a.Noise = least, portable.Pow(math.Abs(least), law.Alpha) // a metric may return −0
	for i, d := range a.Distances {
		if a.Gains[i] = 1; d != least { // several senders may be on the listener's spot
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

// Heard returns the index of the sender that the listener hears, or -1. Only fading looks at the draw.
func (a *Arrivals) Heard(draw float64) int {
	switch v := a.Strongest; {
	case v < 0:
	case a.law.Fading:
		return a.faded(draw)
	case a.Distances[v] > 1 && a.power(v) <= 1:
	default:
		// The noise is positive even where it underflows, so a tie is never heard.
		if room := 1 - float64(a.law.Beta*(a.Others(v)/a.Gains[v])); room > 0 && room >= a.Noise/a.Gains[v] {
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
	odds, weight := 1.0, a.law.Beta/a.Gains[sender]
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

// faintest is a gain so far below the nearest sender's that it has no chance that a draw could show.
const faintest = 0x1p-200

// nextRank returns the strongest sender that has no rank yet, the first station among equals, or -1.
func (a *Arrivals) nextRank() int {
	next, most := -1, faintest
	for i, gain := range a.Gains {
		if !a.ranked[i] && (gain > most || gain == most && next >= 0 && a.slots != nil && a.stationAt[a.slots[i]] < a.stationAt[a.slots[next]]) {
			next, most = i, gain
		}
	}
	if next >= 0 {
		a.ranked[next] = true
	}
	return next
}

// Level returns the total received power in whole decibels over the noise, from the mean gains.
func (a *Arrivals) Level() int { return levelOf(1 + float64(a.law.Beta*a.Others(-1))/a.Noise) }

// levelSteps holds the least ratio of each level. Powers of ten are exact.
var levelSteps = func() (steps [MostLevel + 1]float64) {
	tenths := [10]float64{
		1, 1.2589254117941672, 1.5848931924611135, 1.9952623149688796, 2.5118864315095801,
		3.1622776601683793, 3.9810717055349725, 5.0118723362727229, 6.3095734448019325, 7.9432823472428150,
	}
	for level := range steps {
		steps[level] = math.Pow10(level/10) * tenths[level%10]
	}
	return steps
}()

func levelOf(ratio float64) int {
	// A float's bits are 2^52 times its binary logarithm, or up to 0.09 less, so this is at most one too low.
	level := min(max((int64(math.Float64bits(ratio)>>20)-1023<<32)*789_100>>50, 0), MostLevel-1)
	return int(level) + int(bit(levelSteps[level+1] <= ratio))
}
