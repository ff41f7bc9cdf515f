package walk

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Hit is the listeners of one tile that have an answer.
type Hit struct {
	Tile  int32
	Lanes uint64
}

// Answers collects what one worker finds in a round. Listeners whose answer is rule.None are left out.
type Answers struct {
	Hits   []Hit
	values []int32 // for each lane of each hit, unless the question is rule.Whether
	_      [80]byte
}

// Reset empties a and keeps its memory.
func (a *Answers) Reset() { a.Hits, a.values = a.Hits[:0], a.values[:0] }

// Add records that some lanes of a tile have an answer. It returns room for those answers, in the order
// of the lanes, which is empty if the question needs none.
func (a *Answers) Add(asks rule.Asks, tile int32, lanes uint64) []int32 {
	if lanes == 0 {
		return nil
	}
	if a.Hits = append(a.Hits, Hit{tile, lanes}); asks == rule.Whether {
		return nil
	}
	start, count := len(a.values), bits.OnesCount64(lanes)
	a.values = slices.Grow(a.values, count)[:start+count]
	return a.values[start:]
}

// AddOne records one listener's answer.
func (a *Answers) AddOne(asks rule.Asks, slot, answer int32) {
	if a.Hits = append(a.Hits, Hit{slot >> 6, 1 << (slot & 63)}); asks != rule.Whether {
		a.values = append(a.values, answer)
	}
}

// AddAlike gives all of a tile's listeners one answer.
func (a *Answers) AddAlike(round *Round, tile, answer int32) {
	if answer != rule.None {
		values := a.Add(round.Asks, tile, round.ListenersIn(tile))
		for i := range values {
			values[i] = answer
		}
	}
}

// AddEach asks for a tile's listeners one by one.
func (a *Answers) AddEach(round *Round, tile int32, answer func(slot int32) int32) {
	var values [kd.Lanes]int32
	lanes, count := uint64(0), 0
	for slot := range kd.Slots(tile, round.ListenersIn(tile)) {
		if values[count] = answer(slot); values[count] != rule.None {
			lanes, count = lanes|1<<(slot%kd.Lanes), count+1
		}
	}
	copy(a.Add(round.Asks, tile, lanes), values[:count])
}

// Count returns the number of listeners that have an answer.
func Count(byWorker []Answers) (n int) {
	for i := range byWorker {
		for _, hit := range byWorker[i].Hits {
			n += bits.OnesCount64(hit.Lanes)
		}
	}
	return n
}

// All yields each listener's slot with its answer, in no fixed order. The question must not be rule.Whether.
func All(byWorker []Answers) iter.Seq2[int32, int32] {
	return func(yield func(slot, answer int32) bool) {
		for i := range byWorker {
			values := byWorker[i].values
			for _, hit := range byWorker[i].Hits {
				for lanes := hit.Lanes; lanes != 0; lanes, values = lanes&(lanes-1), values[1:] {
					if !yield(hit.Tile*kd.Lanes+int32(bits.TrailingZeros64(lanes)), values[0]) {
						return
					}
				}
			}
		}
	}
}
