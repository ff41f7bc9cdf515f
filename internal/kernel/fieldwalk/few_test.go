package fieldwalk

import (
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/spatial"
)

// foldingFew has views fold even their last few senders, until the test ends.
func foldingFew(t *testing.T) {
	fewListed = 0
	t.Cleanup(func() { fewListed = mostServed })
}

// The first sender is at the edge of a box, and on a torus it is heard across the seam.
func TestFewSenders(t *testing.T) {
	subject.EachSeed(t, 30, func(rng *rand.Rand) trial.Round {
		dim := 1 + rng.IntN(3)
		side := scene.LogUniform(rng, 6, []float64{300, 40, 10}[dim-1])
		c := trial.Round{Points: spatial.NewPoints(4000, dim), Law: plainLaw(float64(3+rng.IntN(2)), 1)}
		for station := range c.Points.Len() {
			var at spatial.Point
			for axis := range dim {
				at[axis] = side * rng.Float64()
			}
			c.Points.Set(station, at)
		}
		if c.Points.X[0] = 0; rng.IntN(2) == 0 {
			c.Law.Metric = spatial.Torus{Period: spatial.Point{side, side, side}}
		}
		for station := range 1 + rng.IntN(3*mostServed) {
			c.Senders = append(c.Senders, station)
		}
		return c
	})
}
