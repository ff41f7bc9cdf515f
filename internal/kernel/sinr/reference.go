package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/spatial"
)

// Law is the rule of reception, with distances in ranges.
type Law struct {
	Alpha, Beta float64
	Metric      spatial.Metric
}

// Hear is the reference: it returns the index of the sender that a listener hears, or -1. The
// senders are in station order, and distances is scratch space of their length.
//
// The inequality d^-α ≥ 1 + β·Σ dᵢ^-α is multiplied by d^α, so that no term exceeds 1.
func (l Law) Hear(listener spatial.Point, senders []spatial.Point, distances []float64) int {
	nearest := l.measure(listener, senders, distances)
	if nearest < 0 || distances[nearest] > 1 {
		return -1
	}
	// The noise is positive even where d^α underflows, so a tie is never heard.
	room := 1 - float64(l.Beta*l.Others(distances[:len(senders)], nearest))
	if room > 0 && room >= portable.Pow(distances[nearest], l.Alpha) {
		return nearest
	}
	return -1
}

// measure fills distances and returns the index of the first smallest, or -1 without senders.
func (l Law) measure(listener spatial.Point, senders []spatial.Point, distances []float64) int {
	nearest, least := -1, math.Inf(1)
	_, euclidean := l.Metric.(spatial.Euclidean)
	for i := range senders {
		s := &senders[i]
		x, y, z := listener[0]-s[0], listener[1]-s[1], listener[2]-s[2]
		var d float64
		if square := float64(x*x) + float64(y*y) + float64(z*z); euclidean && square >= 0x1p-900 {
			d = math.Sqrt(square) // what Euclidean.Distance returns, without the call
		} else {
			d = l.Metric.Distance(listener, *s)
		}
		if distances[i] = d; d < least {
			nearest, least = i, d
		}
	}
	return nearest
}

// Others returns the sum of the other senders' gains over the nearest one's.
func (l Law) Others(distances []float64, nearest int) (sum float64) {
	for i, d := range distances {
		switch {
		case i == nearest:
		case d == distances[nearest]: // also two senders on the listener's spot
			sum++
		default:
			sum += portable.Pow(distances[nearest]/d, l.Alpha)
		}
	}
	return sum
}
