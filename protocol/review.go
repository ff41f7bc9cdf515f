package protocol

import (
	"cmp"
	"iter"
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Review is the view that a judge has of a run that has ended, and an observer of the run so far. It is
// valid during their calls. A judged run succeeds unless one of them calls Fail, or Blame finds somebody.
// The first failure is the one reported, and does not end the run.
//
// Stations go by their numbers, as [Station.ID] gives them.
type Review[State any] struct {
	// Notes is the observer's memory: nil at first, and kept between its calls and for the judge.
	Notes any

	host     *hosting
	state    func(v int32) *State
	judging  bool
	indexed  int64 // the round whose positions edges has, or Never
	edges    kd.Ball
	everyone *kd.Set
	tiles    []int32
	found    []int
}

// N returns the number of stations, in all components.
func (r *Review[_]) N() int { return r.host.N }

// Source returns the source.
func (r *Review[_]) Source() int { return r.host.Number(r.host.Source) }

// Round returns the last round played.
func (r *Review[_]) Round() int64 { return r.host.Round }

// EndedByObserver reports whether [Handlers.Observe] ended the run.
func (r *Review[_]) EndedByObserver() bool { return r.host.EndedByObserver }

// Setup returns what all stations knew.
func (r *Review[_]) Setup() Setup { return r.host.setup() }

// Parameter is [Station.Parameter].
func (r *Review[_]) Parameter(name string) float64 {
	value, mistake := r.host.parameter(name)
	if mistake != nil {
		r.host.Refuse(mistake)
	}
	return value
}

// Stations yields, in order, those that had the task: the source's component, or all stations if the
// protocol is Sourceless or they move. It leaves out those that have stopped.
func (r *Review[_]) Stations() iter.Seq[int] {
	return func(yield func(int) bool) {
		for station, v := range r.host.Everyone {
			if station%1024 == 0 && r.host.Context().Err() != nil { // the run returns that error
				return
			}
			if r.host.IsJudged(v) && !yield(station) {
				return
			}
		}
	}
}

// Runs reports whether a station runs.
func (r *Review[_]) Runs(station int) bool { return r.host.Runs(r.host.Everyone[station]) }

// State returns a station's state. Outputs are taken after the judge, so it may leave its findings
// there. An observer gets a shallow copy, since the station would read what it wrote.
func (r *Review[State]) State(station int) *State {
	state := r.state(r.host.Everyone[station])
	if r.judging {
		return state
	}
	return new(*state)
}

// FinishedRound returns the round in which a station first called Finish, or Never.
func (r *Review[_]) FinishedRound(station int) int64 {
	return r.host.HeardAt[r.host.Everyone[station]]
}

// Distance returns the distance between two stations in the last round played, in ranges.
func (r *Review[_]) Distance(a, b int) float64 {
	h := r.host
	return h.Space.Metric.Distance(h.At(h.Everyone[a]), h.At(h.Everyone[b]))
}

// Neighbors returns a station's running neighbors in the last round's communication graph, in order, in a new
// slice. It searches the index, so no list of all edges is ever held.
func (r *Review[_]) Neighbors(station int) []int { return r.around(station, r.index()) }

// Within is Neighbors for the other stations within any distance, in ranges.
func (r *Review[_]) Within(station int, distance float64) []int {
	return r.around(station, new(r.index().Space.Ball(distance)))
}

func (r *Review[_]) index() *kd.Ball {
	if h := r.host; r.indexed == Never || h.Paths != nil && h.Paths.Next(max(r.indexed, 1)) <= h.Round {
		space := h.Reindex()
		r.indexed, r.edges, r.everyone = h.Round, space.Ball(1-h.Model.Epsilon), space.FullSet()
	}
	return &r.edges
}

func (r *Review[_]) around(station int, ball *kd.Ball) []int {
	center := ball.SlotOf[station]
	r.tiles, r.found = ball.Search(r.tiles[:0], center/kd.Lanes, new(kd.PointBox(ball.At(center))), r.everyone), r.found[:0]
	for _, tile := range r.tiles {
		for v := range kd.Slots(tile, ball.Around(center, tile, r.everyone.Tile(tile))) {
			if other := int(ball.StationAt[v]); v != center && r.Runs(other) {
				r.found = append(r.found, other)
			}
		}
	}
	slices.Sort(r.found)
	return slices.Clone(r.found)
}

// Count is [Station.Count], for what only the judge or the observer can measure.
func (r *Review[_]) Count(name string, amount float64) { r.host.count(name, amount) }

// Blame fails the run if any of Stations is at fault. The reason reads "3 of 1200 stations", followed
// by the fault, such as "have no member beside them".
func (r *Review[_]) Blame(fault string, atFault func(station int) bool) {
	var culprits []int
	for station := range r.Stations() {
		if atFault(station) {
			culprits = append(culprits, station)
		}
	}
	if culprits != nil {
		r.Fail(r.host.Accuse(len(culprits), fault), culprits...)
	}
}

// Fail fails the run for a reason, which may speak of some stations.
func (r *Review[_]) Fail(reason string, culprits ...int) {
	for _, station := range culprits {
		if station < 0 || station >= r.N() {
			r.host.Refuse(r.host.mistake("blames station %d, which is not among the %d stations", station, r.N()))
		}
	}
	if out := &r.host.Out; out.Failure == "" {
		out.Failure, out.Culprits = cmp.Or(reason, "the judge rejected the run"), slices.Compact(slices.Sorted(slices.Values(culprits)))
	}
}

// Succeed says what the run has achieved, such as "the 212 members are independent". It is reported
// if the run does not fail.
func (r *Review[_]) Succeed(reason string) { r.host.run.out.Achieved = reason }
