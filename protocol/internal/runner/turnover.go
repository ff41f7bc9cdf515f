package runner

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// turnover is what a run keeps of stations that stop and start.
type turnover struct {
	tasked    *kd.Set // who is judged whenever it runs
	startedAt []int64 // by slot: the round after which it last started
	lastStart int64   // the round after which the plan last starts a judged station, within the round limit
	watchers  []*func(v int32, start bool)
	done      func() bool
}

// Begin takes the stations that do not run in round 1 out of the judged ones. It comes before the protocol.
func (r *Run) Begin() {
	if r.Roster == nil {
		return
	}
	r.tasked, r.Component, r.startedAt = r.Component, r.Space.NewSet(), make([]int64, r.Slots)
	r.Component.CopyFrom(r.tasked)
	for station, v := range r.Everyone {
		if !r.Runs(v) {
			r.turn(roster.Event{Station: station})
		}
	}
	for start := range r.Roster.Starts() {
		if start.Round <= r.MaxRounds && r.tasked.Has(r.Everyone[start.Station]) {
			r.lastStart = start.Round
		}
	}
}

// Turn is the engine's Changed.
func (r *Run) Turn(events []roster.Event) {
	for _, event := range events {
		r.turn(event)
	}
	if r.done != nil && r.done() {
		r.StopAfter(r.Round)
	}
}

func (r *Run) turn(event roster.Event) {
	v := r.Everyone[event.Station]
	if event.Start {
		r.startedAt[v] = event.Round
	}
	switch {
	case !r.tasked.Has(v):
	case event.Start:
		r.Component.Add(v)
		r.Reachable++
	default:
		r.Component.Remove(v)
		r.Reachable--
	}
	if r.current != nil {
		r.current.turn(v, event.Start)
	}
	for _, watch := range r.watchers {
		(*watch)(v, event.Start)
	}
	if r.Options.OnEvent != nil {
		r.Options.OnEvent(event)
	}
}

// Watch has a protocol's function called for each stop and start, until unwatch is.
func (r *Run) Watch(watch func(v int32, start bool)) (unwatch func()) {
	r.watchers = append(r.watchers, &watch)
	return func() {
		r.watchers = slices.DeleteFunc(r.watchers, func(other *func(int32, bool)) bool { return other == &watch })
	}
}

// EndOnce ends the run in any stage, if a stop or a start leaves its task done.
func (r *Run) EndOnce(done func() bool) { r.done = done }

// RunsSince reports whether a station has run without a break since a round was over.
func (r *Run) RunsSince(v int32, round int64) bool {
	return r.Roster == nil || r.Runs(v) && r.startedAt[v] <= round
}

// Awaits reports whether a station is stopped and may yet start.
func (r *Run) Awaits(v int32) bool {
	return !r.Runs(v) && r.Roster.Next() != roster.Never && r.Roster.MayStart(r.Number(v))
}

// LastStart returns the round after which the plan last starts a judged station, or 0.
func (r *Run) LastStart() int64 { return r.lastStart }

// startsAhead reports whether a station may yet start.
func (r *Run) startsAhead() bool {
	return r.Roster != nil && (r.Round < r.lastStart || r.Roster.StartsByChance())
}

// Running returns those of some stations that run, in a new slice if any can stop.
func (r *Run) Running(stations []int32) []int32 {
	if r.Roster == nil {
		return stations
	}
	return slices.DeleteFunc(slices.Clone(stations), func(v int32) bool { return !r.Runs(v) })
}

// Witness returns the source, or if that has stopped, the first judged station that runs.
func (r *Run) Witness() int32 {
	if i := slices.IndexFunc(r.Everyone, r.IsJudged); i >= 0 && !r.Runs(r.Source) {
		return r.Everyone[i]
	}
	return r.Source
}
