package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Space is an index together with the metric that is measured on it.
type Space struct {
	*Tree
	Metric spatial.Metric
	SIMD   simd.Level
}

// Gap returns a lower bound on the distance between a point of a and a point of b.
func (s Space) Gap(a, b *Box) float64 {
	var gap spatial.Point
	for axis := range gap {
		gap[axis] = axisGap(a, b, axis)
	}
	switch metric := s.Metric.(type) {
	case spatial.Euclidean, spatial.Manhattan, spatial.Chebyshev:
	case spatial.Torus:
		for axis, period := range metric.Period {
			if period > 0 {
				gap[axis] = max(0, min(gap[axis], period-axisSpan(a, b, axis)))
			}
		}
	default:
		return 0
	}
	return s.Metric.Distance(gap, spatial.Point{})
}

// Span returns an upper bound on the distance between a point of a and a point of b.
func (s Space) Span(a, b *Box) float64 {
	span := spatial.Point{axisSpan(a, b, 0), axisSpan(a, b, 1), axisSpan(a, b, 2)}
	switch s.Metric.(type) {
	case spatial.Euclidean, spatial.Manhattan, spatial.Chebyshev:
		return s.Metric.Distance(span, spatial.Point{})
	case spatial.Torus:
		return spatial.Euclidean{}.Distance(span, spatial.Point{})
	}
	return math.Inf(1)
}

// Rounding is monotone, so these bound the rounded differences of the points too.
func axisGap(a, b *Box, axis int) float64 {
	return positive(a.Low[axis]-b.High[axis]) + positive(b.Low[axis]-a.High[axis])
}

func axisSpan(a, b *Box, axis int) float64 {
	return max(a.High[axis]-b.Low[axis], b.High[axis]-a.Low[axis])
}

func positive(x float64) float64 {
	word := int64(math.Float64bits(x))
	return math.Float64frombits(uint64(word &^ (word >> 63)))
}

// Ball answers which stations are within one radius of a place. Its answers are exactly those of
// Metric.Distance(a, b) ≤ radius.
type Ball struct {
	Space
	Radius float64
	// square is the largest value whose root is within the radius, or 0 if squares do not serve.
	square float64
	within simd.WithinFunc
}

// Ball returns the balls of one radius.
func (s Space) Ball(radius float64) Ball {
	b := Ball{Space: s, Radius: radius}
	if _, euclidean := s.Metric.(spatial.Euclidean); euclidean && radius > 0x1p-440 && radius < 0x1p510 {
		b.square = radius * radius * (1 + 0x1p-50)
		for math.Sqrt(b.square) > radius {
			b.square = math.Nextafter(b.square, 0)
		}
		b.within = simd.Within(s.SIMD, s.Axes)
	}
	return b
}

// Touches reports whether some point of x may be within the radius of some point of y.
func (b *Ball) Touches(x, y *Box) bool {
	if b.square == 0 {
		return b.Gap(x, y) <= b.Radius
	}
	return squared(axisGap(x, y, 0), axisGap(x, y, 1), axisGap(x, y, 2)) <= b.square
}

// Covers reports whether every point of x is sure to be within the radius of every point of y.
func (b *Ball) Covers(x, y *Box) bool {
	if b.square == 0 {
		return b.Span(x, y) <= b.Radius
	}
	return squared(axisSpan(x, y, 0), axisSpan(x, y, 1), axisSpan(x, y, 2)) <= b.square
}

func squared(x, y, z float64) float64 { return float64(x*x) + float64(y*y) + float64(z*z) }

// Around returns those of the given lanes of a tile that are within the radius of a slot.
func (b *Ball) Around(slot, tile int32, lanes uint64) uint64 {
	if b.square != 0 {
		x, y, z := b.XYZ(slot)
		return lanes & b.within(&b.Coordinates(tile)[0], x, y, z, b.square)
	}
	center := b.At(slot)
	for other := range Slots(tile, lanes) {
		if !(b.Metric.Distance(center, b.At(other)) <= b.Radius) {
			lanes &^= 1 << (other % Lanes)
		}
	}
	return lanes
}

// Search appends the tiles that have a member of among and may reach a box within the given tile's.
func (b *Ball) Search(tiles []int32, tile int32, box *Box, among *Set) []int32 {
	top := b.Leaf[tile]
	for top > 0 && !b.shields(&b.Nodes[top].Box, box) {
		top = b.Nodes[top].Parent
	}
	return b.search(tiles, top, top+1, box, among)
}

// shields reports whether no station outside a node is within the radius of a box in it. The tree's
// cuts are planes, so none of them lies strictly inside the node's box.
func (b *Ball) shields(node, box *Box) bool {
	for axis := range b.Axes {
		if min(box.Low[axis]-node.Low[axis], node.High[axis]-box.High[axis]) <= b.Radius {
			return false
		}
	}
	return b.square != 0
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
