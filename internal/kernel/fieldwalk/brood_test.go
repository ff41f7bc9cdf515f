package fieldwalk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// busyRound has a sender in every few stations of a box, and a stack of them, whose errors add.
func busyRound(rng *rand.Rand) trial.Round {
	dim, side := 1+rng.IntN(3), scene.LogUniform(rng, 0.1, 20)
	c := trial.Round{Points: spatial.NewPoints(500+rng.IntN(1000), dim), Law: plainLaw(float64(3+rng.IntN(2)), scene.LogUniform(rng, 1, 4))}
	stacked, every := rng.IntN(40), 5+rng.IntN(25)
	for station := range c.Points.Len() {
		at := c.Points.At(0)
		for axis := 0; axis < dim && (station == 0 || station > stacked); axis++ {
			at[axis] = side * rng.Float64()
		}
		if c.Points.Set(station, at); station <= stacked || station%every == 0 {
			c.Senders = append(c.Senders, station)
		}
	}
	return c
}

func TestBroodsGiveTheReferencesAnswers(t *testing.T) { subject.EachSeed(t, 40, busyRound) }

// A tile keeps three senders on one side, and folds a nearer one on the other, whom the listeners at that end hear.
func TestBroodsThatFoldTheSenderHeard(t *testing.T) {
	subject.EachSeed(t, 8, func(rng *rand.Rand) trial.Round {
		const radius = 0.01
		kept := -radius * (tileClearance - 0.1*rng.Float64())
		xs := []float64{radius * tileClearance * (1.01 + 0.02*rng.Float64()), kept, kept, kept}
		for i := range 124 { // these fill the senders' own tiles
			xs = append(xs, radius*math.Copysign(39+rng.Float64(), float64(i)-60.5))
		}
		for i := range 64 {
			xs = append(xs, radius*(2*float64(i)/63-1))
		}
		return onLine(plainLaw(4, 1), 4+fewestForBrood, xs...)
	})
}

func TestBroodsKeepTheirBounds(t *testing.T) {
	for _, isa := range simd.Available()[1:] {
		closest := 0.0
		for seed := range trial.Seeds(60) {
			w := begun(busyRound(rand.New(rand.NewPCG(uint64(seed), 14))), isa)
			var descend func(node *kd.Node, v *view)
			descend = func(node *kd.Node, v *view) {
				if v != nil && w.brood.suits(node, v, w.round) {
					members := w.descent.toBrood(&w.brood, node, v)
					for i := range members {
						closest = max(closest, shareOfBound(w, &members[i].tile))
					}
				}
				for child := node.FirstChild; v != nil && child < node.EndChild; child++ {
					descend(&w.tree.Nodes[child], w.enter(&w.tree.Nodes[child], v))
				}
			}
			if descend(&w.tree.Nodes[0], &w.root); !(closest <= 1) {
				t.Fatalf("simd %s, seed %d: an error is %g times its bound", isa, seed, closest)
			}
		}
		if closest < 0.8 {
			t.Errorf("simd %s: the errors reached only %g of their bounds", isa, closest)
		}
	}
}

// shareOfBound returns the greatest share of its bound that the error of a tile's polynomials takes. It is infinite
// if the tile has folded a sender within its clearance.
func shareOfBound(w *walker, t *tile) (most float64) {
	if t.singles.Len == 0 {
		return 0
	}
	b := w.round.bounds
	w.near.loadField(t, 0)
	for lane := range kd.Slots(0, w.tree.Occupied[t.number]) {
		gain := 0.0
		for id, slot := range w.round.Slots {
			if !slices.Contains(t.singles.ids(), int32(id)) {
				d := b.Metric.Distance(w.tree.At(t.number*kd.Lanes+lane), w.tree.At(slot)) * t.scale
				if gain += b.Beta * math.Pow(d, -b.Alpha); d < t.clearance {
					return math.Inf(1)
				}
			}
		}
		var v [3]float64
		for axis := range b.axes {
			v[axis] = float64(t.along(axis)[lane])
		}
		x, y, z, vv := v[0], v[1], v[2], v[0]*v[0]+v[1]*v[1]+v[2]*v[2]
		far, bound := &w.near.args.Far, 0.0
		for i, term := range []float64{1, x, y, x * x, x * y, y * y, z, x * z, y * z, z * z, vv * x, vv * y, vv * z, vv * vv} {
			gain, bound = gain-float64(far[i])*term, bound+float64(w.near.args.Error[i])*term
		}
		gain -= x * x * (float64(far[14])*x + float64(far[15])*y)
		most = max(most, math.Abs(gain)/math.Max(bound, 0))
	}
	return most
}
