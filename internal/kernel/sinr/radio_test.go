package sinr

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// answersOf returns a round's answers by slot, which are all 0 if it is anonymous.
func answersOf(r *Resolver, round Round) map[int32]int32 {
	answers := map[int32]int32{}
	for _, heard := range r.Resolve(round) {
		for _, hit := range heard.Hits {
			for slot := range kd.Slots(hit.Tile, hit.Lanes) {
				if answers[slot] = 0; !round.Anonymous {
					answers[slot], heard.From = heard.From[0], heard.From[1:]
				}
			}
		}
	}
	return answers
}

// planeOrTorus returns the Euclidean metric, or a torus that the points fill more or less.
func planeOrTorus(rng *rand.Rand, points spatial.Points) spatial.Metric {
	if rng.IntN(2) == 0 {
		return spatial.Euclidean{}
	}
	var torus spatial.Torus
	low, high := points.At(0), points.At(0)
	for i := range points.Len() {
		for axis, x := range points.At(i) {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	for axis := range torus.Period {
		torus.Period[axis] = (high[axis] - low[axis]) * []float64{1, 1, 1.001, 1.1, 0.81, 1.9, 0}[rng.IntN(7)]
	}
	return torus
}

// agreeWithBalls compares the walk with the one of balls, which shares none of its bounds, on rounds
// too large for the reference.
func agreeWithBalls(t *testing.T, seeds int, build func(*rand.Rand) ballTrial) {
	t.Helper()
	workers, walked := pool.New(2), 0
	defer workers.Close()
	for seed := range seeds * *repeat {
		rng := rand.New(rand.NewPCG(uint64(seed), uint64(len(t.Name()))))
		c := build(rng)
		balls, round := c.resolver(rng, workers)
		round.Anonymous = rng.IntN(4) == 0
		want := answersOf(balls, round)
		for _, level := range simd.Available() {
			r := New(kd.Space{Tree: balls.Space.Tree, Metric: c.law.Metric, SIMD: level}, c.law, false, workers)
			if method, _ := r.methodFor(&round); method != Fast {
				break
			}
			if walked++; !maps.Equal(answersOf(r, round), want) {
				t.Fatalf("seed %d, %s: %+v, powers %v, sense %d, %d of %d sending: the walks differ", seed, level, c.law, c.powers != nil, c.sense, len(c.senders), c.points.Len())
			}
		}
	}
	if walked < seeds**repeat {
		t.Errorf("the walk took only %d rounds", walked)
	}
}

func TestEveryRadioInThePlaneAndOnTheTorus(t *testing.T) {
	agreeWithBalls(t, 150, func(rng *rand.Rand) ballTrial {
		points := scene.Random(rng, int(logUniform(rng, 20, 6000)))
		return withRadio(rng, points, planeOrTorus(rng, points))
	})
}

func TestEveryRadioWithGroups(t *testing.T) {
	agreeWithBalls(t, 10, func(rng *rand.Rand) ballTrial {
		points := generate(t, rng, []string{"uniform", "clusters"}[rng.IntN(2)], 20000, 1+rng.IntN(2))
		scale := logUniform(rng, 0.3, 10)
		c := withRadio(rng, transform(points, func(x float64) float64 { return x * scale }), planeOrTorus(rng, points))
		c.senders, c.deaf = drawSenders(rng, points.Len(), 0.5), 0.8
		return c
	})
}

func TestEveryRadioAtExtremes(t *testing.T) {
	agreeWithBalls(t, 100, func(rng *rand.Rand) ballTrial {
		points := []spatial.Points{scene.Random(rng, 600), nestedClusters(rng, 600, 1+rng.IntN(3))}[rng.IntN(2)]
		scale, offset := []float64{1, 1, 1, 0x1p-1060, 1e-160, 1e-90, 1e-6, 30, 1e140}[rng.IntN(9)], []float64{0, 0, 0, 1e7}[rng.IntN(4)]
		transform(points, func(x float64) float64 { return x*scale + offset })
		c := withRadio(rng, points, planeOrTorus(rng, points))
		c.law.Alpha, c.law.Beta = []float64{3, 3, 4, 0.7, 2, 9.5, 20, 80}[rng.IntN(8)], []float64{1, 1, 3, 1e15}[rng.IntN(4)]
		return c
	})
}
