package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// Distances sets each of out to the metric's distance from one place to one of some others: to the
// bit, but never −0. For a built-in metric it saves the calls, which cost several times the arithmetic.
func (s *Space) Distances(out []float64, from *spatial.Point, to []spatial.Point) {
	x, y, z, out := from[0], from[1], from[2], out[:len(to)]
	switch metric := s.Metric.(type) {
	case spatial.Manhattan:
		for i := range to {
			out[i] = manhattan(x-to[i][0], y-to[i][1], z-to[i][2])
		}
		return
	case spatial.Chebyshev:
		for i := range to {
			out[i] = chebyshev(x-to[i][0], y-to[i][1], z-to[i][2])
		}
		return
	case spatial.Euclidean:
		if aroundTorus(out, from, to, &spatial.Point{}) {
			return
		}
	case spatial.Torus:
		if aroundTorus(out, from, to, &metric.Period) {
			return
		}
	}
	for i := range to {
		out[i] = math.Abs(s.Metric.Distance(*from, to[i]))
	}
}

// distance is Distances for one slot.
func (s *Space) distance(from *spatial.Point, slot int32) float64 {
	x, y, z := s.XYZ(slot)
	switch s.Metric.(type) {
	case spatial.Manhattan:
		return manhattan(from[0]-x, from[1]-y, from[2]-z)
	case spatial.Chebyshev:
		return chebyshev(from[0]-x, from[1]-y, from[2]-z)
	}
	return s.Metric.Distance(*from, spatial.Point{x, y, z})
}

func manhattan(x, y, z float64) float64 { return math.Abs(x) + math.Abs(y) + math.Abs(z) }

func chebyshev(x, y, z float64) float64 {
	return math.Float64frombits(max(magnitude(x), magnitude(y), magnitude(z)))
}

// aroundTorus gives up on points that are more than a period apart, or so close that squares underflow.
func aroundTorus(out []float64, from *spatial.Point, to []spatial.Point, periods *spatial.Point) (done bool) {
	period := func(axis int) float64 {
		if periods[axis] > 0 {
			return periods[axis]
		}
		return math.Inf(1)
	}
	px, py, pz := period(0), period(1), period(2)
	for i := range to {
		x, y, z := math.Abs(from[0]-to[i][0]), math.Abs(from[1]-to[i][1]), math.Abs(from[2]-to[i][2])
		if x > px || y > py || z > pz {
			return false
		}
		square := squared(shorterWay(x, px), shorterWay(y, py), shorterWay(z, pz))
		if out[i] = math.Sqrt(square); square < 0x1p-900 {
			return false
		}
	}
	return true
}

// shorterWay and magnitude compare numbers by their bits, which needs no branch.
func shorterWay(d, period float64) float64 {
	return math.Float64frombits(min(math.Float64bits(d), math.Float64bits(period-d)))
}

func magnitude(x float64) uint64 { return math.Float64bits(x) &^ (1 << 63) }
