package fieldwalk

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Refit implements walk.Walk. All that the walk derives from the index is derived here.
func (w *Walk) Refit() {
	n := &w.network
	wrap, _ := torusOf(n.Metric, &n.Nodes[0].Box)
	w.bounds.setTorus(wrap)
	if size := n.Tiles() * n.Axes * kd.Lanes; size > len(w.offsets) {
		w.offsets = huge.Remake(w.offsets, max(size, len(w.offsets)*5/4))
	}
	n.Pool.Spans(n.Tiles(), 256, w.measureTiles)
	for _, walker := range w.walkers {
		walker.descent.offsets, walker.refiner.measured.StationAt = w.offsets, n.StationAt
	}
}

// measureTiles finds some tiles' offsets: from the tile's center, in units of its radius.
func (w *Walk) measureTiles(_, from, to int) {
	tree := w.network.Tree
	for tile := from; tile < to; tile++ {
		node, coords := &tree.Nodes[tree.Leaf[tile]], tree.Coordinates(int32(tile))
		var center [3]float64
		center[0], center[1], center[2] = node.Center()
		for axis, middle := range center[:tree.Axes] {
			offsets, along := (*[kd.Lanes]float32)(w.offsets[(tile*tree.Axes+axis)*kd.Lanes:]), (*[kd.Lanes]float64)(coords[axis*kd.Lanes:])
			switch perRadius := 1 / node.Radius; {
			case node.Radius == 0:
				clear(offsets[:])
			case node.Radius < 0x1p-1000: // the inverse may overflow
				for lane, x := range along {
					offsets[lane] = float32((x - middle) / node.Radius)
				}
			default:
				for lane := 0; lane < kd.Lanes; lane += 2 {
					offsets[lane], offsets[lane+1] = float32((along[lane]-middle)*perRadius), float32((along[lane+1]-middle)*perRadius)
				}
			}
		}
	}
}
