package sinr

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// resolvePlainly applies the reference to the listeners under a node.
func (w *worker) resolvePlainly(node *kd.Node) {
	for tile := node.FirstTile; tile < node.EndTile; tile++ {
		w.decideEach(tile, w.listeners(tile), w.answerPlainly)
	}
}

// answerPlainly returns the reference's answer for the listener in a slot: the slot that it hears, or
// its level, or -1.
func (w *worker) answerPlainly(slot int32) int32 {
	tree, a := w.r.Space.Tree, &w.everything
	if len(w.sorted) == 0 {
		for _, slot := range w.round.Senders {
			w.sorted = append(w.sorted, tree.StationAt[slot])
		}
		slices.Sort(w.sorted)
		for i, station := range w.sorted {
			w.sorted[i] = tree.SlotOf[station]
		}
		w.choose(a, w.sorted)
	}
	if a.Measure(w.r.Law, tree.At(slot)); w.round.Sense > 0 {
		if level := a.Level(); level >= w.round.Sense {
			return int32(level)
		}
	} else if i := a.Heard(w.ask(slot).draw); i >= 0 {
		return w.sorted[i]
	}
	return -1
}

// choose gives a the senders in some slots.
func (w *worker) choose(a *Arrivals, slots []int32) {
	a.At = resized(a.At, len(slots))
	for i, slot := range slots {
		a.At[i] = w.r.Space.At(slot)
	}
	w.name(a, slots)
}

// name gives a all but the positions of the senders in some slots.
func (w *worker) name(a *Arrivals, slots []int32) {
	if a.slots, a.stationAt = slots, w.r.Space.StationAt; w.round.Powers == nil {
		a.Powers = nil
		return
	}
	a.Powers = resized(a.Powers, len(slots))
	for i, slot := range slots {
		a.Powers[i] = w.round.Powers[slot]
	}
}

func (w *worker) ask(slot int32) question {
	q := question{sense: w.round.Sense, senders: len(w.round.Senders)}
	if w.r.Law.Fading {
		q.draw = Draw(w.round.Draws, w.r.Space.StationAt[slot])
	}
	return q
}
