package runner

import (
	"fmt"
	"iter"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/kernel"
)

// Never stands in for a round that does not come.
const Never = -1

// Run is one run in progress. Within it a station v goes by its slot in the index, because a round
// touches stations that are near each other. Whatever has an order takes it from the stations'
// numbers, so that the index has no say.
type Run struct {
	*engine.Engine
	Schedule
	Network
	Options Options
	Table   Table
	Out     Result
	// Sleepers, if set, are the stations whose Start a Host calls only once they hear.
	Sleepers *kd.Set

	current  *News   // what Informed reports on
	quitters *kd.Set // of all colorings; nil until there is one
	turnover
}

// Network is the stations, and what the simulator has measured of their graph.
type Network struct {
	Model     kernel.Model
	Space     kd.Space
	N, Dim    int
	Everyone  []int32 // in the order of their numbers
	Slots     int
	Source    int32
	Component *kd.Set // who is judged: those that run of the source's component, or of all
	Reachable int     // its size
	MaxDegree int
}

// Options are those of protocol.Options that single protocols read.
type Options struct {
	Wake        string
	WakeTimes   []int64
	Inputs      []uint64
	MaxInput    uint64
	RetireAfter int
	AlohaP      float64

	KnockoutP, KnockoutEpoch float64
	// Unwatched keeps the simulator from ending the run when it sees that the task is done.
	Unwatched bool
	OnEvent   func(roster.Event)
}

// Result is the part of protocol.Outcome that a protocol fills in.
type Result struct {
	Failure    string
	Culprits   []int
	AtLimit    bool
	Informed   int
	SlotRounds int64
	FirstWake  *int64
	InputBits  int
	Decision   *Value
	Leader     *int
	Audit      *Audit
}

// Table is protocol.StationTable by slot.
type Table struct {
	Color           []float64
	InformedRound   []int64
	Input, Decision []Value
	Decided         []bool
}

// Informed counts the stations that have the latest news.
func (r *Run) Informed() int {
	if r.current == nil {
		return 0
	}
	return r.current.Count
}

// NoteQuitters records stations that quit a coloring.
func (r *Run) NoteQuitters(stations *kd.Set) {
	if r.quitters == nil {
		r.quitters = r.Space.NewSet()
	}
	for tile, lanes := range stations.Tiles() {
		r.quitters.SetTile(tile, r.quitters.Tile(tile)|lanes)
	}
}

// Quitters counts the stations that quit in any coloring of the run.
func (r *Run) Quitters() int {
	if r.quitters == nil {
		return 0
	}
	return r.quitters.Len()
}

// Release gives back the memory that the run's table and result do not need.
func (r *Run) Release() {
	if r.current != nil {
		r.current.Release()
	}
}

// Number returns the number of the station in a slot.
func (r *Run) Number(v int32) int { return int(r.Space.StationAt[v]) }

// InOrder turns values by slot into values by station number. It uses up bySlot, which holds no pointers.
func InOrder[T any](r *Run, bySlot []T) []T {
	if bySlot == nil {
		return nil
	}
	defer huge.Release(bySlot)
	ordered := huge.Make[T](r.N)
	r.Pool.Spans(r.N, 1<<15, func(_, from, to int) {
		for i, v := range r.Everyone[from:to] {
			ordered[from+i] = bySlot[v]
		}
	})
	return ordered
}

// IsJudged is the simulator's knowledge, like all that judges. No station acts on it.
func (r *Run) IsJudged(v int32) bool { return r.Component.Has(v) }

// Judged yields the judged stations in the index's order.
func (r *Run) Judged() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for tile, lanes := range r.Component.Tiles() {
			for v := range kd.Slots(tile, lanes) {
				if !yield(v) {
					return
				}
			}
		}
	}
}

// Blame fails the run if any judged station is at fault, unless it has failed already.
func (r *Run) Blame(fault string, atFault func(v int32) bool) {
	if r.Out.Failure != "" {
		return
	}
	culprits := r.Space.NewSet()
	for v := range r.Judged() {
		if atFault(v) {
			culprits.Add(v)
		}
	}
	count := culprits.Len()
	if count == 0 {
		return
	}
	r.Out.Culprits = make([]int, 0, count)
	for number, v := range r.Everyone {
		if culprits.Has(v) {
			r.Out.Culprits = append(r.Out.Culprits, number)
		}
	}
	r.Out.Failure = r.Accuse(count, fault)
}

// Accuse says that some of the judged stations are at fault.
func (r *Run) Accuse(count int, fault string) string {
	if r.Roster != nil {
		return fmt.Sprintf("%d of %d running stations %s", count, r.Reachable, fault)
	}
	return fmt.Sprintf("%d of %d stations %s", count, r.Reachable, fault)
}
