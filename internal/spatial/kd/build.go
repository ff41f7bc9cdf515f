package kd

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/spatial"
)

const (
	// smallestTile bounds the memory that half-empty tiles can take.
	smallestTile = Lanes / 4
	// Below deepest, a part is halved by count, which bounds the depth on geometric chains.
	deepest = 48
	// A node's children are the parts whose radius has fallen to about half its own.
	childShrink = 0.6
	maxChildren = 8
)

type item struct {
	at      spatial.Point
	station int32
}

// part is a node of the binary tree from which the wider final tree is made.
type part struct {
	Box
	radius float64
	items  []item
	depth  int
	halves *[2]part
}

// Build indexes valid points. The tree does not depend on the number of workers.
func Build(points spatial.Points, workers *pool.Pool) *Tree {
	workers.Label("index")
	items := huge.Make[item](points.Len())
	workers.Spans(len(items), 1<<15, func(_, from, to int) {
		for i := from; i < to; i++ {
			items[i] = item{points.At(i), int32(i)}
		}
	})
	root := &part{items: items}
	open := []*part{root}
	for len(open) > 0 && len(open) < 8*workers.Size() {
		workers.Each(len(open), func(_, i int) { open[i].split() })
		var next []*part
		for _, p := range open {
			if p.halves != nil {
				next = append(next, &p.halves[0], &p.halves[1])
			}
		}
		open = next
	}
	workers.Each(len(open), func(_, i int) { open[i].splitAll() })

	t := &Tree{Axes: max(2, points.Dim()), Nodes: make([]Node, 1, 1+len(items)/40)}
	tiles := t.place(root, 0, -1, nil)
	t.fill(tiles, len(items), workers)
	return t
}

func (p *part) splitAll() {
	if p.split(); p.halves != nil {
		p.halves[0].splitAll()
		p.halves[1].splitAll()
	}
}

// split measures the part and, unless it fits a tile, cuts it near the middle of its longest side.
func (p *part) split() {
	p.Box = enclose(p.items)
	p.radius = p.Box.radius()
	n := len(p.items)
	if n <= Lanes {
		return
	}
	axis := 0
	for a := range p.Low {
		if p.High[a]-p.Low[a] > p.High[axis]-p.Low[axis] {
			axis = a
		}
	}
	below := partition(p.items, axis, (p.Low[axis]+p.High[axis])/2)
	cut := below
	if p.radius == 0 || p.depth >= deepest {
		cut = n / 2
	}
	if cut > n/4 && cut < n-n/4 { // an even spread loses nothing by filling its tiles
		cut = max(Lanes, (cut+Lanes/2)/Lanes*Lanes)
	}
	cut = min(max(cut, smallestTile), n-smallestTile)
	if cut < below {
		selectFirst(p.items[:below], axis, cut)
	} else {
		selectFirst(p.items[below:], axis, cut-below)
	}
	p.halves = &[2]part{{items: p.items[:cut], depth: p.depth + 1}, {items: p.items[cut:], depth: p.depth + 1}}
}

func enclose(items []item) Box {
	b := PointBox(items[0].at)
	for i := range items {
		for axis, x := range &items[i].at {
			if x < b.Low[axis] {
				b.Low[axis] = x
			}
			if x > b.High[axis] {
				b.High[axis] = x
			}
		}
	}
	return b
}

// place writes p's subtree at Nodes[at] and returns tiles with its leaves appended.
func (t *Tree) place(p *part, at, parent int32, tiles [][]item) [][]item {
	node := Node{Box: p.Box, Radius: p.radius, Parent: parent, Count: int32(len(p.items)), FirstTile: int32(len(tiles))}
	if p.halves == nil {
		tiles = append(tiles, p.items)
		t.Leaf = append(t.Leaf, at)
	} else {
		children := p.children(make([]*part, 0, maxChildren))
		node.FirstChild = int32(len(t.Nodes))
		node.EndChild = node.FirstChild + int32(len(children))
		t.Nodes = append(t.Nodes, make([]Node, len(children))...)
		for i, child := range children {
			tiles = t.place(child, node.FirstChild+int32(i), at, tiles)
		}
	}
	node.EndTile = int32(len(tiles))
	t.Nodes[at] = node
	return tiles
}

func (p *part) children(children []*part) []*part {
	children = append(children, &p.halves[0], &p.halves[1])
	for len(children) < maxChildren {
		widest := -1
		for i, c := range children {
			if c.halves != nil && c.radius > childShrink*p.radius && (widest < 0 || c.radius > children[widest].radius) {
				widest = i
			}
		}
		if widest < 0 {
			break
		}
		halves := children[widest].halves
		children = slices.Replace(children, widest, widest+1, &halves[0], &halves[1])
	}
	return children
}

func (t *Tree) fill(tiles [][]item, n int, workers *pool.Pool) {
	t.Occupied = make([]uint64, len(tiles))
	t.SlotOf = huge.Make[int32](n)
	t.StationAt = huge.Make[int32](len(tiles) * Lanes)
	t.coords = huge.Make[float64](len(tiles) * Lanes * t.Axes)
	workers.Spans(len(tiles), 256, func(_, from, to int) {
		for tile := from; tile < to; tile++ {
			items, coords := tiles[tile], t.Coordinates(int32(tile))
			t.Occupied[tile] = 1<<len(items) - 1
			for lane := range Lanes {
				it := &items[0]
				if lane < len(items) {
					it = &items[lane]
					t.SlotOf[it.station] = int32(tile*Lanes + lane)
				}
				t.StationAt[tile*Lanes+lane] = it.station
				for axis := range t.Axes {
					coords[axis*Lanes+lane] = it.at[axis]
				}
			}
		}
	})
}
