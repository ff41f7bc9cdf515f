// Package roster says which stations run in a round. That follows from the seed, the
// round and the station's number alone, at a cost that follows the changes and not the rounds.
package roster

import (
	"cmp"
	"container/heap"
	"iter"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
)

// Never stands in for a round that does not come.
const Never = math.MaxInt64

// Event stops or starts a station after a round. After round 0 is before the first.
type Event struct {
	Station int
	Round   int64
	Start   bool
}

// Plan is all that stops and starts stations. A station runs while it is switched on, present and woken.
type Plan struct {
	// Events switch stations off and on, in the order of their rounds and then as listed. A station whose first
	// event is a start is off until then. Any other start of a station that is on stops it first.
	Events []Event
	// StopRate and StartRate are the chances that a station is switched off or on after a round in which it has no event.
	StopRate, StartRate float64
	// Presence has the entries and exits of a trace, and Wakings the late starts. Each is read as Events are.
	Presence, Wakings []Event
}

// Changes reports whether the plan may ever have a station that does not run.
func (p Plan) Changes() bool {
	return len(p.Events)+len(p.Presence)+len(p.Wakings) > 0 || p.StopRate > 0
}

// Roster plays a plan, round after round.
type Roster struct {
	plan  Plan
	draws random.Stream
	round int64 // the changes after all earlier rounds are made

	lacks     []cause   // by station; none while it runs
	planned   []planned // in order
	next      int       // in planned
	toggles   toggles
	changes   []Event
	lastStart []int64 // by station: the round after which the plan last starts it, or -1
}

// cause is a set of reasons not to run.
type cause uint8

// off is the cause that Events and chance share. Presence and Wakings have the next two bits.
const off cause = 1

type planned struct {
	Event
	cause cause
}

// New returns the roster of n stations during round 1. The plan's stations must be among them.
func New(plan Plan, n int, seed uint64) *Roster {
	r := &Roster{plan: plan, draws: random.New(seed, "roster"), lacks: make([]cause, n)}
	for bit, events := range [][]Event{plan.Events, plan.Presence, plan.Wakings} {
		for _, e := range events {
			r.planned = append(r.planned, planned{e, 1 << bit})
		}
	}
	slices.SortStableFunc(r.planned, func(a, b planned) int { return cmp.Compare(a.Round, b.Round) })
	r.lastStart = slices.Repeat([]int64{-1}, n)
	for _, p := range r.planned {
		if p.Start {
			r.lastStart[p.Station] = p.Round
		}
	}
	r.rewind()
	return r
}

func (r *Roster) rewind() {
	clear(r.lacks)
	for _, p := range slices.Backward(r.planned) { // so the first event has the last word
		if r.lacks[p.Station] &^= p.cause; p.Start {
			r.lacks[p.Station] |= p.cause
		}
	}
	if r.round, r.next = 0, 0; r.plan.StopRate > 0 || r.plan.StartRate > 0 {
		r.toggles = toggles{list: make([]toggle, len(r.lacks)), place: make([]int32, len(r.lacks))}
		for station := range r.lacks {
			r.toggles.list[station], r.toggles.place[station] = toggle{r.drawToggle(station, 0), int32(station)}, int32(station)
		}
		heap.Init(&r.toggles)
	}
	r.GoTo(1)
}

// Runs reports whether a station runs in the present round.
func (r *Roster) Runs(station int) bool { return r.lacks[station] == 0 }

// Next returns the first round, from the present one on, after which a station may stop or start, or Never.
func (r *Roster) Next() int64 {
	next := int64(Never)
	if r.next < len(r.planned) {
		next = r.planned[r.next].Round
	}
	if len(r.toggles.list) > 0 {
		next = min(next, r.toggles.list[0].round)
	}
	return next
}

// Starts yields the starts that the plan foresees, in order. Those by chance are not among them.
func (r *Roster) Starts() iter.Seq[Event] {
	return func(yield func(Event) bool) {
		for _, p := range r.planned {
			if p.Start && !yield(p.Event) {
				return
			}
		}
	}
}

// MayStart reports whether a station that has stopped may yet start, by the plan or by chance.
func (r *Roster) MayStart(station int) bool {
	return r.plan.StartRate > 0 && r.lacks[station] == off || r.lastStart[station] >= r.round
}

// StartsByChance reports whether chance may yet start any station.
func (r *Roster) StartsByChance() bool { return r.plan.StartRate > 0 && r.Next() != Never }

// GoTo makes a round the present one. Going back plays the plan anew.
func (r *Roster) GoTo(round int64) {
	if round < r.round {
		r.rewind()
	}
	for r.Next() < round {
		r.Step()
	}
	r.round = max(r.round, round)
}

// Step goes to the round after Next. It returns who has stopped or started, by station, valid until the next call.
// A station that starts anew at once has a stop and then a start.
func (r *Roster) Step() []Event {
	after := r.Next()
	r.round, r.changes = after+1, r.changes[:0]
	for ; r.next < len(r.planned) && r.planned[r.next].Round == after; r.next++ {
		p := r.planned[r.next]
		if r.set(p.Station, after, p.cause, false); p.Start {
			r.set(p.Station, after, p.cause, true)
		}
	}
	for len(r.toggles.list) > 0 && r.toggles.list[0].round == after {
		station := int(r.toggles.list[0].station)
		r.set(station, after, off, r.lacks[station]&off != 0)
	}
	slices.SortStableFunc(r.changes, func(a, b Event) int { return a.Station - b.Station })
	// A start that is undone at once is none.
	kept := r.changes[:0]
	for _, c := range r.changes {
		if last := len(kept) - 1; !c.Start && last >= 0 && kept[last].Station == c.Station {
			kept = kept[:last]
		} else {
			kept = append(kept, c)
		}
	}
	return kept
}

// set adds or lifts one cause.
func (r *Roster) set(station int, after int64, c cause, lift bool) {
	ran := r.Runs(station)
	if r.lacks[station] |= c; lift {
		r.lacks[station] &^= c
	}
	if ran != r.Runs(station) {
		r.changes = append(r.changes, Event{station, after, !ran})
	}
	if c == off && r.toggles.list != nil {
		place := int(r.toggles.place[station])
		r.toggles.list[place].round = r.drawToggle(station, after)
		heap.Fix(&r.toggles, place)
	}
}

// drawToggle returns the first round past the given one after which chance switches a station. The wait is geometric.
func (r *Roster) drawToggle(station int, after int64) int64 {
	rate := r.plan.StopRate
	if r.lacks[station]&off != 0 {
		rate = r.plan.StartRate
	}
	if rate >= 1 {
		return after + 1
	}
	if rate > 0 {
		draws := r.draws.With(uint64(station)).With(uint64(after))
		if wait := portable.Log(1-draws.Float64()) / portable.Log1p(-rate); wait < 1<<60 && after < 1<<60 {
			return after + 1 + int64(wait)
		}
	}
	return Never
}

// toggle is the round after which chance next switches a station.
type toggle struct {
	round   int64
	station int32
}

// toggles is a heap with one toggle for each station, so it never grows or shrinks.
type toggles struct {
	list  []toggle
	place []int32 // by station
}

func (t *toggles) Len() int           { return len(t.list) }
func (t *toggles) Less(i, j int) bool { return t.list[i].round < t.list[j].round }
func (t *toggles) Push(any)           { panic("unused") }
func (t *toggles) Pop() any           { panic("unused") }

func (t *toggles) Swap(i, j int) {
	t.list[i], t.list[j] = t.list[j], t.list[i]
	t.place[t.list[i].station], t.place[t.list[j].station] = int32(i), int32(j)
}
