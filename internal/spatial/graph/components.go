package graph

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Components parts the stations into connected components.
type Components struct {
	Count   int
	Largest int32   // the first station of the largest; of equals, the one that starts first
	Of      []int32 // by slot: the first station of its component
	depth   []int32 // by slot: hops from that station

	largestDepth int32
}

// Components finds the components.
func (g *Graph) Components() *Components {
	c := &Components{Of: huge.Make[int32](len(g.ball.StationAt)), depth: huge.Make[int32](len(g.ball.StationAt))}
	g.unvisited = g.ball.FullSet()
	largest, left := 0, g.ball.Len()
	for station, slot := range g.ball.SlotOf {
		if !g.unvisited.Has(slot) {
			continue
		}
		if c.Count++; g.ctx.Err() != nil {
			break
		}
		size, depth := g.search(slot, func(tile int32, lanes uint64, depth int32) {
			for slot := range kd.Slots(tile, lanes) {
				c.Of[slot], c.depth[slot] = int32(station), depth
			}
		})
		if size > largest {
			c.Largest, c.largestDepth, largest = int32(station), depth, size
		}
		if left -= size; left == 0 {
			break
		}
	}
	return c
}

// Members returns the component of a station.
func (g *Graph) Members(c *Components, station int32) *kd.Set {
	if c.Count == 1 {
		return g.ball.FullSet()
	}
	members, label := g.ball.NewSet(), c.Of[g.ball.SlotOf[station]]
	for tile, occupied := range g.ball.Occupied {
		var lanes uint64
		for slot := range kd.Slots(int32(tile), occupied) {
			if c.Of[slot] == label {
				lanes |= 1 << (slot % kd.Lanes)
			}
		}
		members.SetTile(int32(tile), lanes)
	}
	return members
}
