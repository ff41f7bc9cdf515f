package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/spatial"
)

// With powers the sieve may spare those who would be reached with twice the power, and no others.
func TestSieveFailsExactlyTheHopeless(t *testing.T) {
	for seed := uint64(0); seed < 100; seed += heavy.Size[uint64](7, 1) {
		rng := rand.New(rand.NewPCG(seed, 4))
		points := scene.Random(rng, 2+rng.IntN(3000))
		r := radio{Law: rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}}
		if seed >= 40 {
			r = randomRadio(seed, points)
		}
		e := r.newEngine(t.Context(), t, points, 1+rng.IntN(3), Config{})
		var s sieve
		s.init(e)
		sent, reached, spared := make([]int32, 1+rng.IntN(200)), make([]int64, points.Len()), make([]int64, points.Len())
		for i := range sent {
			station := rng.IntN(points.Len())
			power, ceiling := 1.0, 1.0
			if sent[i] = e.tree.SlotOf[station]; r.powers != nil {
				power, ceiling = r.powers[station], min(2*r.powers[station], slices.Max(r.powers))
			}
			countWithin(reached, points, r.Metric, station, r.Reach(power))
			countWithin(spared, points, r.Metric, station, r.Reach(ceiling))
		}
		for range 4 {
			open, need := e.tree.FullSet(), max(1, reached[rng.IntN(points.Len())]) // some have just enough
			s.add(0, sent)
			s.sift(open, need)
			for station, slot := range e.tree.SlotOf {
				if open.Has(slot) && spared[station] < need || !open.Has(slot) && reached[station] >= need {
					t.Fatalf("seed %d: station %d has %d of %d, and open is %v", seed, station, reached[station], need, open.Has(slot))
				}
			}
		}
	}
}

func countWithin(counts []int64, points spatial.Points, metric spatial.Metric, sender int, radius float64) {
	for station := range counts {
		if metric.Distance(points.At(station), points.At(sender)) <= radius {
			counts[station]++
		}
	}
}
