// Package graph measures the graph that joins stations within one distance. It never lists edges,
// whose number can be quadratic: it searches the index. No result depends on the index's shape or
// on the number of workers.
package graph

import (
	"context"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Graph is the graph at one radius. Once its context ends, its methods return early with
// meaningless values, so callers check the context.
type Graph struct {
	ctx     context.Context
	ball    kd.Ball
	pool    *pool.Pool
	scratch []scratch

	// The state of a breadth-first search:
	unvisited *kd.Set
	frontier  []int32  // tiles
	lanes     []uint64 // by tile: its stations in the frontier
	depth     int32
	visit     func(tile int32, lanes uint64, depth int32)
	expand    func(worker, item int)
}

type scratch struct {
	tiles, nodes []int32
	found        []found
	_            [64]byte
}

type found struct {
	tile  int32
	lanes uint64
}

// New returns the graph whose edges are at most radius long.
func New(ctx context.Context, space kd.Space, radius float64, workers *pool.Pool) *Graph {
	workers.Label("graph")
	g := &Graph{
		ctx: ctx, ball: space.Ball(radius), pool: workers,
		scratch: make([]scratch, workers.Size()), lanes: make([]uint64, space.Tiles()),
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
		for _, tile := range g.frontier {
			size += bits.OnesCount64(g.lanes[tile])
			g.lanes[tile] = 0
		}
		g.frontier = g.frontier[:0]
		for w := range g.scratch {
			for _, f := range g.scratch[w].found {
				if g.lanes[f.tile] == 0 {
					g.frontier = append(g.frontier, f.tile)
				}
				g.lanes[f.tile] |= f.lanes
			}
			g.scratch[w].found = g.scratch[w].found[:0]
		}
		if len(g.frontier) == 0 {
			return size, depth
		}
	}
}

func (g *Graph) expandTile(worker, item int) {
	s, tile := &g.scratch[worker], g.frontier[item]
	g.visit(tile, g.lanes[tile], g.depth)
	box := g.ball.Enclose(tile, g.lanes[tile])
	s.tiles = g.ball.Search(s.tiles[:0], tile, &box, g.unvisited)
	for _, other := range s.tiles {
		before := g.unvisited.Tile(other)
		left := before
		node, near := &g.ball.Nodes[g.ball.Leaf[other]], g.lanes[tile]
		if node.Radius <= g.ball.Radius && g.ball.Covers(&box, &node.Box) {
			left = 0
		} else if other != tile && bits.OnesCount64(near) > 2 {
			near = g.ball.MayReach(tile, near, node)
		}
		if bits.OnesCount64(left) < bits.OnesCount64(near) { // ask from the side that has fewer
			for slot := range kd.Slots(other, left) {
				if g.ball.Around(slot, tile, near) != 0 {
					left &^= 1 << (slot % kd.Lanes)
				}
			}
			near = 0
		}
		for slot := range kd.Slots(tile, near) {
			if left == 0 {
				break
			}
			left &^= g.ball.Around(slot, other, left)
		}
		if left != before {
			if claimed := g.unvisited.Claim(other, before&^left); claimed != 0 {
				s.found = append(s.found, found{other, claimed})
			}
		}
	}
}
