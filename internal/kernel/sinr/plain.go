package sinr

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// resolvePlainly applies the reference to the listeners under a node.
func (w *worker) resolvePlainly(node int32) {
	w.inRange = append(w.inRange[:0], w.round.Senders...)
	w.narrowDown(&w.nodes[node], w.inRange)
}

// narrowDown walks down with the senders that may be in range of the node. It reorders them.
func (w *worker) narrowDown(node *kd.Node, senders []int32) {
	if !w.round.Listeners.AnyIn(node) {
		return
	}
	if w.r.Method != Reference {
		kept := 0
		for i, slot := range senders {
			if at := kd.PointBox(w.r.Space.At(slot)); w.r.unit.Touches(&at, &node.Box) {
				senders[i], senders[kept] = senders[kept], slot
				kept++
			}
		}
		if senders = senders[:kept]; kept == 0 {
			return
		}
	}
	for child := node.FirstChild; child < node.EndChild; child++ {
		w.narrowDown(&w.nodes[child], senders)
	}
	if !node.IsTile() {
		return
	}
	tile := node.FirstTile
	listeners := w.listeners(tile)
	if w.r.Method != Reference {
		outOfRange := listeners
		for _, slot := range senders {
			outOfRange &^= w.r.unit.Around(slot, tile, outOfRange)
		}
		listeners &^= outOfRange
	}
	w.decideEach(tile, listeners, func(slot int32) int32 { return w.hearPlainly(w.r.Space.At(slot)) })
}

// hearPlainly returns the slot that the reference lets a listener hear, or -1.
func (w *worker) hearPlainly(listener spatial.Point) int32 {
	if tree := w.r.Space.Tree; len(w.sorted) == 0 {
		for _, slot := range w.round.Senders {
			w.sorted = append(w.sorted, tree.StationAt[slot])
		}
		slices.Sort(w.sorted)
		w.positions = w.positions[:0]
		for i, station := range w.sorted {
			w.sorted[i] = tree.SlotOf[station]
			w.positions = append(w.positions, tree.At(w.sorted[i]))
		}
	}
	if i := w.r.Law.Hear(listener, w.positions, w.scratch(len(w.sorted))); i >= 0 {
		return w.sorted[i]
	}
	return -1
}

func (w *worker) scratch(n int) []float64 {
	w.distances = slices.Grow(w.distances[:0], n)[:n]
	return w.distances
}
