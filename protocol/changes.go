package protocol

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/kernel/medium"
	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// Changes is what happens to a network during a run. The zero value is the paper's static network.
// docs/failures.md says what success then means.
type Changes struct {
	// Paths are in ranges, and begin at the network's points. A run uses them up to its end, so runs
	// that are played at once must not share them.
	Paths mobility.Paths
	// Events switch stations off and on. A station whose first event is a start is off until then, and
	// any other start of a running station stops it first.
	Events []Event
	// Presence has the entries and exits of a trace, and is read as Events are. A station runs while it
	// is both present and switched on.
	Presence []Event
	// StopRate and StartRate are each round's chances that a station is switched off, and on again.
	StopRate, StartRate float64
	Jammers             []kernel.Jammer
}

// Event stops or starts a station after a round. After round 0 is before the first.
type Event struct {
	Station int
	Round   int64
	Start   bool
}

func (c Changes) validate() error {
	switch {
	case !(c.StopRate >= 0 && c.StopRate <= 1):
		return usage.Errorf("--stop-rate must be a probability, not %g", c.StopRate)
	case !(c.StartRate >= 0 && c.StartRate <= 1):
		return usage.Errorf("--start-rate must be a probability, not %g", c.StartRate)
	}
	for i, j := range c.Jammers {
		switch {
		case slices.ContainsFunc(j.At[:], func(x float64) bool { return !(math.Abs(x) <= spatial.MaxCoordinate) }):
			return usage.Errorf("jammer %d is at %v, which is no position", i, j.At)
		case !isPower(j.Power):
			return usage.Errorf("jammer %d has the power %g, %s", i, j.Power, notAPower)
		case !(j.Duty >= 0 && j.Duty <= 1):
			return usage.Errorf("jammer %d has the duty %g, which is not a probability", i, j.Duty)
		case j.Channel < kernel.EveryChannel:
			return usage.Errorf("jammer %d has the channel %d, and channels count from 0", i, j.Channel)
		}
	}
	return nil
}

func (c Changes) validateFor(n int) error {
	if c.Paths != nil && c.Paths.Len() != n {
		return usage.Errorf("%d stations have %d paths", n, c.Paths.Len())
	}
	for _, e := range slices.Concat(c.Events, c.Presence) {
		if e.Station < 0 || e.Station >= n {
			return usage.Errorf("an event is for station %d, which is not among the %d stations", e.Station, n)
		}
		if e.Round < 0 || e.Round > runner.Longest {
			return usage.Errorf("an event of station %d has the round %d, which is not between 0 and 2^52", e.Station, e.Round)
		}
	}
	return nil
}

func (c Changes) moves() bool { return c.Paths != nil && c.Paths.Next(1) != math.MaxInt64 }

// changes returns the run's changes as the engine takes them.
func (r *run) changes() engine.Changes {
	given := r.options.Changes
	c := engine.Changes{PathDim: r.Dim, Changed: r.Turn}
	if given.moves() {
		c.Paths = given.Paths
	}
	for _, j := range given.Jammers {
		c.Jammers = append(c.Jammers, medium.Jammer(j))
	}
	plan := roster.Plan{Events: forRoster(given.Events), Presence: forRoster(given.Presence), StopRate: given.StopRate, StartRate: given.StartRate}
	if r.options.startsLate() {
		plan.Wakings = r.planLateStarts()
	}
	if plan.Changes() {
		c.Roster = roster.New(plan, r.N, r.options.Seed)
	}
	return c
}

func forRoster(events []Event) []roster.Event {
	converted := make([]roster.Event, len(events))
	for i, e := range events {
		converted[i] = roster.Event(e)
	}
	return converted
}

// noteEvent counts a stop or a start, and passes it on.
func (r *run) noteEvent(e roster.Event) {
	if e.Start {
		r.starts++
	} else if e.Round > 0 {
		r.stops++
	}
	if r.options.OnEvent != nil {
		r.options.OnEvent(Event(e))
	}
}

// reportChanges adds to the outcome what only a network that changes has.
func (r *run) reportChanges() {
	out := r.out
	if r.Paths != nil || r.Roster != nil {
		out.Judged, out.GraphRound = new(r.Reachable), 1
	}
	if r.Roster == nil {
		return
	}
	out.Running, out.Stops, out.Starts = new(len(r.Running(r.Everyone))), new(r.stops), new(r.starts)
	out.Stations.Running = make([]bool, r.N)
	for station, v := range r.Everyone {
		out.Stations.Running[station] = r.Runs(v)
	}
}
