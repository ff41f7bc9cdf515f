// Package graph measures the graph that joins stations within one distance. It never lists edges,
// whose number can be quadratic: it searches the index. No result depends on the index's shape or
// on the number of workers.
package graph

import (
	"context"
	"math/bits"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Graph is the graph at one radius. Once its context ends, its methods return early with
// meaningless values, so callers check the context.
type Graph struct {
	ctx      context.Context
	ball     kd.Ball
	pool     *pool.Pool
	scratch  []scratch
	everyone *kd.Set
	around   []neighbors // by tile

	// The state of a breadth-first search:
	unvisited *kd.Set
	frontier  []int32  // tiles
	lanes     []uint64 // by tile: its stations in the frontier
	nextLanes []uint64 // and in the next one
	depth     int32
	visit     func(tile int32, lanes uint64, depth int32)
	expand    func(worker, item int)
}

type scratch struct {
	tiles, nodes []int32
	next         []int32 // tiles of the next frontier
	size         int
	counts       kd.Counts
	_            [64]byte
}

// neighbors lists the tiles that may reach a tile, itself included, as every search asks for them
// at several depths. The count is 0 until they are known, and -1 if they are too many.
type neighbors struct {
	count int32
	tiles [15]int32
}

// New returns the graph whose edges are at most radius long.
func New(ctx context.Context, space kd.Space, radius float64, workers *pool.Pool) *Graph {
	workers.Label("graph")
	g := &Graph{
		ctx: ctx, ball: space.Ball(radius), pool: workers, everyone: space.FullSet(),
		scratch: make([]scratch, workers.Size()), around: make([]neighbors, space.Tiles()),
		lanes: make([]uint64, space.Tiles()), nextLanes: make([]uint64, space.Tiles()),
	}
	g.expand = g.expandTile
	return g
}

// search removes from unvisited all that is connected to a slot, and calls visit with each tile's
// stations at each depth, from many workers at once. It returns their number and the greatest depth.
func (g *Graph) search(start int32, visit func(tile int32, lanes uint64, depth int32)) (size int, depth int32) {
	g.unvisited.Remove(start)
	g.frontier = append(g.frontier[:0], start/kd.Lanes)
	g.lanes[start/kd.Lanes] = 1 << (start % kd.Lanes)
	for g.visit = visit; ; depth++ {
		g.depth = depth
		g.pool.Each(len(g.frontier), g.expand)
		g.frontier, g.lanes, g.nextLanes = g.frontier[:0], g.nextLanes, g.lanes
		for w := range g.scratch {
			s := &g.scratch[w]
			g.frontier, size = append(g.frontier, s.next...), size+s.size
			s.next, s.size = s.next[:0], 0
		}
		if len(g.frontier) == 0 {
			return size, depth
		}
	}
}

// near returns a box around some lanes of a tile, and all tiles in which they may reach the unvisited.
func (g *Graph) near(s *scratch, tile int32, lanes uint64) (kd.Box, []int32) {
	n, leaf := &g.around[tile], &g.ball.Nodes[g.ball.Leaf[tile]]
	if n.count == 0 {
		if n.count = -1; leaf.Radius > g.ball.Radius {
			if s.tiles = g.ball.Search(s.tiles[:0], tile, &leaf.Box, g.everyone); len(s.tiles) <= len(n.tiles) {
				n.count = int32(copy(n.tiles[:], s.tiles))
			}
		}
	}
	if n.count > 0 {
		return leaf.Box, n.tiles[:n.count]
	}
	box := g.ball.Enclose(tile, lanes)
	s.tiles = g.ball.Search(s.tiles[:0], tile, &box, g.unvisited)
	return box, s.tiles
}

func (g *Graph) expandTile(worker, item int) {
	s, tile := &g.scratch[worker], g.frontier[item]
	lanes := g.lanes[tile]
	g.lanes[tile], s.size = 0, s.size+bits.OnesCount64(lanes)
	g.visit(tile, lanes, g.depth)
	box, others := g.near(s, tile, lanes)
	for _, other := range others {
		before := g.unvisited.Tile(other)
		if before == 0 {
			continue
		}
		node, near, reached := &g.ball.Nodes[g.ball.Leaf[other]], lanes, before
		if node.Radius > g.ball.Radius || !g.ball.Covers(&box, &node.Box) {
			if other != tile && bits.OnesCount64(near) > 2 {
				near = g.ball.MayReach(tile, near, node)
			}
			reached = g.ball.AroundAny(kd.Part{Tile: tile, Lanes: near}, kd.Part{Tile: other, Lanes: before})
		}
		if reached != 0 {
			if claimed := g.unvisited.Claim(other, reached); claimed != 0 && atomic.OrUint64(&g.nextLanes[other], claimed) == 0 {
				s.next = append(s.next, other)
			}
		}
	}
}
