package kd

// PlanarXY is XYZ for some slots of a tree with two axes. Nearly every read misses the cache, so it asks for
// them some way ahead, which Go cannot.
func (t *Tree) PlanarXY(xs, ys []float64, slots []int32) {
	if n := len(slots); n > 0 {
		planarXY(&xs[:n][0], &ys[:n][0], &t.coords[0], &slots[0], n)
	}
}

//go:noescape
func planarXY(xs, ys, coords *float64, slots *int32, n int)
