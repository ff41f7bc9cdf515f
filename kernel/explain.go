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

	// Only the station's channel counts. Jammers are among the interfering senders, but are never Nearest or Sender.
	Jammers int  // how many send
	Off     bool // the station is on NoChannel, and nothing reaches it
}

// Explain gives the reference's reasons for one station's verdict in a round.
func Explain(points spatial.Points, model Model, senders []int, station int) (Explanation, error) {
	return ExplainRound(points, model, Round{Senders: senders, Number: 1}, station)
}

// ExplainRound is Explain for a round with its own powers and draws.
func ExplainRound(points spatial.Points, model Model, round Round, station int) (Explanation, error) {
	air, err := locate(points, model, round)
	if err != nil {
		return Explanation{}, err
	}
	if station < 0 || station >= points.Len() {
		return Explanation{}, usage.Errorf("station %d is not among the %d stations", station, points.Len())
	}
	none := math.Inf(-1)
	e := Explanation{Nearest: -1, Sender: -1, Signal: none, Near: none, Far: none, SINR: none, Margin: none}
	if e.Off = round.channel(station) == NoChannel; e.Off {
		return e, nil
	}
	senders := air.senders[round.channel(station)]
	if i, sends := slices.BinarySearch(senders, station); sends {
		e.Sends, senders = true, slices.Delete(senders, i, i+1)
		air.senders[round.channel(station)] = senders
	}
	arrivals, noise := air.at(station), none
	if e.Jammers = len(arrivals.At) - len(senders); !model.NoNoise {
		noise, e.Level = 0, arrivals.Level()
	}
	if len(senders) == 0 {
		return e, nil
	}
	signal := arrivals.Heard(rule.Draw(rule.Draws(round.Seed, round.Number), int32(station)))
	if e.Hears = signal >= 0 && signal < len(senders); !e.Hears {
		if signal = arrivals.Strongest; signal >= len(senders) {
			signal = slices.Index(arrivals.Gains, slices.Max(arrivals.Gains[:len(senders)]))
		}
	}
	distances := arrivals.Distances
	e.Hears, e.Nearest, e.Sender = e.Hears && !e.Sends, senders[slices.Index(distances, slices.Min(distances[:len(senders)]))], senders[signal]
	e.Distance = distances[signal]
	if model.Fading == Rayleigh && arrivals.Gains[signal] > 0 {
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
