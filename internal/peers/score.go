package peers

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kd"
	"github.com/sinrsim/sinrsim/internal/sinr"
)

// Tiles returns the tiles that the peer is to resolve, and the number of their stations.
func (p Peer) Tiles(tree *kd.Tree) (tiles []int32, stations int) {
	for tile := 0; tile < tree.Tiles(); tile += p.Sample {
		tiles, stations = append(tiles, int32(tile)), stations+int(tree.Nodes[tree.Leaf[tile]].Count)
	}
	return tiles, stations
}

// WrongShare returns the share of the tiles' listeners whose verdict in heard is not the exact one.
func WrongShare(exact *sinr.Resolver, senders, tiles, heard []int32) float64 {
	tree := exact.Space.Tree
	listeners, want := tree.FullSet(), slices.Repeat([]int32{-1}, len(heard))
	for _, p := range new(sinr.Sorter).Sort(tree, exact.Resolve(sinr.Round{Senders: senders, Listeners: listeners})) {
		want[p.Receiver] = p.Sender
	}
	for _, slot := range senders {
		listeners.Remove(slot)
	}
	var wrong, all float64
	for _, tile := range tiles {
		for slot := range kd.Slots(tile, listeners.Tile(tile)) {
			if all++; heard[slot] != want[slot] {
				wrong++
			}
		}
	}
	return wrong / all
}
