package walk

import (
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Round is who sends, who listens, and what is asked. A sender has no answer, even if it is among the listeners.
type Round struct {
	rule.Question
	Senders   []int32 // distinct slots
	Listeners *kd.Set
	Powers    []float64     // by slot, or nil if all are nominal; only the senders' are read
	Draws     random.Stream // this round's own, under fading

	// Sending is Senders as a set. A caller may leave it nil: dispatch fills it in before a walk sees the round.
	Sending *kd.Set
	// InOrder says that Senders is sorted. With Sending, that spares a busy round a serial stage.
	InOrder bool
}

// ListenersIn returns the lanes of a tile that are to be answered.
func (r *Round) ListenersIn(tile int32) uint64 { return r.Listeners.Tile(tile) &^ r.Sending.Tile(tile) }

// PowersOf returns some senders' powers in the given memory, or nil if all are nominal.
func (r *Round) PowersOf(memory []float64, slots []int32) []float64 {
	if r.Powers == nil {
		return nil
	}
	memory = memory[:0]
	for _, slot := range slots {
		memory = append(memory, r.Powers[slot])
	}
	return memory
}
