//go:build !amd64

package kd

// PlanarXY is XYZ for some slots of a tree with two axes.
func (t *Tree) PlanarXY(xs, ys []float64, slots []int32) {
	coords, xs, ys := t.coords, xs[:len(slots)], ys[:len(slots)]
	for i, slot := range slots {
		at := int(slot) + int(slot&^(Lanes-1))
		xs[i], ys[i] = coords[at], coords[at+Lanes]
	}
}
