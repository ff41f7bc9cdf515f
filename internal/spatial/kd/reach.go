package kd

import (
	"slices"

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

// narrowPlanar is Narrow's loop in the plane, where the round balls hold.
func narrowPlanar(kept, slots []int32, coords []float64, cx, cy, inner, outer float64) (count, covering int) {
	for _, slot := range slots {
		at := int(slot) + int(slot&^(Lanes-1))
		dy, dx := coords[at+Lanes]-cy, coords[at]-cx
		square := float64(dx*dx) + float64(dy*dy)
		covers := isBelow(square, inner)
		kept[count] = slot
		count, covering = count+isBelow(square, outer)-covers, covering+covers
	}
	return count, covering
}

// Narrow counts some of the slots that are within the radius of all of a node, and appends to kept
// the others that may be within the radius of one of its stations.
func (b *Ball) Narrow(kept, slots []int32, node *Node) (_ []int32, covering int) {
	n, tree, flat := len(kept), b.Tree, b.flat(&node.Box)
	kept = slices.Grow(kept, len(slots))[:n+len(slots)]
	inner, outer := b.rims(node.Radius)
	cx, cy, cz := node.Center()
	if flat && tree.Axes == 2 {
		count, covering := narrowPlanar(kept[n:], slots, tree.coords, cx, cy, inner, outer)
		return kept[:n+count], covering
	}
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
