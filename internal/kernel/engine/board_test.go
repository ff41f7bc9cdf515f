package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Each station has its successes in the last rounds, so that those with just enough are on the edge
// at every pruning. Two views take turns, and see only what is open in them.
func TestBoardPassesThoseWithJustEnough(t *testing.T) {
	tree := newEngine(t.Context(), t, scene.Rounds[0].Points(tilesPerSection*kd.Lanes+5000), 1, Config{}).tree
	var b board
	var views [2]snapshot
	b.init(tree)
	rng := rand.New(rand.NewPCG(1, 9))
	for _, need := range []int64{1, 8, 9, 17} {
		rounds, successes := need+rng.Int64N(10), make([]int64, len(tree.StationAt))
		for _, slot := range tree.SlotOf {
			successes[slot] = min(rounds, need-1+rng.Int64N(3))
		}
		b.open, b.passed = tree.FullSet(), tree.NewSet()
		b.start(rounds, need)
		for left := rounds; left > 0; left-- {
			v := &views[rng.IntN(2)]
			b.refresh(v)
			var senders []int32
			var hits []walk.Hit
			for tile, lanes := range v.open.Tiles() {
				hit := walk.Hit{Tile: tile}
				for slot := range kd.Slots(tile, lanes) {
					if successes[slot] >= left && rng.IntN(8) == 0 {
						senders = append(senders, slot)
					} else if successes[slot] >= left {
						hit.Lanes |= 1 << (slot % kd.Lanes)
					}
				}
				hits = append(hits, hit)
			}
			b.record(v, senders, hits)
		}
		for _, slot := range tree.SlotOf {
			if b.passed.Has(slot) != (successes[slot] >= need) {
				t.Fatalf("slot %d has %d of %d successes, and passed is %v", slot, successes[slot], need, b.passed.Has(slot))
			}
		}
		if b.refresh(&views[0]); views[0].open.Len() > 0 {
			t.Errorf("%d stations are still open after the last round", views[0].open.Len())
		}
		b.refresh(&views[1])
	}
}
