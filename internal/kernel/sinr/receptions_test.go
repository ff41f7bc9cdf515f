package sinr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// randomReceptions returns what three workers might hear, and the same as sorted pairs.
func randomReceptions(rng *rand.Rand, tree *kd.Tree, share float64) (heard []Heard, pairs []Pair) {
	heard = make([]Heard, 3)
	for tile, occupied := range tree.Occupied {
		h, hit := &heard[rng.IntN(len(heard))], Hit{Tile: int32(tile)}
		for slot := range kd.Slots(hit.Tile, occupied) {
			if rng.Float64() < share {
				p := Pair{slot, rng.Int32(), tree.StationAt[slot]}
				hit.Lanes, h.From, pairs = hit.Lanes|1<<(slot%kd.Lanes), append(h.From, p.Sender), append(pairs, p)
			}
		}
		if hit.Lanes != 0 {
			h.Hits = append(h.Hits, hit)
		}
	}
	slices.SortFunc(pairs, func(a, b Pair) int { return int(a.Station - b.Station) })
	return heard, pairs
}

func TestSorterOrdersAnyNumberOfReceptions(t *testing.T) {
	var sorter Sorter
	rng := rand.New(rand.NewPCG(1, 8))
	for _, n := range []int{1, 65, 1024, 1025, 70000} {
		tree := kd.Build(scene.Rounds[0].Points(n), pool.New(1))
		for range 40 {
			heard, want := randomReceptions(rng, tree, math.Pow(float64(2*n), -rng.Float64()))
			if !slices.Equal(sorter.Sort(tree, heard), want) {
				t.Fatalf("%d receptions among %d stations are not in order", len(want), n)
			}
		}
	}
}

func BenchmarkSorter(b *testing.B) {
	tree := kd.Build(scene.Rounds[0].Points(scene.Stations()), pool.New(1))
	for _, share := range []float64{1e-4, 0.05, 0.3} {
		b.Run(fmt.Sprint("share=", share), func(b *testing.B) {
			var sorter Sorter
			heard, pairs := randomReceptions(rand.New(rand.NewPCG(1, 8)), tree, share)
			for b.Loop() {
				sorter.Sort(tree, heard)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*max(1, len(pairs))), "ns/reception")
		})
	}
}
