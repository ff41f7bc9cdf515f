package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Ball answers which stations are within one radius of a place. Its answers are exactly those of
// Metric.Distance(a, b) ≤ radius.
//
// For a built-in metric it lies between two round balls, which vector code tests. Only stations in the
// shell between those are left to the metric.
type Ball struct {
	Space
	Radius float64

	inner, outer float64 // the round balls' radii, or 0 if squares do not serve
	// square is the largest value whose root is within the radius, if the metric is the straight
	// line where it does not wrap, and otherwise 0.
	square float64
	plane  bool // square decides everywhere
	period spatial.Point
	inland *Box // no station is within the radius of a point in it by way of a wrap; nil if none wraps
	loops  simd.Exact
}

// Ball returns the balls of one radius.
func (s Space) Ball(radius float64) Ball {
	b := Ball{Space: s, Radius: radius}
	if s.ofBalls || !builtIn(s.Metric) || !(radius > 0x1p-440 && radius < 0x1p510) {
		return b
	}
	b.inner, b.outer, b.loops = radius, radius, simd.For(s.SIMD, s.Axes, 3).Exact
	switch metric := s.Metric.(type) {
	case spatial.Manhattan:
		b.inner /= math.Sqrt(float64(s.Axes))
		return b
	case spatial.Chebyshev:
		b.outer *= math.Sqrt(float64(s.Axes))
		return b
	case spatial.Torus:
		b.wrap(metric.Period)
	}
	b.square, b.plane = radius*radius*(1+0x1p-50), b.inland == nil
	for math.Sqrt(b.square) > radius {
		b.square = math.Nextafter(b.square, 0)
	}
	return b
}

// flat reports whether the round balls hold for the points of a box.
func (b *Ball) flat(box *Box) bool {
	return b.outer != 0 && (b.inland == nil || b.inland.holds(box))
}

// straight reports whether squares decide between two boxes of a torus.
func (b *Ball) straight(x, y *Box) bool {
	return b.square != 0 && (b.inland.holds(x) || b.inland.holds(y))
}

// Touches reports whether some point of x may be within the radius of some point of y.
func (b *Ball) Touches(x, y *Box) bool {
	if !b.plane && !b.straight(x, y) {
		return !(b.Gap(x, y) > b.Radius)
	}
	return squared(axisGap(x, y, 0), axisGap(x, y, 1), axisGap(x, y, 2)) <= b.square
}

// Covers reports whether every point of x is sure to be within the radius of every point of y.
func (b *Ball) Covers(x, y *Box) bool {
	if !b.plane && !b.straight(x, y) {
		return b.Span(x, y) <= b.Radius
	}
	return squared(axisSpan(x, y, 0), axisSpan(x, y, 1), axisSpan(x, y, 2)) <= b.square
}

func squared(x, y, z float64) float64 { return float64(x*x) + float64(y*y) + float64(z*z) }

// Around returns those of the given lanes of a tile that are within the radius of a slot.
func (b *Ball) Around(slot, tile int32, lanes uint64) uint64 {
	x, y, z := b.XYZ(slot)
	if b.plane || b.square != 0 && b.inland.holdsPoint(x, y, z) {
		return lanes & b.loops.Within(&b.Coordinates(tile)[0], x, y, z, b.square)
	}
	return b.aroundByMetric(spatial.Point{x, y, z}, tile, lanes)
}

// AroundPoint is Around for a station's position.
func (b *Ball) AroundPoint(x, y, z float64, tile int32, lanes uint64) uint64 {
	if b.plane || b.square != 0 && b.inland.holdsPoint(x, y, z) {
		return lanes & b.loops.Within(&b.Coordinates(tile)[0], x, y, z, b.square)
	}
	return b.aroundByMetric(spatial.Point{x, y, z}, tile, lanes)
}

func (b *Ball) aroundByMetric(center spatial.Point, tile int32, lanes uint64) uint64 {
	inside, shell := b.sandwich(center, 0, tile, lanes)
	for other := range Slots(tile, shell) {
		if b.distance(&center, other) <= b.Radius {
			inside |= 1 << (other % Lanes)
		}
	}
	return inside
}

// Search appends the tiles that have a member of among and may reach a box within the given tile's.
// The tree must be as it was built.
func (b *Ball) Search(tiles []int32, tile int32, box *Box, among *Set) []int32 {
	top := b.Leaf[tile]
	for top > 0 && !b.shields(&b.Nodes[top].Box, box) {
		top = b.Nodes[top].Parent
	}
	return b.search(tiles, top, top+1, box, among)
}

// shields reports whether no station outside a node is within the radius of a box in it. The tree's
// cuts are planes, so none of them lies strictly inside the node's box, and no built-in metric is
// shorter than the difference on one axis unless it wraps.
func (b *Ball) shields(node, box *Box) bool {
	for axis := range b.Axes {
		if min(box.Low[axis]-node.Low[axis], node.High[axis]-box.High[axis]) <= b.Radius {
			return false
		}
	}
	return b.flat(box)
}

func (b *Ball) search(tiles []int32, first, end int32, box *Box, among *Set) []int32 {
	for i := first; i < end; i++ {
		switch n := &b.Nodes[i]; {
		case !among.AnyIn(n) || !b.Touches(&n.Box, box):
		case n.IsTile():
			tiles = append(tiles, n.FirstTile)
		default:
			tiles = b.search(tiles, n.FirstChild, n.EndChild, box, among)
		}
	}
	return tiles
}

// Split appends to inside the nodes that lie within the radius of all of the box, and to border
// the other tiles that may reach it. It skips nodes without a member of among.
func (b *Ball) Split(inside, border []int32, box *Box, among *Set) (nodes, tiles []int32) {
	return b.split(inside, border, 0, 1, box, among)
}

func (b *Ball) split(inside, border []int32, first, end int32, box *Box, among *Set) (nodes, tiles []int32) {
	for i := first; i < end; i++ {
		switch n := &b.Nodes[i]; {
		case !among.AnyIn(n) || !b.Touches(&n.Box, box):
		case n.Radius <= b.Radius && b.Covers(&n.Box, box):
			inside = append(inside, i)
		case n.IsTile():
			border = append(border, n.FirstTile)
		default:
			inside, border = b.split(inside, border, n.FirstChild, n.EndChild, box, among)
		}
	}
	return inside, border
}
