package kernel

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/spatial"
)

// NearRadius is the distance, in ranges, at which an Explanation parts near from far interference.
const NearRadius = 2

// Explanation says why a station did or did not hear. Its powers are in decibels above the noise;
// none at all is −Inf, and a sender on the station's own spot is +Inf. Under a model without noise they are above
// the noise that was dropped, and Level is 0.
type Explanation struct {
	Sends    bool // the station itself sends, and the rest is as if it did not
	Hears    bool
	Nearest  int     // the nearest other sender; −1 without any
	Distance float64 // to Sender

	Signal                  float64
	Near, Far               float64 // interference from within NearRadius, and from beyond
	NearSenders, FarSenders int
	SINR                    float64 // in decibels
	Margin                  float64 // SINR less β, in decibels

	// Sender is the one whose Signal this is: the one heard, or else the strongest. At nominal powers
	// and without fading, that is Nearest.
	Sender int
	Chance float64 // under fading, of hearing Sender; all decibels are then of the mean gains
	Level  int     // as from [Resolver.Levels]
}

// Explain gives the reference's reasons for one station's verdict in a round.
func Explain(points spatial.Points, model Model, senders []int, station int) (Explanation, error) {
	return ExplainRound(points, model, Round{Senders: senders, Number: 1}, station)
}

// ExplainRound is Explain for a round with its own powers and draws.
func ExplainRound(points spatial.Points, model Model, round Round, station int) (Explanation, error) {
	senders, arrivals, err := locate(points, model, round)
	if err != nil {
		return Explanation{}, err
	}
	if station < 0 || station >= points.Len() {
		return Explanation{}, usage.Errorf("station %d is not among the %d stations", station, points.Len())
	}
	none := math.Inf(-1)
	e := Explanation{Nearest: -1, Sender: -1, Signal: none, Near: none, Far: none, SINR: none, Margin: none}
	if i, sends := slices.BinarySearch(senders, station); sends {
		e.Sends, round.Senders = true, slices.Delete(senders, i, i+1)
		senders, arrivals, _ = locate(points, model, round)
	}
	if len(senders) == 0 {
		return e, nil
	}
	arrivals.Measure(points.At(station))
	signal := arrivals.Heard(rule.Draw(rule.Draws(round.Seed, round.Number), int32(station)))
	if e.Hears = signal >= 0 && !e.Sends; signal < 0 {
		signal = arrivals.Strongest
	}
	distances := arrivals.Distances
	e.Nearest, e.Sender = senders[slices.Index(distances, slices.Min(distances))], senders[signal]
	e.Distance = distances[signal]
	noise := none
	if !model.NoNoise {
		noise, e.Level = 0, arrivals.Level()
	}
	if model.Fading == Rayleigh {
		e.Chance = arrivals.Chance(signal)
	}

	// A nominal sender at distance 1 arrives β above the noise.
	threshold := 10 * math.Log10(model.Beta)
	for i, d := range distances {
		power := threshold - 10*model.Alpha*math.Log10(d)
		if arrivals.Powers != nil {
			power += 10 * math.Log10(arrivals.Powers[i])
		}
		switch {
		case i == signal:
			e.Signal = power
		case d <= NearRadius:
			e.Near, e.NearSenders = addDecibels(e.Near, power), e.NearSenders+1
		default:
			e.Far, e.FarSenders = addDecibels(e.Far, power), e.FarSenders+1
		}
	}
	if e.SINR = e.Signal - addDecibels(noise, addDecibels(e.Near, e.Far)); math.IsNaN(e.SINR) {
		e.SINR = none // several senders on the station's spot
		if arrivals.Powers != nil {
			e.SINR = 10 * math.Log10(arrivals.Gains[signal]/arrivals.Others(signal))
		}
	}
	e.Margin = e.SINR - threshold
	return e, nil
}

func addDecibels(a, b float64) float64 {
	high, low := max(a, b), min(a, b)
	if math.IsInf(high, 0) {
		return high
	}
	return high + 10*math.Log10(1+math.Pow(10, (low-high)/10))
}
