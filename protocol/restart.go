package protocol

import (
	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// planLateStarts has the adversary's wakings start the stations of a registered protocol. Those without a
// waking run from the beginning, and sleep.
func (r *run) planLateStarts() (starts []roster.Event) {
	o := r.options
	r.Sleepers = r.Space.FullSet()
	for _, w := range r.PlanWakings(o.Seed, o.Wake, o.WakeTimes, 0, r.StartSlot()) {
		if r.Sleepers.Remove(w.Station); w.After > 0 {
			starts = append(starts, roster.Event{Station: r.Number(w.Station), Round: w.After, Start: true})
		}
	}
	return starts
}

// forget takes from a station that starts afresh all that it had.
func (h *host[State, Message]) forget(e *runner.Effects, v int32) {
	h.cells[v] = cell[State, Message]{}
	if h.Table.Color != nil {
		h.Table.Color[v] = 0
	}
	if chosen := h.chosen.Load(); chosen != nil {
		(*chosen)[v] = h.givenPower(v)
		e.SetPower(v, (*chosen)[v])
	}
}
