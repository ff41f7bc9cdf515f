package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/spatial"
)

func TestSieveFailsExactlyTheHopeless(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 4))
		points := scene.Random(rng, 2+rng.IntN(3000))
		e := newEngine(t.Context(), t, points, 1+rng.IntN(3), Config{})
		if seed%3 == 0 {
			e.Resolver.Space.Metric = scene.RandomMetric(rng, points)
		}
		var s sieve
		s.init(e)
		sent, inRange := make([]int32, 1+rng.IntN(200)), make([]int64, points.Len())
		for i := range sent {
			station := rng.IntN(points.Len())
			sent[i] = e.tree.SlotOf[station]
			countInRange(inRange, points, e.Resolver.Space.Metric, station)
		}
		for range 4 {
			open, need := e.tree.FullSet(), max(1, inRange[rng.IntN(points.Len())]) // some have just enough
			s.add(0, sent)
			s.sift(open, need)
			for station, slot := range e.tree.SlotOf {
				if open.Has(slot) != (inRange[station] >= need) {
					t.Fatalf("seed %d: station %d has %d of %d, and open is %v", seed, station, inRange[station], need, open.Has(slot))
				}
			}
		}
	}
}

func countInRange(counts []int64, points spatial.Points, metric spatial.Metric, sender int) {
	for station := range counts {
		if metric.Distance(points.At(station), points.At(sender)) <= 1 {
			counts[station]++
		}
	}
}
