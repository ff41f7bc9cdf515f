package kd

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/spatial"
)

// triangleSlack is far more than what rounding adds to the triangle inequality.
const triangleSlack = 0x1p-40

// rims returns two squared straight distances from a center. What lies beyond the outer one is within
// the radius of no point that is within spread of the center, wraps aside, and what lies within the
// inner one, of all. The inner may be negative.
func (b *Ball) rims(spread float64) (inner, outer float64) {
	inner, outer = b.inner*(1-triangleSlack)-spread, (b.outer+spread)*(1+triangleSlack)
	if inner <= 0 {
		return -1, outer * outer
	}
	return inner * inner, outer * outer
}

// sandwich returns some of a tile's lanes that are within the radius of all that is within spread of a
// center, and the others that may be within the radius of any of it.
func (b *Ball) sandwich(center spatial.Point, spread float64, tile int32, lanes uint64) (inside, shell uint64) {
	switch {
	case b.ofBalls:
		return 0, b.byLandmarks(&center, b.Radius+spread, tile, lanes)
	case b.outer == 0:
		return 0, lanes
	}
	coords := &b.Coordinates(tile)[0]
	add := func(at *spatial.Point, spread float64) {
		inner, outer := b.rims(spread)
		if near := lanes & b.loops.Within(coords, at[0], at[1], at[2], outer); near != 0 {
			inside, shell = inside|near&b.loops.Within(coords, at[0], at[1], at[2], inner), shell|near
		}
	}
	if b.inland == nil {
		add(&center, spread)
		return inside, shell &^ inside
	}
	var images [8]spatial.Point
	count, moved, ok := b.imagesNear(&images, center, b.TileBox(tile), b.outer+spread)
	if !ok {
		return 0, lanes
	}
	for i := range count {
		add(&images[i], spread+moved)
	}
	return inside, shell &^ inside
}

// MayReach returns those of the given lanes of a tile that may be within the radius of a node's
// station. It costs as much as one call of Around.
func (b *Ball) MayReach(tile int32, lanes uint64, node *Node) uint64 {
	x, y, z := node.Center()
	if b.plane || b.flat(&node.Box) {
		_, outer := b.rims(node.Radius)
		return lanes & b.loops.Within(&b.Coordinates(tile)[0], x, y, z, outer)
	}
	inside, shell := b.sandwich(spatial.Point{x, y, z}, node.Radius, tile, lanes)
	return inside | shell
}

// MustReach returns some of the given lanes of a tile that are within the radius of all of a node.
func (b *Ball) MustReach(tile int32, lanes uint64, node *Node) (all uint64) {
	if inner, _ := b.rims(node.Radius); inner >= 0 {
		x, y, z := node.Center()
		return lanes & b.loops.Within(&b.Coordinates(tile)[0], x, y, z, inner)
	}
	if b.ofBalls && node.Reach < b.Radius {
		for slot := range Slots(tile, lanes) {
			if _, most := b.apart(slot, node); most <= b.Radius {
				all |= 1 << (slot % Lanes)
			}
		}
	}
	return all
}

// apart bounds the distances from a slot to the stations of a node.
func (b *Ball) apart(slot int32, node *Node) (least, most float64) {
	if b.ofBalls {
		return b.slack.Apart(b.Metric.Distance(b.At(slot), node.Low), node.Reach)
	}
	at := PointBox(b.At(slot))
	return b.Gap(&at, &node.Box), b.Span(&at, &node.Box)
}

// Narrow counts some of the slots that are within the radius of all of a node, and appends to kept
// the others that may be within the radius of one of its stations.
func (b *Ball) Narrow(kept, slots []int32, node *Node) (_ []int32, covering int) {
	n, tree, flat := len(kept), b.Tree, b.flat(&node.Box)
	kept = slices.Grow(kept, len(slots))[:n+len(slots)]
	inner, outer := b.rims(node.Radius)
	cx, cy, cz := node.Center()
	for _, slot := range slots {
		x, y, z := tree.XYZ(slot)
		square := squared(x-cx, y-cy, z-cz)
		covers, touches := isBelow(square, inner), isBelow(square, outer)
		if !flat && (b.inland == nil || !b.inland.holdsPoint(x, y, z)) {
			least, most := b.apart(slot, node)
			if covers, touches = 0, 1-isBelow(b.Radius, least); most <= b.Radius {
				covers = 1
			}
		}
		kept[n] = slot
		n, covering = n+touches-covers, covering+covers
	}
	return kept[:n], covering
}

// Source is a station's position, with a number of the caller's.
type Source struct {
	At  spatial.Point
	Tag int32
}

// Reaching appends the sources that may be within the radius of a point in a box.
func (b *Ball) Reaching(kept, sources []Source, box *Box) []Source {
	if !b.flat(box) {
		for i := range sources {
			if at := PointBox(sources[i].At); b.Touches(&at, box) {
				kept = append(kept, sources[i])
			}
		}
		return kept
	}
	// The box that holds all such points is tested, which is faster than the distance, and nearly as narrow.
	var middle, half spatial.Point
	for axis := range half {
		low, high := box.Low[axis], box.High[axis]
		middle[axis], half[axis] = (low+high)/2, (high-low)/2+b.outer+(b.outer+math.Abs(low)+math.Abs(high))*triangleSlack
	}
	for some := range slices.Chunk(sources, 64) {
		for inside := insideOf(some, &middle, &half); inside != 0; inside &= inside - 1 {
			kept = append(kept, some[bits.TrailingZeros64(inside)])
		}
	}
	return kept
}

// insideOf has a bit for each of up to 64 sources that is in a box.
func insideOf(sources []Source, middle, half *spatial.Point) uint64 {
	x, y, z := middle[0], middle[1], middle[2]
	// Doubling the bits drops the sign.
	twice := func(d float64) uint64 { return math.Float64bits(d) << 1 }
	wide, high, deep := twice(half[0]), twice(half[1]), twice(half[2])
	var inside uint64
	for i := len(sources) - 1; i >= 0; i-- {
		at := &sources[i].At
		inside = 2*inside + bitwise.Bit(twice(at[0]-x) <= wide)&bitwise.Bit(twice(at[1]-y) <= high)&bitwise.Bit(twice(at[2]-z) <= deep)
	}
	return inside
}
