package sinr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// gainOf sums, with package math alone, the gains at a position in units of 2^unit.
func gainOf(r *Resolver, at spatial.Point, slots, except []int32, unit int) (sum float64) {
	for _, slot := range slots {
		if !slices.Contains(except, slot) {
			sum += math.Pow(math.Ldexp(r.Law.Metric.Distance(at, r.Space.At(slot)), -unit), -r.Law.Alpha)
		}
	}
	return sum
}

// TestBoundsHoldTheTruth checks each bound by itself, at every level above a sample of stations.
func TestBoundsHoldTheTruth(t *testing.T) {
	var checked int
	var tightest float64
	within := func(what string, truth, value, bound float64) {
		t.Helper()
		if math.Abs(truth-value) > bound+1e-13*math.Abs(truth) {
			t.Fatalf("%s is %g, outside %g ± %g", what, truth, value, bound)
		}
	}
	for seed := range 24 * *repeat {
		rng := rand.New(rand.NewPCG(uint64(seed), 7))
		dim := 1 + seed%3
		c := newTrial(rng, generate(t, rng, []string{"uniform", "clusters", "knots"}[seed/3%3], 8000, dim))
		if seed%4 == 3 {
			c = newTrial(rng, nestedClusters(rng, 4000, dim))
		}
		if seed%5 == 4 { // gains reach the clamp
			c.law.Alpha = logUniform(rng, 20, 100)
		}
		if len(c.senders) == 0 {
			continue
		}
		for _, level := range simd.Available() {
			r, round := c.resolver(level, pool.New(1))
			w := r.workers[0]
			r.ResolveOn(0, round, new(Heard))
			for range 40 {
				slot := r.Space.SlotOf[rng.IntN(c.points.Len())]
				leaf, at := r.Space.Leaf[slot/kd.Lanes], r.Space.At(slot)
				start := w.reach(leaf)
				if start == nil || slices.Contains(round.Senders, slot) {
					continue
				}
				for l := start; l.parent != nil; l = l.parent {
					truth := gainOf(r, at, round.Senders, l.near.slots(), l.unit)
					value, bound := l.at(at[0], at[1], at[2])
					within("the far field", truth, value, bound)
					if truth > 0 {
						checked, tightest = checked+1, max(tightest, math.Abs(truth-value)/bound)
					}
					value, bound = w.sumRing(at[0], at[1], at[2], l)
					within("a ring", gainOf(r, at, l.parent.near.slots(), l.near.slots(), l.unit), value, bound)
				}
				if r.Space.Nodes[leaf].Radius == 0 {
					continue
				}
				noise := float64(w.sumTile(&r.Space.Nodes[leaf], start, 1<<(slot%kd.Lanes)).Noise)
				near := w.tileEstimate(int(slot % kd.Lanes))
				sender := []int32{near.sender}
				margin := gainOf(r, at, sender, nil, start.unit) - c.law.Beta*gainOf(r, at, start.near.slots(), sender, start.unit)
				within("the near margin", margin-noise, near.margin, near.tolerance+2*epsilon*noise)
			}
		}
	}
	if checked < 2000 || tightest < 0.3 {
		t.Errorf("%d far fields were checked, and the largest error was %.2f of its bound", checked, tightest)
	}
}
