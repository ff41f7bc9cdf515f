package fieldwalk

import (
	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// serves reports whether a view lists so few senders that a node within it needs none of its own: folding them
// would cost more than it saves. Most of a sparse round is under such views.
func (d *descent) serves(v *view, node *kd.Node) bool {
	b := d.bounds
	return v.singles.Len <= fewListed && v.grouped == 0 && d.round.plain && node.Radius*v.scale >= 8*b.finest &&
		(b.shortest == 0 || !v.wraps && b.toImages(&node.Box) > 1+0x1p-24*b.largest)
}

// inRange reports whether one of a view's senders may be heard in a node that it serves. No image is that near.
func (d *descent) inRange(v *view, node *kd.Node) bool {
	outside := func(x float64, axis int) float64 {
		return bitwise.Max(node.Low[axis]-x, 0) + bitwise.Max(x-node.High[axis], 0)
	}
	for _, id := range v.singles.ids() {
		x, y, z := outside(d.round.X[id], 0), outside(d.round.Y[id], 1), outside(d.round.Z[id], 2)
		if x*x+y*y+z*z <= safety {
			return true
		}
	}
	return false
}

// toServedTile gives a tile all that its parent lists, and the parent's field. Near needs no pad after the list.
func (d *descent) toServedTile(t *tile, node *kd.Node, parent *view) tileOutcome {
	if !d.inRange(parent, node) {
		return outOfReach
	}
	axes := d.bounds.axes
	huge.PrefetchFirst(d.offsets[int(node.FirstTile)*axes*kd.Lanes:], axes*kd.Lanes)
	actual := node.Radius * parent.scale
	t.frame, t.parent, t.wraps, t.doubt = parent.frame, parent, false, false
	t.cx, t.cy, t.cz = node.Center()
	t.center[0], t.center[1], t.center[2] = parent.place(t.cx, t.cy, t.cz)
	t.radius, t.size, t.number, t.offsets = widened*actual, float32(actual), node.FirstTile, d.offsetsOf(node)
	t.inherit(&parent.field, parent.scale, axes)
	t.singles.reserve(mostServed)
	for column := range simd.IDColumn + 1 {
		few := [mostServed]float32(parent.singles.Column(column, mostServed)) // a move that may overlap would be a call
		*(*[mostServed]float32)(t.singles.Column(column, mostServed)) = few
	}
	t.singles.Len = parent.singles.Len
	return arrived
}
