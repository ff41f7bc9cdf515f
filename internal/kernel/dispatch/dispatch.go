// Package dispatch gives each round to the first walk that takes it, and shares it among the workers.
// It knows the walks only by their interface.
package dispatch

import (
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// These set the speed alone.
const (
	tasksPerWorker = 32
	smallestTask   = 4 * kd.Lanes
	// With fewer senders, waking the other workers costs more than they save, unless all pairs are measured.
	fewestShared = 16
	// With a sender for every so many tiles, their set is cleared faster as a whole.
	tilesPerCleared = 4
)

// Resolver answers rounds on one network, in slots. The public kernel.Resolver translates from and to stations.
type Resolver struct {
	walk.Network
	walks   []walk.Walk
	team    walk.Team
	workers []worker
	answers []walk.Answers // by worker

	// The round that the workers share.
	plan       walk.Plan
	listening  []int32 // the tasks that have listeners
	answerTask func(worker, item int)
}

type worker struct {
	sending *kd.Set // empty between rounds; nil until one needs it
	joined  bool    // it has joined the shared round
	paths   uint    // a bit for each walk.Path that a round has taken
	_       [64]byte
}

// New returns a resolver with some walks, the fastest first. The last must take every round.
func New(n walk.Network, walks ...walk.Walk) *Resolver {
	size := n.Pool.Size()
	r := &Resolver{Network: n, walks: walks, team: walk.Team{Pool: n.Pool}, workers: make([]worker, size), answers: make([]walk.Answers, size)}
	r.shareOut()
	r.answerTask = func(worker, item int) {
		if w := &r.workers[worker]; !w.joined {
			r.plan.Join(worker)
			w.joined = true
		}
		r.plan.Answer(worker, r.listening[item], &r.answers[worker])
	}
	return r
}

// Refit follows an index that has changed in place. The first walk must still suit it.
func (r *Resolver) Refit() {
	r.shareOut()
	for i := range r.workers {
		r.workers[i].sending = nil
	}
	for _, w := range r.walks {
		w.Refit()
	}
}

// FirstPath returns the path that is tried first.
func (r *Resolver) FirstPath() walk.Path { return r.walks[0].Path() }

func (r *Resolver) shareOut() {
	r.team.Tasks = r.team.Tasks[:0]
	r.planTasks(0, max(smallestTask, r.Len()/(tasksPerWorker*len(r.workers))))
}

func (r *Resolver) planTasks(node int32, size int) {
	n := &r.Nodes[node]
	if int(n.Count) <= size {
		r.team.Tasks = append(r.team.Tasks, node)
		return
	}
	for child := n.FirstChild; child < n.EndChild; child++ {
		r.planTasks(child, size)
	}
}

// Tasks returns nodes that hold each station once, and are of a good size for the workers.
func (r *Resolver) Tasks() []int32 { return r.team.Tasks }

// Resolve answers a round on all workers. The result is by worker, and valid until the next call.
func (r *Resolver) Resolve(round walk.Round) []walk.Answers {
	for i := range r.workers {
		r.answers[i].Reset()
		r.workers[i].joined = false
	}
	if len(r.workers) == 1 || len(round.Senders) < fewestShared && r.walks[0].Path() != walk.Reference {
		r.ResolveOn(0, round, &r.answers[0])
		return r.answers
	}
	r.listening = r.listening[:0]
	for _, task := range r.team.Tasks {
		if round.Listeners.AnyIn(&r.Nodes[task]) {
			r.listening = append(r.listening, task)
		}
	}
	if len(r.listening) > 0 && len(round.Senders) > 0 {
		r.plan = r.take(0, round, &r.team)
		r.Pool.Each(len(r.listening), r.answerTask)
		r.finish(0, &round)
	}
	return r.answers
}

// ResolveOn adds a round's answers, using one worker's memory and the calling goroutine alone. Calls for
// different workers may overlap.
func (r *Resolver) ResolveOn(worker int, round walk.Round, answers *walk.Answers) {
	if len(round.Senders) == 0 || !round.Listeners.AnyIn(&r.Nodes[0]) {
		return
	}
	plan := r.take(worker, round, nil)
	plan.Join(worker)
	plan.Answer(worker, 0, answers)
	r.finish(worker, &round)
}

// take gives a round the set of its senders, and finds a walk for it.
func (r *Resolver) take(worker int, round walk.Round, team *walk.Team) walk.Plan {
	w := &r.workers[worker]
	if round.Sending == nil {
		if w.sending == nil {
			w.sending = r.NewSet()
		}
		round.Sending = w.sending
		round.Sending.AddAll(round.Senders)
	}
	for _, candidate := range r.walks {
		if plan := candidate.Take(worker, round, team); plan != nil {
			w.paths |= 1 << candidate.Path()
			return plan
		}
	}
	panic("no walk takes the round")
}

// finish empties the set that take filled.
func (r *Resolver) finish(worker int, round *walk.Round) {
	switch sending := r.workers[worker].sending; {
	case round.Sending != nil:
	case len(round.Senders)*tilesPerCleared >= r.Tiles():
		sending.Clear()
	default:
		for _, slot := range round.Senders {
			sending.SetTile(slot/kd.Lanes, 0)
		}
	}
}

// Paths returns the fastest and the slowest path that rounds have taken since ForgetPaths. Before any
// round, both are the one that is tried first.
func (r *Resolver) Paths() (fastest, slowest walk.Path) {
	var paths uint
	for i := range r.workers {
		paths |= r.workers[i].paths
	}
	if paths == 0 {
		paths = 1 << r.walks[0].Path()
	}
	return walk.Path(bits.TrailingZeros(paths)), walk.Path(bits.Len(paths) - 1)
}

// ForgetPaths starts the record of Paths afresh.
func (r *Resolver) ForgetPaths() {
	for i := range r.workers {
		r.workers[i].paths = 0
	}
}

// Stats returns the counts of all walks since New.
func (r *Resolver) Stats() (total walk.Stats) {
	for _, w := range r.walks {
		total.Add(w.Stats())
	}
	return total
}
