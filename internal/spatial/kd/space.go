package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Space is an index together with the metric that is measured on it.
type Space struct {
	*Tree
	Metric spatial.Metric
	SIMD   simd.ISA
}

// Index returns the space of valid points under a metric. One that is not built in may have nothing to
// do with the coordinates, so it gets a tree of balls, and so does a torus that the points go around
// several times. If the metric is not to be trusted, or is seen to break the triangle inequality, it gets
// boxes. Those bound nothing for a user's metric, so all is then measured pair by pair.
func Index(points spatial.Points, metric spatial.Metric, isa simd.ISA, trusted bool, workers *pool.Pool) Space {
	return Space{lasting.index(points, metric, trusted, workers), metric, isa}
}

func (r recipe) index(points spatial.Points, metric spatial.Metric, trusted bool, workers *pool.Pool) *Tree {
	var laps, seam float64
	if torus, ok := metric.(spatial.Torus); ok {
		low, high := points.Bounds()
		laps, seam = seamOf(torus, &Box{Low: low, High: high})
	}
	if trusted && (!builtIn(metric) || laps > 2) {
		t := r.build(points, metric, workers)
		t.placeLandmarks(metric, workers)
		t.slack = t.measureSlack(metric, r.checkedPairs, workers)
		if t.slack.absolute += seam; t.slack.Holds() {
			return t
		}
	}
	return r.build(points, nil, workers)
}

// OfBalls reports whether the nodes are balls, and so say nothing of coordinates.
func (t *Tree) OfBalls() bool { return t.ofBalls }

func builtIn(metric spatial.Metric) bool {
	switch metric.(type) {
	case spatial.Euclidean, spatial.Manhattan, spatial.Chebyshev, spatial.Torus:
		return true
	}
	return false
}

// Gap returns a lower bound on the distance between a point of a and a point of b.
func (s Space) Gap(a, b *Box) float64 {
	if s.ofBalls {
		least, _ := s.slack.Apart(s.Metric.Distance(a.Low, b.Low), a.Reach+b.Reach)
		return least
	}
	gap := spatial.Point{axisGap(a, b, 0), axisGap(a, b, 1), axisGap(a, b, 2)}
	switch metric := s.Metric.(type) {
	case spatial.Euclidean, spatial.Manhattan, spatial.Chebyshev:
		return metric.Distance(gap, spatial.Point{})
	case spatial.Torus:
		for axis, period := range &metric.Period {
			gap[axis], _ = wrapped(gap[axis], axisSpan(a, b, axis), period)
		}
		return spatial.Euclidean{}.Distance(gap, spatial.Point{})
	}
	return 0
}

// Span returns an upper bound on the distance between a point of a and a point of b.
func (s Space) Span(a, b *Box) float64 {
	if s.ofBalls {
		_, most := s.slack.Apart(s.Metric.Distance(a.Low, b.Low), a.Reach+b.Reach)
		return most
	}
	span := spatial.Point{axisSpan(a, b, 0), axisSpan(a, b, 1), axisSpan(a, b, 2)}
	switch metric := s.Metric.(type) {
	case spatial.Euclidean, spatial.Manhattan, spatial.Chebyshev:
		return metric.Distance(span, spatial.Point{})
	case spatial.Torus:
		for axis, period := range &metric.Period {
			_, span[axis] = wrapped(axisGap(a, b, axis), span[axis], period)
		}
		return spatial.Euclidean{}.Distance(span, spatial.Point{})
	}
	return math.Inf(1)
}

// Rounding is monotone, so these bound the rounded differences of the points too.
func axisGap(a, b *Box, axis int) float64 {
	return positive(a.Low[axis]-b.High[axis]) + positive(b.Low[axis]-a.High[axis])
}

func axisSpan(a, b *Box, axis int) float64 {
	return max(a.High[axis]-b.Low[axis], b.High[axis]-a.Low[axis])
}

func positive(x float64) float64 {
	word := int64(math.Float64bits(x))
	return math.Float64frombits(uint64(word &^ (word >> 63)))
}

// wrapped bounds the shorter way around an axis, for differences from gap to span. The remainders are exact.
func wrapped(gap, span, period float64) (least, most float64) {
	half := period - period/2
	switch {
	case !(period > 0) || span < half:
		return gap, span
	case span-gap >= period:
		return 0, half
	case span >= period:
		if gap, span = math.Mod(gap, period), math.Mod(span, period); span < gap {
			return 0, min(half, max(span, period-gap))
		}
	}
	return min(gap, period-span), min(half, span, period-gap)
}
