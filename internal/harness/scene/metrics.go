package scene

import (
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/spatial"
)

// Foreign is any metric as a user's own, of which the index knows nothing.
type Foreign struct{ spatial.Metric }

// Counted is a user's metric that counts its calls.
type Counted struct {
	spatial.Metric
	Calls *atomic.Int64
}

// Distance implements spatial.Metric.
func (c Counted) Distance(a, b spatial.Point) float64 {
	c.Calls.Add(1)
	return c.Metric.Distance(a, b)
}

// custom is a user's metric, from its function.
type custom struct {
	name     string
	distance func(a, b spatial.Point) float64
}

func (c custom) Name() string                        { return c.name }
func (c custom) Distance(a, b spatial.Point) float64 { return c.distance(a, b) }
func (custom) GrowthDimension(dim int) float64       { return float64(dim) }

// Shuffled returns the same network in a form whose coordinates say nothing of distances: a station's
// x is its number, by which the metric looks up its place.
func Shuffled(places spatial.Points, metric spatial.Metric) (spatial.Points, spatial.Metric) {
	points := spatial.NewPoints(places.Len(), places.Dim())
	table := make([]spatial.Point, places.Len())
	for i := range table {
		points.X[i], table[i] = float64(i), places.At(i)
	}
	return points, custom{"shuffled", func(a, b spatial.Point) float64 { return metric.Distance(table[int(a[0])], table[int(b[0])]) }}
}

func straight(a, b spatial.Point) float64 { return spatial.Euclidean{}.Distance(a, b) }

// AnyMetric draws a built-in metric or a user's. Those are no norms, and some round coarsely.
func AnyMetric(rng *rand.Rand, points spatial.Points) spatial.Metric {
	low, high := points.Bounds()
	width, stations := high[0]-low[0], map[spatial.Point]int{}
	for i := range points.Len() {
		stations[points.At(i)] = i
	}
	other := rng.Perm(points.Len())
	place := func(p spatial.Point) spatial.Point {
		i, ok := stations[p]
		if !ok {
			panic("a user's metric was asked about a place without a station")
		}
		return points.At(other[i])
	}
	metrics := []spatial.Metric{
		spatial.Euclidean{}, spatial.Manhattan{}, spatial.Chebyshev{},
		spatial.Torus{Period: spatial.Point{width, high[1] - low[1], high[2] - low[2]}},
		spatial.Torus{Period: spatial.Point{width / 3.5, 0, 1}},
		Foreign{spatial.Chebyshev{}},
		Foreign{spatial.Torus{Period: spatial.Point{width, width}}},
		custom{"snowflake", func(a, b spatial.Point) float64 { return math.Sqrt(straight(a, b)) }},
		custom{"shuffled", func(a, b spatial.Point) float64 { return straight(place(a), place(b)) }},
		custom{"float32", func(a, b spatial.Point) float64 { return float64(float32(straight(a, b))) }},
		custom{"rounded", func(a, b spatial.Point) float64 { return math.Round(1000*straight(a, b)) / 1000 }},
		custom{"shadow", func(a, b spatial.Point) float64 { return -(0 - math.Abs(a[0]-b[0])) }}, // −0 for many pairs
		Islands(points),
	}
	return metrics[rng.IntN(len(metrics))]
}

// Islands puts the first third of a layout infinitely far from the rest.
func Islands(points spatial.Points) spatial.Metric {
	low, high := points.Bounds()
	shore := low[0] + (high[0]-low[0])/3
	return custom{"islands", func(a, b spatial.Point) float64 {
		if a[0] < shore != (b[0] < shore) {
			return math.Inf(1)
		}
		return straight(a, b)
	}}
}

// BrokenMetric draws a function that is no metric.
func BrokenMetric(rng *rand.Rand) spatial.Metric {
	metrics := []custom{
		{"squared", func(a, b spatial.Point) float64 { return straight(a, b) * straight(a, b) }},
		{"uphill", func(a, b spatial.Point) float64 { return straight(a, b) + 0.9*(a[0]-b[0]) }},
		{"shadowed", func(a, b spatial.Point) float64 { return straight(a, b) * (1 + 0.9*math.Sin(1e4*(a[0]+b[0]))) }},
		{"wormholes", func(a, b spatial.Point) float64 {
			if math.Sin(1e4*(a[0]+b[0])) > 1-1e-6 {
				return straight(a, b) / 100
			}
			return straight(a, b)
		}},
	}
	return metrics[rng.IntN(len(metrics))]
}
