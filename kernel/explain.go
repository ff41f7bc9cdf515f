package kernel

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/sinr"
	"github.com/sinrsim/sinrsim/spatial"
)

// NearRadius is the distance, in ranges, at which an Explanation parts near from far interference.
const NearRadius = 2

// Explanation says why a station did or did not hear. Its powers are in decibels above the noise;
// none at all is −Inf, and a sender on the station's own spot is +Inf.
type Explanation struct {
	Sends    bool // the station itself sends, and the rest is as if it did not
	Hears    bool
	Nearest  int // the nearest other sender, which alone can be heard; −1 without any
	Distance float64

	Signal                  float64
	Near, Far               float64 // interference from within NearRadius, and from beyond
	NearSenders, FarSenders int
	SINR                    float64 // in decibels
	Margin                  float64 // SINR less β, in decibels
}

// Explain gives the reference's reasons for one station's verdict in a round.
func Explain(points spatial.Points, model Model, senders []int, station int) (Explanation, error) {
	senders, positions, err := locate(points, model, senders)
	if err != nil {
		return Explanation{}, err
	}
	if station < 0 || station >= points.Len() {
		return Explanation{}, usage.Errorf("station %d is not among the %d stations", station, points.Len())
	}
	none := math.Inf(-1)
	e := Explanation{Nearest: -1, Signal: none, Near: none, Far: none, SINR: none, Margin: none}
	if i, sends := slices.BinarySearch(senders, station); sends {
		e.Sends, senders, positions = true, slices.Delete(senders, i, i+1), slices.Delete(positions, i, i+1)
	}
	if len(senders) == 0 {
		return e, nil
	}
	arrivals := sinr.Arrivals{At: positions}
	arrivals.Measure(model.law(), points.At(station))
	e.Hears = arrivals.Heard(0) >= 0 && !e.Sends
	nearest, distances := arrivals.Strongest, arrivals.Distances
	e.Nearest, e.Distance = senders[nearest], distances[nearest]

	// A sender at distance 1 arrives β above the noise.
	threshold := 10 * math.Log10(model.Beta)
	for i, d := range distances {
		switch power := threshold - 10*model.Alpha*math.Log10(d); {
		case i == nearest:
			e.Signal = power
		case d <= NearRadius:
			e.Near, e.NearSenders = addDecibels(e.Near, power), e.NearSenders+1
		default:
			e.Far, e.FarSenders = addDecibels(e.Far, power), e.FarSenders+1
		}
	}
	if e.SINR = e.Signal - addDecibels(0, addDecibels(e.Near, e.Far)); math.IsNaN(e.SINR) {
		e.SINR = none // several senders on the station's spot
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
