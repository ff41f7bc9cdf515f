package kd

import (
	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/spatial"
)

// Excerpt is a tree of boxes over some of another tree's stations, in full tiles however thinly they are spread.
// It takes over that tree's cuts, and so costs a small part of a build. It has no SlotOf.
type Excerpt struct {
	Tree
	Origin []int32 // by slot: the other tree's slot

	// For Take alone.
	from      *Tree
	slots     []int32
	points    spatial.Points
	spans     []span // of the slots, by tile
	fillTiles func(worker, from, to int)
}

// Take makes e the excerpt of some sorted slots, of which there is at least one. The stations that are among the
// points stand where those say.
func (e *Excerpt) Take(from *Tree, slots []int32, points spatial.Points, workers *pool.Pool) {
	e.from, e.slots, e.points = from, slots, points
	e.Axes, e.Nodes, e.Leaf, e.spans = from.Axes, resized(e.Nodes, 1), e.Leaf[:0], e.spans[:0]
	e.grow(0, -1, piece{0, span{0, len(slots)}})
	tiles := e.Tiles()
	e.Occupied, e.coords = resized(e.Occupied, tiles), resized(e.coords, tiles*Lanes*e.Axes)
	e.StationAt, e.Origin = resized(e.StationAt, tiles*Lanes), resized(e.Origin, tiles*Lanes)
	if e.fillTiles == nil {
		e.fillTiles = func(_, from, to int) {
			for tile := from; tile < to; tile++ {
				e.fillTile(int32(tile))
			}
		}
	}
	workers.Spans(tiles, tilesPerSpan, e.fillTiles)
	e.refitInner()
}

// piece is a stretch of the slots. If it is too long for a tile, they are all under one node of the other tree.
type piece struct {
	node int32
	span
}

// grow writes a piece's subtree at Nodes[at].
func (e *Excerpt) grow(at, parent int32, p piece) {
	node := Node{Parent: parent, Count: int32(p.len()), FirstTile: int32(e.Tiles())}
	if p.len() <= Lanes {
		e.Leaf, e.spans = append(e.Leaf, at), append(e.spans, p.span)
	} else {
		pieces := e.cut(make([]piece, 0, maxChildren), p)
		for len(pieces) == 1 {
			pieces = e.cut(pieces[:0], pieces[0])
		}
		node.FirstChild, node.EndChild = int32(len(e.Nodes)), int32(len(e.Nodes)+len(pieces))
		e.Nodes = append(e.Nodes, make([]Node, len(pieces))...)
		for i, part := range pieces {
			e.grow(node.FirstChild+int32(i), at, part)
		}
	}
	node.EndTile = int32(e.Tiles())
	e.Nodes[at] = node
}

// cut shares a piece among its node's children, and joins neighbors that fit in one tile.
func (e *Excerpt) cut(pieces []piece, p piece) []piece {
	for child, next := e.from.Nodes[p.node].FirstChild, p.from; next < p.to; child++ {
		end := next + int(bitwise.CountBelow(e.slots[next:p.to], e.from.Nodes[child].EndTile*Lanes))
		if last := len(pieces) - 1; last >= 0 && end-pieces[last].from <= Lanes {
			pieces[last].to = end
		} else if end > next {
			pieces = append(pieces, piece{child, span{next, end}})
		}
		next = end
	}
	return pieces
}

func (e *Excerpt) fillTile(tile int32) {
	s, from, coords := e.spans[tile], e.from, e.Coordinates(tile)
	slots, stations := e.slots[s.from:s.to], e.StationAt[tile*Lanes:][:Lanes]
	e.Occupied[tile] = 1<<len(slots) - 1
	fillLanes(e.Origin[tile*Lanes:], slots)
	for lane, slot := range slots {
		stations[lane] = from.StationAt[slot]
	}
	fillLanes(stations, stations[:len(slots)])
	if e.Axes == 2 {
		from.PlanarXY(coords, coords[Lanes:], slots)
	} else {
		for lane, slot := range slots {
			coords[lane], coords[Lanes+lane], coords[2*Lanes+lane] = from.XYZ(slot)
		}
	}
	for axis := range e.Axes {
		fillLanes(coords[axis*Lanes:], coords[axis*Lanes:][:len(slots)])
	}
	if e.points.Len() > 0 {
		e.fetch(tile, e.points)
	}
	e.fitTile(tile)
}

// fetch gives a tile's stations their positions among some points. Those beyond the points stay.
func (t *Tree) fetch(tile int32, points spatial.Points) {
	stations, coords := (*[Lanes]int32)(t.StationAt[tile*Lanes:]), t.Coordinates(tile)
	for axis, values := range [...][]float64{points.X, points.Y, points.Z} {
		if axis == t.Axes {
			break
		}
		along := (*[Lanes]float64)(coords[axis*Lanes:])
		for lane, station := range stations {
			if uint(station) < uint(len(values)) {
				along[lane] = values[station]
			} else if int(station) < points.Len() { // the points lack this axis
				along[lane] = 0
			}
		}
	}
}
