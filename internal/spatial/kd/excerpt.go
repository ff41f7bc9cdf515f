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
	Tags []int32 // by slot

	// For Take alone.
	from      *Tree
	members   [][]Entry // by tile
	fillTiles func(worker, from, to int)
}

// Entry is a station for an excerpt, with a number of the caller's.
type Entry struct {
	At           spatial.Point
	Station, Tag int32
}

// List is some sorted slots, each with an entry. That may place it anywhere, though far from its slot it makes the
// boxes loose.
type List struct {
	Slots   []int32
	Entries []Entry
}

// Between returns a stretch of a list.
func (l List) Between(from, to int) List { return List{l.Slots[from:to], l.Entries[from:to]} }

// Take makes e the excerpt of a list that is not empty. Some others, which may lie far from those, get tiles
// of their own.
func (e *Excerpt) Take(from *Tree, list, others List, workers *pool.Pool) {
	e.from, e.Axes, e.Leaf, e.members = from, from.Axes, e.Leaf[:0], e.members[:0]
	if e.Nodes = resized(e.Nodes, 1); len(others.Slots) == 0 {
		e.grow(0, -1, &list, piece{0, span{0, len(list.Slots)}})
	} else {
		e.Nodes = resized(e.Nodes, 3)
		e.grow(1, 0, &list, piece{0, span{0, len(list.Slots)}})
		e.grow(2, 0, &others, piece{0, span{0, len(others.Slots)}})
		e.Nodes[0] = Node{Parent: -1, FirstChild: 1, EndChild: 3, EndTile: int32(e.Tiles())}
	}
	tiles := e.Tiles()
	e.Occupied, e.coords = resized(e.Occupied, tiles), resized(e.coords, tiles*Lanes*e.Axes)
	e.StationAt, e.Tags = resized(e.StationAt, tiles*Lanes), resized(e.Tags, tiles*Lanes)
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

// piece is a stretch of a list. If it is too long for a tile, they are all under one node of the other tree.
type piece struct {
	node int32
	span
}

// grow writes a piece's subtree at Nodes[at].
func (e *Excerpt) grow(at, parent int32, list *List, p piece) {
	node := Node{Parent: parent, Count: int32(p.len()), FirstTile: int32(e.Tiles())}
	if p.len() <= Lanes {
		e.Leaf, e.members = append(e.Leaf, at), append(e.members, list.Entries[p.from:p.to])
	} else {
		pieces := e.cut(make([]piece, 0, maxChildren), list.Slots, p)
		for len(pieces) == 1 {
			pieces = e.cut(pieces[:0], list.Slots, pieces[0])
		}
		node.FirstChild, node.EndChild = int32(len(e.Nodes)), int32(len(e.Nodes)+len(pieces))
		e.Nodes = append(e.Nodes, make([]Node, len(pieces))...)
		for i, part := range pieces {
			e.grow(node.FirstChild+int32(i), at, list, part)
		}
	}
	node.EndTile = int32(e.Tiles())
	e.Nodes[at] = node
}

// cut shares a piece among its node's children, and joins neighbors that fit in one tile.
func (e *Excerpt) cut(pieces []piece, slots []int32, p piece) []piece {
	for child, next := e.from.Nodes[p.node].FirstChild, p.from; next < p.to; child++ {
		end := next + int(bitwise.CountBelow(slots[next:p.to], e.from.Nodes[child].EndTile*Lanes))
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
	entries, coords := e.members[tile], e.Coordinates(tile)
	stations, tags, xy := (*[Lanes]int32)(e.StationAt[tile*Lanes:]), (*[Lanes]int32)(e.Tags[tile*Lanes:]), (*[2 * Lanes]float64)(coords)
	e.Occupied[tile] = 1<<len(entries) - 1
	for lane := range Lanes {
		entry := &entries[min(lane, len(entries)-1)]
		stations[lane], tags[lane], xy[lane], xy[Lanes+lane] = entry.Station, entry.Tag, entry.At[0], entry.At[1]
	}
	for lane := 0; e.Axes == 3 && lane < Lanes; lane++ {
		coords[2*Lanes+lane] = entries[min(lane, len(entries)-1)].At[2]
	}
	e.fitTile(tile)
}
