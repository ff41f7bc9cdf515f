package kd

import "slices"

// triangleSlack is far more than what rounding adds to the triangle inequality.
const triangleSlack = 0x1p-40

// rims returns two squared distances from a node's center. What lies beyond the outer one is within
// the radius of none of its stations, and what lies within the inner one, of all. The inner may be
// negative.
func (b *Ball) rims(node *Node) (inner, outer float64) {
	inner, outer = b.Radius*(1-triangleSlack)-node.Radius, (b.Radius+node.Radius)*(1+triangleSlack)
	if inner <= 0 {
		return -1, outer * outer
	}
	return inner * inner, outer * outer
}

// MayReach returns those of the given lanes of a tile that may be within the radius of a node's
// station. It costs as much as one call of Around.
func (b *Ball) MayReach(tile int32, lanes uint64, node *Node) uint64 {
	if b.square == 0 {
		return lanes
	}
	_, outer := b.rims(node)
	return lanes & b.nearCenter(tile, node, outer)
}

// MustReach returns some of the given lanes of a tile that are within the radius of all of a node.
func (b *Ball) MustReach(tile int32, lanes uint64, node *Node) uint64 {
	inner, _ := b.rims(node)
	if b.square == 0 || inner < 0 {
		return 0
	}
	return lanes & b.nearCenter(tile, node, inner)
}

func (b *Ball) nearCenter(tile int32, node *Node, square float64) uint64 {
	x, y, z := node.Center()
	return b.within(&b.Coordinates(tile)[0], x, y, z, square)
}

// Narrow counts some of the slots that are within the radius of all of a node, and appends to kept
// the others that may be within the radius of one of its stations.
func (b *Ball) Narrow(kept, slots []int32, node *Node) (_ []int32, covering int) {
	if b.square == 0 {
		for _, slot := range slots {
			if at := PointBox(b.At(slot)); b.Covers(&at, &node.Box) {
				covering++
			} else if b.Touches(&at, &node.Box) {
				kept = append(kept, slot)
			}
		}
		return kept, covering
	}
	n, tree := len(kept), b.Tree
	kept = slices.Grow(kept, len(slots))[:n+len(slots)]
	inner, outer := b.rims(node)
	cx, cy, cz := node.Center()
	for _, slot := range slots {
		x, y, z := tree.XYZ(slot)
		square := squared(x-cx, y-cy, z-cz)
		covers := isBelow(square, inner)
		kept[n] = slot
		n, covering = n+isBelow(square, outer)-covers, covering+covers
	}
	return kept[:n], covering
}
