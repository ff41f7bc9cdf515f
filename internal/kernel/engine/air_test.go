package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
)

// A seed's result rests on these places: a newcomer goes to the end, and the last member fills a gap.
func TestAirSeatsStationsAsAPlainListDoes(t *testing.T) {
	e, rng := newEngine(t.Context(), t, scene.Rounds[0].Points(200), 1, Config{}), rand.New(rand.NewPCG(1, 7))
	air, lists, probabilities := e.NewAir(), map[float64][]int32{}, map[int32]float64{}
	for step := range 20000 {
		if rng.IntN(500) == 0 {
			air.Silence()
			clear(lists)
			clear(probabilities)
		}
		slot, p := e.tree.SlotOf[rng.IntN(e.tree.Len())], float64(rng.IntN(exactGroups/2))/exactGroups
		if old := probabilities[slot]; p != old {
			if list := lists[old]; old > 0 {
				list[slices.Index(list, slot)] = list[len(list)-1]
				lists[old] = list[:len(list)-1]
			}
			if probabilities[slot] = p; p > 0 {
				lists[p] = append(lists[p], slot)
			}
		}
		air.Send(slot, p)
		silent := true
		for _, g := range air.groups {
			if silent = silent && len(g.slots) == 0; !slices.Equal(g.slots, lists[g.probability]) {
				t.Fatalf("step %d: the group of %g is %v, want %v", step, g.probability, g.slots, lists[g.probability])
			}
		}
		if air.Silent() != silent {
			t.Fatalf("step %d: Silent is not %v", step, silent)
		}
	}
}
