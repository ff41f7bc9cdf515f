package fieldwalk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/spatial"
)

func TestTilesAreNotSureOfAFieldThatOverflows(t *testing.T) {
	n := near{bounds: &bounds{Law: plainLaw(3, 1), axes: 2}}
	n.loadField(&tile{view: view{field: field{value: polynomial{c: 0x1p127, x: -0x1p129}, bound: polynomial{c: 0x1p112}}}, size: 1}, 0)
	if a := &n.args; !math.IsInf(float64(a.Error[0]), 1) {
		t.Errorf("the far gain is %v ± %v", a.Far, a.Error)
	}
}

// A long list's places take many bits of each square.
func TestTilesWithLongLists(t *testing.T) {
	subject.EachSeed(t, 60, func(rng *rand.Rand) trial.Round {
		c := &crowd{rng: rng, dim: 1, at: slices.Repeat([]spatial.Point{{0.1 + 0.1*rng.Float64()}}, 1024)}
		c.at[0] = spatial.Point{}
		round := c.send(plainLaw(4, 1), extras{})
		c.aim(round, 2, 14)
		c.at = append(c.at, spatial.Point{-0.3}) // it makes their tile so large that it lists every sender
		round.Points = c.points()
		return round
	})
}

// Listeners are so nearly midway between two senders that the places hide which is nearer. They hear
// that one all the same, as the noise and the other senders are nothing beside it.
func TestTilesBetweenTwoSenders(t *testing.T) {
	subject.EachSeed(t, 8, func(rng *rand.Rand) trial.Round {
		xs := slices.Repeat([]float64{0.025}, 1024)
		xs[0], xs[1] = -0.01*(1+0.1*rng.Float64()), 0.01
		for range 13 {
			xs = append(xs, (xs[0]+xs[1])/2+0.01*rng.NormFloat64()*scene.LogUniform(rng, 1e-5, 1e-4))
		}
		return onLine(plainLaw(20, 1), 1024, append(xs, -0.05)...)
	})
}

// A tile has a sender at one end, and folds another, which is nearer to the listeners at the other end.
func TestTilesThatFoldTheNearestSender(t *testing.T) {
	foldingFew(t)
	subject.EachSeed(t, 12, func(rng *rand.Rand) trial.Round {
		xs := []float64{0, 0.0362 + 0.002*rng.Float64()}
		for i := range 63 {
			xs = append(xs, 0.02*float64(i+1)/63, 0.04+0.001*rng.Float64())
		}
		return onLine(plainLaw([]float64{2, 3, 4}[rng.IntN(3)], 1), 2, xs...)
	})
}

// A tile folds a sender that is just beyond what it keeps, and β is about what the listeners at that end can bear.
func TestTilesThatFoldTheSenderHeard(t *testing.T) {
	foldingFew(t)
	subject.EachSeed(t, 40, func(rng *rand.Rand) trial.Round {
		const radius = 0.01
		gap, alpha := radius*(1+0.45*rng.Float64()), []float64{3, 4, 6}[rng.IntN(3)]
		xs := []float64{-radius - gap, (gap + tileClearance*radius) * (1.006 + 0.02*rng.Float64())}
		for i := range 64 {
			xs = append(xs, radius*(2*float64(i)/63-1))
		}
		for i := range 126 { // these fill the senders' own tiles
			xs = append(xs, xs[i%2]*(1.1+0.1*rng.Float64()))
		}
		edge := math.Pow((radius-xs[0])/(xs[1]-radius), alpha)
		return onLine(plainLaw(alpha, scene.LogUniform(rng, 1, edge)), 2, xs...)
	})
}

// A tile is far from two senders, and the farther of them is the nearer to the listeners at one end.
func TestTilesFarFromTheirSenders(t *testing.T) {
	foldingFew(t)
	subject.EachSeed(t, 12, func(rng *rand.Rand) trial.Round {
		gap := scene.LogUniform(rng, 0.02, 0.3)
		xs := []float64{-gap, gap + 0.037 + 0.002*rng.Float64()}
		for i := range 64 {
			xs = append(xs, 0.02*float64(i)/63)
		}
		for i := range 126 { // these fill the senders' own tiles
			xs = append(xs, xs[i%2]*(1.1+0.1*rng.Float64()))
		}
		return onLine(plainLaw(3, 1), 2, xs...)
	})
}

func TestTilesFarFromALoneSenderNeedNoFloat64(t *testing.T) {
	foldingFew(t)
	stats := subject.EachSeed(t, 4, func(rng *rand.Rand) trial.Round {
		xs := []float64{0, 50}
		for range 2000 {
			xs = append(xs, 0.4+0.2*rng.Float64())
		}
		return onLine(plainLaw(3, 1), 2, xs...)
	})
	if stats.Near == 0 || stats.Refine > 0 {
		t.Errorf("float32 should decide all of them: %+v", stats)
	}
}

// On a halving chain, two senders tie for most listeners beyond them, and no view above can tell more.
func TestTiesDoNotClimbADeepTree(t *testing.T) {
	foldingFew(t)
	stats := subject.EachSeed(t, 4, func(rng *rand.Rand) trial.Round {
		xs := make([]float64, 1000)
		for i := range xs {
			xs[i] = math.Ldexp(1, i-len(xs))
		}
		a := 200 + rng.IntN(100)
		xs[0], xs[1], xs[a], xs[a+1] = xs[a], xs[a+1], xs[0], xs[1]
		return onLine(plainLaw(3, 1), 2, xs...)
	})
	if stats.Reference == 0 || stats.Retries > 4*stats.Reference {
		t.Errorf("each tie should take a few steps: %+v", stats)
	}
}

// Listeners that share a spot go straight to float64, which finds the nearest sender first.
func TestAFarSenderOutshoutsANearOne(t *testing.T) {
	subject.EachSeed(t, 8, func(rng *rand.Rand) trial.Round {
		c := onLine(plainLaw(3, 1), 2, append([]float64{scene.LogUniform(rng, 1e-4, 1e-3), 0.5}, make([]float64, 200)...)...)
		c.Powers = slices.Repeat([]float64{1}, c.Points.Len())
		c.Powers[0] = 1e-13
		return c
	})
}

// The layout is so long that the least inner radius is 0.95 ranges, and the sender is just within one.
// The root splits between the two, so the stack gets no finer frame.
func TestAStackJustWithinReach(t *testing.T) {
	subject.EachSeed(t, 8, func(rng *rand.Rand) trial.Round {
		var xs []float64
		for _, x := range []float64{-0.5, -400, 0.5 - scene.LogUniform(rng, 1e-6, 9e-4), 400} { // a tile for each
			xs = append(xs, slices.Repeat([]float64{x}, 64)...)
		}
		return onLine(plainLaw(7.6, 1), 1, xs...)
	})
}
