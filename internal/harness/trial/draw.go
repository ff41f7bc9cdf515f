package trial

import (
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

// RandomLaw draws a Euclidean law, with a usual α and β.
func RandomLaw(rng *rand.Rand) rule.Law {
	return rule.Law{
		Alpha:  []float64{3, 4, 2, 6, 1.5, 1.5 + 4.5*rng.Float64(), 1.5 + 4.5*rng.Float64()}[rng.IntN(7)],
		Beta:   []float64{1, 1, 100, scene.LogUniform(rng, 1, 100)}[rng.IntN(4)],
		Metric: spatial.Euclidean{},
	}
}

// Generate draws a layout of one kind, at any density.
func Generate(t testing.TB, rng *rand.Rand, kind string, n, dim int) spatial.Points {
	t.Helper()
	spec := layout.DefaultSpec()
	spec.Kind, spec.N, spec.Dim, spec.Seed = kind, n, dim, rng.Uint64()
	spec.Density, spec.Hops = scene.LogUniform(rng, 1, 2000), 1+rng.IntN(min(n-1, 60))
	points, err := layout.Generate(spec)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

// DrawSenders draws about a share of the stations.
func DrawSenders(rng *rand.Rand, n int, share float64) (senders []int) {
	for station := range n {
		if rng.Float64() < share {
			senders = append(senders, station)
		}
	}
	return senders
}

// New draws the senders and the law of a round at nominal powers.
func New(rng *rand.Rand, points spatial.Points) Round {
	n := points.Len()
	return Round{Points: points, Law: RandomLaw(rng), Senders: DrawSenders(rng, n, scene.LogUniform(rng, 2, min(400, float64(n)))/float64(n))}
}

// Transform changes every coordinate in place.
func Transform(points spatial.Points, f func(float64) float64) spatial.Points {
	for _, axis := range points.Axes() {
		for i, x := range axis {
			axis[i] = f(x)
		}
	}
	return points
}

// NestedClusters halves the stations into clusters within clusters, each much smaller than its parent.
func NestedClusters(rng *rand.Rand, n, dim int) spatial.Points {
	points, shrink := spatial.NewPoints(n, dim), scene.LogUniform(rng, 1e-4, 0.3)
	var fill func(from, to int, center spatial.Point, width float64)
	fill = func(from, to int, center spatial.Point, width float64) {
		for i := from; i < to; i++ {
			at := center
			for axis := range dim {
				at[axis] += width * rng.NormFloat64()
			}
			points.Set(i, at)
		}
		if third := (to - from) / 3; third > 8 {
			fill(from, from+third, points.At(from), width*shrink)
			fill(from+third, from+2*third, points.At(from+third), width*shrink)
		}
	}
	fill(0, n, spatial.Point{}, 3)
	return points
}

// AnyLevels asks for all levels, or for those from some on.
func AnyLevels(rng *rand.Rand) rule.Question {
	return rule.Question{Asks: rule.Level, Least: 1 + rng.IntN(2)*rng.IntN(20)}
}

// WithRadio draws the senders, the listeners, a radio and a question.
func WithRadio(rng *rand.Rand, points spatial.Points, metric spatial.Metric) Round {
	n := points.Len()
	c := Round{Points: points, Law: RandomLaw(rng), Draws: rule.Draws(rng.Uint64(), 1)}
	c.Deafen(rng, []float64{0, 0, 0.5, 0.97}[rng.IntN(4)])
	c.Senders = DrawSenders(rng, n, scene.LogUniform(rng, 2, min(250, float64(n)))/float64(n))
	c.Law.Metric, c.Law.Fading = metric, rng.IntN(3) == 0
	if rng.IntN(3) == 0 {
		c.Question = AnyLevels(rng)
	}
	if spread := []float64{1, 1, 3, 1e3, rule.MostPower}[rng.IntN(5)]; spread > 1 {
		giants := rng.IntN(2) == 0
		for range n {
			if power := scene.LogUniform(rng, 1/spread, spread); !giants || rng.IntN(30) == 0 {
				c.Powers = append(c.Powers, power)
			} else {
				c.Powers = append(c.Powers, 1)
			}
		}
	}
	return c
}
