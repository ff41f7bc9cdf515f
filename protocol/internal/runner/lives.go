package runner

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// lives is what a Host keeps of stations that stop, start late or sleep.
type lives struct {
	starting bool    // Start is being called
	starters []int32 // whose Start is to be called
	asleep   *kd.Set // nil without Sleepers
}

// firstStarters returns those that start before round 1.
func (h *Host) firstStarters() []int32 {
	if h.Roster != nil {
		h.Watch(h.turn)
	}
	if h.Sleepers == nil {
		return h.Running(h.Everyone)
	}
	h.asleep = h.Space.NewSet()
	h.asleep.CopyFrom(h.Sleepers)
	return slices.DeleteFunc(slices.Clone(h.Running(h.Everyone)), h.asleep.Has)
}

// wake returns the sleepers among those that have heard.
func (h *Host) wake(receptions []walk.Reply) []int32 {
	h.starters = h.starters[:0]
	for _, heard := range receptions {
		if h.asleep.Has(heard.Receiver) {
			h.asleep.Remove(heard.Receiver)
			h.starters = append(h.starters, heard.Receiver)
		}
	}
	return h.starters
}

// settle makes the stops and starts after the last round, and returns those whose Start is to be called.
func (h *Host) settle() []int32 {
	h.starters, h.Holders = h.starters[:0], h.Holders[:0] // no handler reads the list, and restarts would let it grow
	h.Settle()
	h.apply(&h.effects[0])
	return h.starters
}

// turn undoes what News.turn leaves of a station's doings.
func (h *Host) turn(v int32, start bool) {
	e := &h.effects[0]
	if !start {
		e.SetTimer(v, 0)
		if e.SetChannel(v, 0); h.handlers.Sense != nil {
			e.Sense(v, 0)
		}
		return
	}
	if h.handlers.Forget != nil {
		h.handlers.Forget(e, v)
	}
	if h.Sleepers != nil && h.Sleepers.Has(v) {
		h.asleep.Add(v)
	} else {
		h.starters = append(h.starters, v)
	}
}
