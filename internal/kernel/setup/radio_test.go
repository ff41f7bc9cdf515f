package setup

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/ballwalk"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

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

// agreeWithBalls compares the walk with fields with the one with balls, which shares none of its bounds, on rounds
// too large for the reference.
func agreeWithBalls(t *testing.T, seeds int, build func(*rand.Rand) trial.Round) {
	t.Helper()
	workers, walked := pool.New(2), 0
	defer workers.Close()
	for seed := range trial.Seeds(seeds) {
		rng := rand.New(rand.NewPCG(uint64(seed), uint64(len(t.Name()))))
		c := build(rng)
		n, round := c.Index(simd.Off, workers)
		if round.Asks == rule.Who && rng.IntN(4) == 0 {
			round.Asks = rule.Whether
		}
		want := trial.Answers(t, dispatch.New(n, ballwalk.New(n)), round)
		for _, n.SIMD = range simd.Available() {
			r := On(n, false)
			if !slices.Equal(trial.Answers(t, r, round), want) {
				t.Fatalf("seed %d, %s, %v: the walks differ", seed, n.SIMD, c)
			}
			if _, slowest := r.Paths(); slowest != walk.Fast {
				break
			}
			walked++
		}
	}
	if walked < trial.Seeds(seeds)*len(simd.Available())/2 {
		t.Errorf("the walk with fields took only %d rounds", walked)
	}
}

func TestEveryRadioInThePlaneAndOnTheTorus(t *testing.T) {
	agreeWithBalls(t, 150, func(rng *rand.Rand) trial.Round {
		points := scene.Random(rng, int(scene.LogUniform(rng, 20, 6000)))
		return trial.WithRadio(rng, points, planeOrTorus(rng, points))
	})
}

func TestEveryRadioWithGroups(t *testing.T) {
	agreeWithBalls(t, 10, func(rng *rand.Rand) trial.Round {
		points := trial.Generate(t, rng, []string{"uniform", "clusters"}[rng.IntN(2)], 20000, 1+rng.IntN(2))
		scale := scene.LogUniform(rng, 0.3, 10)
		c := trial.WithRadio(rng, trial.Transform(points, func(x float64) float64 { return x * scale }), planeOrTorus(rng, points))
		c.Senders = trial.DrawSenders(rng, points.Len(), 0.5)
		c.Deafen(rng, 0.8)
		return c
	})
}

func TestEveryRadioAtExtremes(t *testing.T) {
	agreeWithBalls(t, 100, func(rng *rand.Rand) trial.Round {
		points := []spatial.Points{scene.Random(rng, 600), trial.NestedClusters(rng, 600, 1+rng.IntN(3))}[rng.IntN(2)]
		scale, offset := []float64{1, 1, 1, 0x1p-1060, 1e-160, 1e-90, 1e-6, 30, 1e140}[rng.IntN(9)], []float64{0, 0, 0, 1e7}[rng.IntN(4)]
		trial.Transform(points, func(x float64) float64 { return x*scale + offset })
		c := trial.WithRadio(rng, points, planeOrTorus(rng, points))
		c.Law.Alpha, c.Law.Beta = []float64{3, 3, 4, 0.7, 2, 9.5, 20, 80}[rng.IntN(8)], []float64{1, 1, 3, 1e15}[rng.IntN(4)]
		return c
	})
}

// Without noise every sender is in reach, and with faint powers the gains near the end of float64 decide.
func TestNoNoiseAndFaintPowers(t *testing.T) {
	workers := pool.New(2)
	defer workers.Close()
	for seed := range trial.Seeds(150) {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		points := []spatial.Points{scene.Random(rng, 400), trial.NestedClusters(rng, 400, 1+rng.IntN(3))}[rng.IntN(2)]
		scale := []float64{1, 1, 1, 1e-90, 1e-6, 30, 1e6, 1e104, 1e140}[rng.IntN(9)]
		trial.Transform(points, func(x float64) float64 { return x * scale })
		c := trial.WithRadio(rng, points, []spatial.Metric{planeOrTorus(rng, points), scene.AnyMetric(rng, points)}[seed%3/2])
		if c.Law.NoNoise = seed%4 != 0; c.Asks == rule.Level {
			c.Question = rule.Question{}
		}
		if faintest := []float64{1, 1, 1e-20, 1e-70, 1e-305}[rng.IntN(5)]; faintest < 1 {
			share := []float64{0.5, 1}[rng.IntN(2)]
			c.Powers = slices.Repeat([]float64{1}, points.Len())
			for i := range c.Powers {
				if rng.Float64() < share {
					c.Powers[i] = faintest * (1 + rng.Float64())
				}
			}
		}
		n, round := c.Index(simd.Off, workers)
		want := trial.Answers(t, On(n, true), round)
		for _, n.SIMD = range simd.Available() {
			if !slices.Equal(trial.Answers(t, On(n, false), round), want) {
				t.Fatalf("seed %d, %s, %v: the answers are not the reference's", seed, n.SIMD, c)
			}
		}
	}
}
