package graph

import (
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

const tilesPerSpan = 16

// CountAround tells, for each station in centers, how many members lie within the radius, itself
// included. It calls report with a tile's counts by lane, from many workers at once.
func (g *Graph) CountAround(centers, members *kd.Set, report func(tile int32, counts *[kd.Lanes]int32)) {
	b := &g.ball
	before := make([]int32, b.Tiles()+1) // members in the tiles before this one
	for tile := range int32(b.Tiles()) {
		before[tile+1] = before[tile] + int32(bits.OnesCount64(members.Tile(tile)))
	}
	g.pool.Spans(b.Tiles(), tilesPerSpan, func(worker, from, to int) {
		s := &g.scratch[worker]
		counts := new([kd.Lanes]int32)
		for tile := int32(from); tile < int32(to) && g.ctx.Err() == nil; tile++ {
			lanes := centers.Tile(tile)
			if lanes == 0 {
				continue
			}
			s.nodes, s.tiles = b.Split(s.nodes[:0], s.tiles[:0], b.TileBox(tile), members)
			var common int32
			for _, node := range s.nodes {
				common += before[b.Nodes[node].EndTile] - before[b.Nodes[node].FirstTile]
			}
			clear(s.counts[:])
			for _, other := range s.tiles {
				common += int32(b.CountAround(&s.counts, kd.Part{Tile: other, Lanes: members.Tile(other)}, kd.Part{Tile: tile, Lanes: lanes}))
			}
			for lane := range counts {
				counts[lane] = common + int32(s.counts[lane])
			}
			report(tile, counts)
		}
	})
}

// MaxDegree returns the largest number of neighbors of a station.
func (g *Graph) MaxDegree() int {
	return g.foldDegrees(func(most, degree int) int { return max(most, degree) }, slices.Max)
}

// Connected returns the number of stations that have a neighbor.
func (g *Graph) Connected() int {
	return g.foldDegrees(func(count, degree int) int { return count + min(degree, 1) }, func(counts []int) (sum int) {
		for _, count := range counts {
			sum += count
		}
		return sum
	})
}

// foldDegrees folds each tile's degrees with step, and the tiles' results with total.
func (g *Graph) foldDegrees(step func(result, degree int) int, total func([]int) int) int {
	results, everyone := make([]int, g.ball.Tiles()), g.ball.FullSet()
	g.CountAround(everyone, everyone, func(tile int32, counts *[kd.Lanes]int32) {
		for lane := range kd.Slots(0, everyone.Tile(tile)) {
			results[tile] = step(results[tile], int(counts[lane])-1)
		}
	})
	return total(results)
}
