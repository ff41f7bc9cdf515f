package kd

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/spatial"
)

func eachTree(t *testing.T, check func(*rand.Rand, spatial.Points, *Tree)) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		points := scene.Random(rng, 2+rng.IntN(3000))
		if seed < uint64(len(scene.Cliffs)) {
			points = scene.Cliffs[seed].Points(0)
		} else if seed%20 == 0 {
			points = scene.Random(rng, 100_000) // enough for the workers to share the top
		}
		workers := pool.New(1 + rng.IntN(4))
		check(rng, points, Build(points, workers))
		if workers.Close(); t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func TestEveryStationIsInItsBoxes(t *testing.T) {
	eachTree(t, func(_ *rand.Rand, points spatial.Points, tree *Tree) {
		counts := make([]int32, len(tree.Nodes))
		for station, slot := range tree.SlotOf {
			at := points.At(station)
			if tree.StationAt[slot] != int32(station) || tree.At(slot) != at {
				t.Errorf("station %d is not in its slot", station)
				return
			}
			for i := tree.Leaf[slot/Lanes]; ; i = tree.Nodes[i].Parent {
				node, box := &tree.Nodes[i], PointBox(at)
				x, y, z := node.Center()
				if (Space{Tree: tree, Metric: spatial.Chebyshev{}}).Gap(&node.Box, &box) > 0 || (spatial.Euclidean{}).Distance(at, spatial.Point{x, y, z}) > node.Radius {
					t.Errorf("station %d is outside node %d", station, i)
					return
				}
				if counts[i]++; i == 0 {
					break
				}
			}
		}
		for i, node := range tree.Nodes {
			if node.Count != counts[i] {
				t.Errorf("node %d counts %d of its %d stations", i, node.Count, counts[i])
			}
		}
	})
}

func TestSetKnowsWhichNodesHaveMembers(t *testing.T) {
	eachTree(t, func(rng *rand.Rand, _ spatial.Points, tree *Tree) {
		set, members := tree.NewSet(), map[int32]bool{}
		for range 12 {
			slot := tree.SlotOf[rng.IntN(tree.Len())]
			set.Add(slot)
			if members[slot] = true; rng.IntN(3) == 0 {
				set.Claim(slot/Lanes, 1<<(slot%Lanes))
				delete(members, slot)
			}
		}
		if node := &tree.Nodes[rng.IntN(len(tree.Nodes))]; rng.IntN(2) == 0 {
			for _, tile := range []int32{node.FirstTile - 1, node.FirstTile, node.EndTile - 1, node.EndTile} {
				if tile >= 0 && int(tile) < tree.Tiles() {
					set.Add(tile * Lanes)
					members[tile*Lanes] = true
				}
			}
			set.ClaimAll(node)
			maps.DeleteFunc(members, func(slot int32, _ bool) bool { return slot/Lanes >= node.FirstTile && slot/Lanes < node.EndTile })
		}
		for i := range tree.Nodes {
			node, want := &tree.Nodes[i], false
			for slot := range members {
				want = want || slot/Lanes >= node.FirstTile && slot/Lanes < node.EndTile
			}
			if set.AnyIn(node) != want || set.Len() != len(members) {
				t.Errorf("node %d: AnyIn is not %v, or Len not %d", i, want, len(members))
			}
		}
	})
}

func TestSetListsAndCountsWhatItWasGiven(t *testing.T) {
	const tiles, cut = 200, 128
	rng, tree := rand.New(rand.NewPCG(1, 2)), &Tree{Leaf: make([]int32, tiles)}
	set := tree.NewSet()
	for trial := range 50 {
		lanes, share := make([]uint64, tiles), math.Exp2(-10*rng.Float64())
		var want []int32
		for slot := range int32(tiles * Lanes) {
			if rng.Float64() < share {
				lanes[slot/Lanes], want = lanes[slot/Lanes]|1<<(slot%Lanes), append(want, slot)
			}
		}
		set.SetTiles(cut, lanes[cut:])
		set.SetTiles(0, lanes[:cut])
		got, before := make([]int32, len(want)), set.CountIn(&Node{EndTile: cut})
		set.List(got[before:], cut, tiles)
		set.List(got[:before], 0, cut) // must not write past its part
		if !slices.Equal(got, want) || set.AnyIn(&Node{FirstTile: tiles - 1, EndTile: tiles}) != (lanes[tiles-1] != 0) {
			t.Fatalf("trial %d: the set is not the %d slots that it was given", trial, len(want))
		}
	}
}
