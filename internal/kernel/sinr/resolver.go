// Package sinr decides who hears whom in one round, in terms of the index's slots.
//
// The fast method walks down the index with a list of senders. At each node it folds the senders
// that are far from the node into a polynomial with a proven error, and hands the rest
// down. A tile sums what is left directly. A listener whose verdict the errors leave open climbs
// back up, trading each level's polynomial for a direct sum, then goes on in float64, and in the end
// gets the reference. Powers (radio.go) and the torus (torus.go) are further inputs to that walk.
// What that method cannot take goes to a walk with balls of senders, in the files ball*.go.
// docs/kernel.md derives the bounds.
package sinr

import (
	"math/bits"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Method is a way to resolve rounds. All give the same verdicts.
type Method int

const (
	// Fast aggregates the far field. It needs the Euclidean metric or a torus.
	Fast Method = iota
	// Slow covers the senders with balls, in plain Go. It needs only the triangle inequality.
	Slow
	// Reference applies the reference to every listener.
	Reference
)

func (m Method) String() string { return [...]string{"fast", "slow", "reference"}[m] }

// Round is one round's question. A sender does not hear, even if it is among the listeners.
type Round struct {
	Senders   []int32 // distinct slots, in any order
	Listeners *kd.Set
	Anonymous bool          // who was heard is not needed
	Powers    []float64     // by slot, or nil if all are nominal; only the senders' are read
	Draws     random.Stream // this round's own, under fading
	// A positive Sense asks for levels, and not who hears whom. The listeners with at least that
	// level then count as those who heard, and their levels stand for the senders' slots.
	Sense int
	// Sending, if set, holds just the senders, and Senders is then in order. That spares a busy round a serial stage.
	Sending *kd.Set
}

// Hit is the stations of one tile that heard.
type Hit struct {
	Tile  int32
	Lanes uint64
}

// Heard collects receptions, in no fixed order.
type Heard struct {
	Hits []Hit
	From []int32 // a sender's slot for each lane of each hit, unless the round is anonymous
	_    [80]byte
}

// Reset empties h and keeps its memory.
func (h *Heard) Reset() { h.Hits, h.From = h.Hits[:0], h.From[:0] }

// add records the lanes of a tile that heard.
func (h *Heard) add(tile int32, lanes uint64, anonymous bool, sender func(lane int) int32) {
	if lanes != 0 {
		h.Hits = append(h.Hits, Hit{tile, lanes})
	}
	for ; lanes != 0 && !anonymous; lanes &= lanes - 1 {
		h.From = append(h.From, sender(bits.TrailingZeros64(lanes)))
	}
}

// Count returns the number of receptions.
func (h *Heard) Count() (n int) {
	for _, hit := range h.Hits {
		n += bits.OnesCount64(hit.Lanes)
	}
	return n
}

// Stats counts the listeners that reached each stage of the fast method.
type Stats struct {
	Tile      int64 // float32 vector sums and the polynomial
	Climb     int64 // direct sums over rings of far senders
	Float64   int64 // the near senders again in float64
	Widened   int64 // steps to a longer list in that stage
	Opened    int64 // the slow method's listeners that opened balls by themselves
	Reference int64
}

// Resolver resolves rounds on one layout.
type Resolver struct {
	Space  kd.Space
	Law    Law
	Method Method

	pool      *pool.Pool
	workers   []*worker
	falloff   *falloff
	weakening func() *falloff // from a share of power to a weakness
	pairwise  bool            // every round gets the reference
	bounds    *bounds
	offsets   []float32 // by tile, axis and lane: from the tile's center, in tile radii
	tasks     []int32   // nodes that part the stations among the workers

	shared            gathered
	heard             []Heard
	open              []int32 // the tasks that have listeners
	gather, resolveAt func(worker, item int)
}

// New returns a resolver that uses the fastest method that the metric allows, or the reference.
func New(space kd.Space, law Law, reference bool, workers *pool.Pool) *Resolver {
	alpha := law.Alpha
	r := &Resolver{
		Space: space, Law: law,
		pool: workers, falloff: newFalloff(alpha), pairwise: reference || !space.Slack().Holds(),
		heard: make([]Heard, workers.Size()),
	}
	r.weakening = sync.OnceValue(func() *falloff { return newFalloff(2 / alpha) })
	if wrap, euclidean := torusOf(space.Metric, &space.Nodes[0].Box); reference {
		r.Method = Reference
	} else if !euclidean || space.OfBalls() {
		r.Method = Slow
	} else if alpha <= steepest {
		r.bounds = newBounds(alpha, space.Axes, space.SIMD, wrap)
		r.measureTiles()
	}
	for range workers.Size() {
		r.workers = append(r.workers, newWorker(r))
	}
	r.planTasks(0, max(smallestTask, space.Len()/(tasksPerWorker*workers.Size())))
	r.gather, r.resolveAt = r.gatherTask, r.resolveTask
	return r
}

// ResolveOn appends a round's receptions to heard, using one worker's memory and the calling
// goroutine alone. Calls for different workers may overlap.
func (r *Resolver) ResolveOn(worker int, round Round, heard *Heard) {
	if len(round.Senders) == 0 || !round.Listeners.AnyIn(&r.Space.Nodes[0]) {
		return
	}
	w := r.workers[worker]
	if s := &w.own; r.take(s, round) {
		s.gatherUnder(r.Space.Tree, &r.Space.Nodes[0], 0)
	}
	w.begin(&w.own, heard)
	w.resolve(0)
}

// Stats returns the counts since New.
func (r *Resolver) Stats() (total Stats) {
	for _, w := range r.workers {
		total.add(w.stats)
	}
	return total
}

func (s *Stats) add(more Stats) {
	s.Tile += more.Tile
	s.Climb += more.Climb
	s.Float64 += more.Float64
	s.Widened += more.Widened
	s.Opened += more.Opened
	s.Reference += more.Reference
}
