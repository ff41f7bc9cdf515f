package kd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// checkHolds holds a tree to the positions of the stations that it should have, and to tight boxes.
func checkHolds(t *testing.T, tree *Tree, want map[int32]spatial.Point) {
	t.Helper()
	for i := range tree.Nodes {
		n := &tree.Nodes[i]
		box, count := PointBox(tree.At(n.FirstTile*Lanes)), int32(0)
		for slot := n.FirstTile * Lanes; slot < n.EndTile*Lanes; slot++ {
			at, known := want[tree.StationAt[slot]]
			if !known || tree.At(slot) != at {
				t.Fatalf("slot %d has station %d at %v, want %v", slot, tree.StationAt[slot], tree.At(slot), at)
			}
			spot := PointBox(at)
			if box.include(&spot); tree.Occupied[slot/Lanes]>>(slot%Lanes)&1 != 0 {
				count++
			}
		}
		if n.Box != box || n.Radius != box.radius() || n.Count != count || count == 0 {
			t.Fatalf("node %d is %+v, but holds %d stations in %v", i, *n, count, box)
		}
	}
	if tree.Len() != len(want) {
		t.Fatalf("it has %d stations, want %d", tree.Len(), len(want))
	}
}

func TestAMovingTreeAndItsExcerptsHoldTheirStations(t *testing.T) {
	one, three := pool.New(1), pool.New(3)
	defer three.Close()
	jumped := 0
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 8))
		points := spatial.NewPoints([]int{1, 50, 700, 9000}[seed%4], 1+int(seed%3))
		scatter := func(share, step float64) {
			for _, axis := range points.Axes() {
				for i := range axis {
					if axis[i] += step * rng.NormFloat64(); rng.Float64() < share {
						axis[i] = 40*rng.Float64() - 20
					}
				}
			}
		}
		scatter(1, 0)
		like := Index(points, spatial.Euclidean{}, simd.Off, true, one)
		m, twin := NewMoving(like, points, true, one), NewMoving(like, points, true, three)
		for _, share := range []float64{0, 0.01, 0.03, 0.1, 0.01, 1, 0.01} {
			scatter(share, 0.05)
			before := slices.Clone(m.SlotOf)
			changed, rebuilt := m.Move(points)
			if twin.Move(points); !slices.Equal(m.SlotOf, twin.SlotOf) {
				t.Fatal("the slots depend on the workers")
			}
			jumped += len(changed)
			all, some := map[int32]spatial.Point{}, map[int32]spatial.Point{}
			var list List
			for slot := range int32(len(m.StationAt)) {
				station := m.StationAt[slot]
				if occupied := m.Occupied[slot/Lanes]>>(slot%Lanes)&1 != 0; occupied != (m.SlotOf[station] == slot) {
					t.Fatalf("slot %d has station %d, whose slot is %d", slot, station, m.SlotOf[station])
				} else if !occupied {
					continue
				}
				if all[station] = points.At(int(station)); slot != before[station] && !rebuilt && !slices.Contains(changed, station) {
					t.Fatalf("station %d has changed its slot unannounced", station)
				}
				if len(some) == 0 || rng.IntN(5) == 0 {
					some[station] = m.At(slot)
					list.Slots, list.Entries = append(list.Slots, slot), append(list.Entries, Entry{At: m.At(slot), Station: station})
				}
			}
			checkHolds(t, m.Tree, all)
			var e Excerpt
			cut := 1 + rng.IntN(len(some))
			e.Take(m.Tree, list.Between(0, cut), list.Between(cut, len(some)), three)
			checkHolds(t, &e.Tree, some)
		}
	}
	if jumped < 100 {
		t.Errorf("only %d stations jumped to another tile", jumped)
	}
}
