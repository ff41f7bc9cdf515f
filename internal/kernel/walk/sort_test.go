package walk

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// randomReceptions returns what three workers might hear, and the same as sorted replies.
func randomReceptions(rng *rand.Rand, tree *kd.Tree, share float64) (heard []Answers, replies []Reply) {
	heard = make([]Answers, 3)
	for tile, occupied := range tree.Occupied {
		var lanes uint64
		var senders []int32
		for slot := range kd.Slots(int32(tile), occupied) {
			if rng.Float64() < share {
				r := Reply{slot, rng.Int32(), tree.StationAt[slot]}
				lanes, senders, replies = lanes|1<<(slot%kd.Lanes), append(senders, r.Sender()), append(replies, r)
			}
		}
		copy(heard[rng.IntN(len(heard))].Add(rule.Who, int32(tile), lanes), senders)
	}
	slices.SortFunc(replies, func(a, b Reply) int { return int(a.Station - b.Station) })
	return heard, replies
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
			heard, replies := randomReceptions(rand.New(rand.NewPCG(1, 8)), tree, share)
			for b.Loop() {
				sorter.Sort(tree, heard)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*max(1, len(replies))), "ns/reception")
		})
	}
}
