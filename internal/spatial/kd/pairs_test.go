package kd

import (
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// The radius is the distance of one of the pairs.
func TestPairsOfTilesMatchTheMetric(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 17))
	for trial := range 300 {
		points, isas := spatial.NewPoints(2*Lanes, 2+trial%2), simd.Available()
		for i := range points.Len() {
			points.Set(i, spatial.Point{rng.Float64(), rng.Float64(), rng.Float64()})
		}
		s := Index(points, spatial.Euclidean{}, isas[rng.IntN(len(isas))], true, pool.New(1))
		part := func() Part {
			tile := rng.Int32N(int32(s.Tiles()))
			return Part{tile, s.Occupied[tile]&rng.Uint64()>>rng.IntN(Lanes) | 1}
		}
		sources, p := part(), part()
		b := s.Ball(s.Metric.Distance(s.At(sources.Tile*Lanes), s.At(p.Tile*Lanes)))
		var counts Counts
		common, reached := b.CountAround(&counts, sources, p), b.AroundAny(sources, p)
		for slot := range Slots(p.Tile, p.Lanes) {
			want, lane := 0, slot%Lanes
			for source := range Slots(sources.Tile, sources.Lanes) {
				if s.Metric.Distance(s.At(source), s.At(slot)) <= b.Radius {
					want++
				}
			}
			if got := common + int(counts[lane]); got != want || reached>>lane&1 != uint64(min(want, 1)) {
				t.Fatalf("trial %d: lane %d has %d sources around it, not %d; those reached are %b", trial, lane, want, got, reached)
			}
		}
	}
}
