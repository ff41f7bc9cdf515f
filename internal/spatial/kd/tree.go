// Package kd is the spatial index: a tree of boxes over tiles of up to 64 stations. It splits
// space, not counts, so it follows clusters at any scale. Under a user's metric it is a tree of balls,
// built from distances alone.
package kd

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/spatial"
)

// Lanes is the number of places in a tile, so that one word is a set of a tile's stations.
const Lanes = 64

// Box is an axis-aligned box. In a tree of balls it is all within Reach of one station, at both corners.
type Box struct {
	Low, High spatial.Point
	Reach     float64
}

// Node is a box of the tree with the stations in it. A node without children is one tile.
type Node struct {
	Box
	Radius               float64 // no station is farther from Center, rounding included; in a tree of balls, Reach
	FirstChild, EndChild int32
	FirstTile, EndTile   int32
	Parent               int32
	Count                int32
}

// Tree indexes a set of points. A station's slot is its tile times Lanes plus its lane. Nodes[0]
// is the root. Only Moving and Excerpt change a Tree, their own, so any number of goroutines may read it.
type Tree struct {
	Axes      int // 2 or 3; a line is stored as a plane
	Dim       int // of the points that it was built from
	Nodes     []Node
	Leaf      []int32  // each tile's node
	Occupied  []uint64 // each tile's lanes that hold a station
	SlotOf    []int32  // by station
	StationAt []int32  // by slot
	coords    []float64

	// A tree of balls has more:
	ofBalls   bool
	slack     Slack
	landmarks [][landmarksPerTile]landmark // by tile
}

// Len returns the number of stations.
func (t *Tree) Len() int { return int(t.Nodes[0].Count) }

// Tiles returns the number of tiles.
func (t *Tree) Tiles() int { return len(t.Leaf) }

// Coordinates returns a tile's Lanes x values, then its y values, then any z values. Empty lanes
// repeat one of its stations, here and in StationAt.
func (t *Tree) Coordinates(tile int32) []float64 {
	return t.coords[int(tile)*t.Axes*Lanes:][:t.Axes*Lanes]
}

// Prefetch asks for the coordinates of a tile, which may be past the last.
func (t *Tree) Prefetch(tile int32) {
	huge.PrefetchFirst(t.coords[min(int(tile)*t.Axes*Lanes, len(t.coords)):], t.Axes*Lanes)
}

// XYZ returns the position of the station in a slot.
func (t *Tree) XYZ(slot int32) (x, y, z float64) {
	at := int(slot&^(Lanes-1))*t.Axes + int(slot&(Lanes-1))
	if t.Axes == 3 {
		z = t.coords[at+2*Lanes]
	}
	return t.coords[at], t.coords[at+Lanes], z
}

// At is XYZ as a point.
func (t *Tree) At(slot int32) spatial.Point {
	x, y, z := t.XYZ(slot)
	return spatial.Point{x, y, z}
}

// TileBox returns the box around a tile's stations.
func (t *Tree) TileBox(tile int32) *Box { return &t.Nodes[t.Leaf[tile]].Box }

// IsTile reports whether the node is a leaf.
func (n *Node) IsTile() bool { return n.FirstChild == n.EndChild }

// Center returns the middle of the box.
func (b *Box) Center() (x, y, z float64) {
	return (b.Low[0] + b.High[0]) / 2, (b.Low[1] + b.High[1]) / 2, (b.Low[2] + b.High[2]) / 2
}

func (b *Box) radius() float64 {
	var corner spatial.Point
	x, y, z := b.Center()
	for axis, middle := range [...]float64{x, y, z} {
		corner[axis] = max(b.High[axis]-middle, middle-b.Low[axis])
	}
	r := spatial.Euclidean{}.Distance(corner, spatial.Point{})
	if r == 0 {
		return 0
	}
	return math.Nextafter(r*(1+0x1p-48), math.Inf(1))
}

// PointBox returns the box that holds p alone.
func PointBox(p spatial.Point) Box { return Box{Low: p, High: p} }

// Enclose returns a box around some lanes of a tile, of which there is at least one.
func (t *Tree) Enclose(tile int32, lanes uint64) Box {
	b := PointBox(t.At(tile*Lanes + int32(bits.TrailingZeros64(lanes))))
	if t.ofBalls && lanes&(lanes-1) != 0 {
		return *t.TileBox(tile)
	}
	coords := t.Coordinates(tile)
	for axis := range t.Axes {
		low, high := b.Low[axis], b.High[axis]
		for lane := range Slots(int32(axis), lanes) {
			low, high = min(low, coords[lane]), max(high, coords[lane])
		}
		b.Low[axis], b.High[axis] = low, high
	}
	return b
}
