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

// part is a node of the binary tree from which the wider final tree is made.
type part struct {
	Box
	span
	radius float64
	depth  int
	halves *[2]part
}

// Build indexes valid points by boxes. The tree does not depend on the number of workers.
func Build(points spatial.Points, workers *pool.Pool) *Tree {
	return lasting.build(points, nil, workers)
}

// recipe is how a tree is built.
type recipe struct {
	fill         int     // the most stations that a tile gets
	checkedPairs int     // of a user's metric
	stations     []int32 // the points' numbers, or nil if they count from 0
}

// lasting is for stations that stand still. All pairs of a small layout are checked.
var lasting = recipe{fill: Lanes, checkedPairs: 1 << 20}

// build makes a tree of a metric's balls, or without one, of boxes.
func (r recipe) build(points spatial.Points, metric spatial.Metric, workers *pool.Pool) *Tree {
	workers.Label("index")
	n := points.Len()
	it := &items{stations: huge.Make[int32](n), dim: points.Dim(), fill: r.fill, metric: metric}
	defer huge.Release(it.stations)
	axes := it.dim
	if metric != nil {
		axes, it.worst = axes+1, huge.Make[float64](n)
		defer huge.Release(it.worst)
	}
	for range axes {
		values := huge.Make[float64](n)
		defer huge.Release(values)
		it.axes = append(it.axes, values)
	}
	workers.Spans(n, 1<<18, func(_, from, to int) {
		for i := from; i < to; i++ {
			it.stations[i] = int32(i)
		}
		if r.stations != nil {
			copy(it.stations[from:to], r.stations[from:to])
		}
		for axis, values := range points.Axes() {
			copy(it.axes[axis][from:to], values[from:to])
		}
	})
	root := &part{span: span{0, n}}
	open := []*part{root}
	for len(open) > 0 && len(open) < 8*workers.Size() {
		workers.Each(len(open), func(_, i int) { open[i].split(it) })
		var next []*part
		for _, p := range open {
			if p.halves != nil {
				next = append(next, &p.halves[0], &p.halves[1])
			}
		}
		open = next
	}
	workers.Each(len(open), func(_, i int) { open[i].splitAll(it) })

	t := &Tree{Axes: max(2, points.Dim()), Dim: points.Dim(), Nodes: make([]Node, 1, 1+2*n/r.fill), Leaf: make([]int32, 0, 1+n/(r.fill-4)), ofBalls: metric != nil}
	tiles := t.place(root, 0, -1, make([]span, 0, cap(t.Leaf)))
	t.fill(tiles, it, workers)
	return t
}

func (p *part) splitAll(it *items) {
	if p.split(it); p.halves != nil {
		p.halves[0].splitAll(it)
		p.halves[1].splitAll(it)
	}
}

// measure encloses the part, and returns the axis along which it is longest and its middle there.
func (p *part) measure(it *items) (axis int, middle float64) {
	if it.metric != nil {
		p.Box = it.surround(p.span)
		p.radius = p.Reach
		low, high := extremes(it.axes[it.dim][p.from:p.to])
		return it.dim, (low + high) / 2
	}
	p.Box = it.enclose(p.span)
	p.radius = p.Box.radius()
	for a := range p.Low {
		if p.High[a]-p.Low[a] > p.High[axis]-p.Low[axis] {
			axis = a
		}
	}
	return axis, (p.Low[axis] + p.High[axis]) / 2
}

// split measures the part and, unless it fits a tile, cuts it near the middle of its longest side.
func (p *part) split(it *items) {
	axis, middle := p.measure(it)
	n := p.len()
	if n <= it.fill {
		return
	}
	below := it.partition(p.span, axis, middle) - p.from
	cut := below
	if p.radius == 0 || p.depth >= deepest {
		cut = n / 2
	}
	if cut > n/4 && cut < n-n/4 { // an even spread loses nothing by filling its tiles
		cut = max(it.fill, (cut+it.fill/2)/it.fill*it.fill)
	}
	cut = min(max(cut, smallestTile), n-smallestTile)
	if cut < below {
		it.selectFirst(span{p.from, p.from + below}, axis, p.from+cut)
	} else {
		it.selectFirst(span{p.from + below, p.to}, axis, p.from+cut)
	}
	p.halves = &[2]part{{span: span{p.from, p.from + cut}, depth: p.depth + 1}, {span: span{p.from + cut, p.to}, depth: p.depth + 1}}
}

// place writes p's subtree at Nodes[at] and returns tiles with its leaves appended.
func (t *Tree) place(p *part, at, parent int32, tiles []span) []span {
	node := Node{Box: p.Box, Radius: p.radius, Parent: parent, Count: int32(p.len()), FirstTile: int32(len(tiles))}
	if p.halves == nil {
		tiles = append(tiles, p.span)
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

func (t *Tree) fill(tiles []span, it *items, workers *pool.Pool) {
	t.Occupied = make([]uint64, len(tiles))
	t.SlotOf = huge.Make[int32](len(it.stations))
	t.StationAt = huge.Make[int32](len(tiles) * Lanes)
	t.coords = huge.Make[float64](len(tiles) * Lanes * t.Axes)
	workers.Spans(len(tiles), 256, func(_, from, to int) {
		for tile := from; tile < to; tile++ {
			s, coords := tiles[tile], t.Coordinates(int32(tile))
			t.Occupied[tile] = 1<<s.len() - 1
			fillLanes(t.StationAt[tile*Lanes:], it.stations[s.from:s.to])
			for axis, values := range it.axes[:it.dim] {
				fillLanes(coords[axis*Lanes:], values[s.from:s.to])
			}
			for lane, station := range it.stations[s.from:s.to] {
				t.SlotOf[station] = int32(tile*Lanes + lane)
			}
		}
	})
}

func fillLanes[T any](lanes, values []T) {
	for lane := copy(lanes, values); lane < Lanes; lane++ {
		lanes[lane] = values[0]
	}
}
