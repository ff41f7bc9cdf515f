package sinr

import (
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

const (
	tasksPerWorker = 32
	smallestTask   = 4 * kd.Lanes
	// With fewer senders, waking the other workers costs more than they save.
	fewestShared = 16
)

// Resolve resolves a round on all workers. The result is valid until the next call.
func (r *Resolver) Resolve(round Round) []Heard {
	for i := range r.heard {
		r.heard[i].Reset()
	}
	if len(r.workers) == 1 || len(round.Senders) < fewestShared && !r.pairwise {
		r.ResolveOn(0, round, &r.heard[0])
		return r.heard
	}
	r.open = r.open[:0]
	for _, task := range r.tasks {
		if round.Listeners.AnyIn(&r.Space.Nodes[task]) {
			r.open = append(r.open, task)
		}
	}
	if len(r.open) > 0 && len(round.Senders) > 0 {
		if s := &r.shared; r.take(s, round) {
			r.pool.Each(len(r.tasks), r.gather)
			s.form(0, r.Space.Tree, &r.Space.Nodes[0], 0, int32(len(s.slots)), r.tasks)
		}
		r.pool.Each(len(r.open), r.resolveAt)
	}
	return r.heard
}

func (r *Resolver) planTasks(node int32, size int) {
	n := &r.Space.Nodes[node]
	if int(n.Count) <= size {
		r.tasks = append(r.tasks, node)
		return
	}
	for child := n.FirstChild; child < n.EndChild; child++ {
		r.planTasks(child, size)
	}
}

// take begins a round, and reports whether its parts are still to be gathered.
func (r *Resolver) take(s *gathered, round Round) (grouped bool) {
	s.method, s.roundRadio = r.methodFor(&round)
	s.weighs = s.method == Fast && (s.kind != simd.Plain || r.bounds.shortest > 0)
	grouped = s.method == Fast && len(round.Senders) > mostSingles(r.bounds.axes)
	switch s.take(r.Space.Tree, round, grouped); {
	case grouped:
		s.forest.clear(r.Space.Tree, len(s.slots), 1+len(r.tasks))
	case s.method == Fast:
		s.gather(r.Space.Tree, 0, len(s.slots))
	case s.method == Slow:
		s.cover.build(&r.Space, s.sending, round.Powers)
	}
	return grouped
}

// methodFor returns the fastest method that can take a round.
func (r *Resolver) methodFor(round *Round) (Method, roundRadio) {
	if r.pairwise {
		return Reference, roundRadio{}
	}
	if r.bounds != nil {
		if radio, ok := r.tune(round); ok {
			return Fast, radio
		}
	}
	return Slow, roundRadio{}
}

func (r *Resolver) gatherTask(_, task int) {
	r.shared.gatherUnder(r.Space.Tree, &r.Space.Nodes[r.tasks[task]], int32(1+task))
}

// resolveTask lets each worker walk down from the root by itself, so that the top of the tree is no
// serial stage.
func (r *Resolver) resolveTask(worker, item int) {
	w := r.workers[worker]
	if w.round != &r.shared || w.serial != r.shared.serial {
		w.begin(&r.shared, &r.heard[worker])
	}
	w.resolve(r.open[item])
}

// Tasks returns nodes that part the stations into shares of a good size for the workers.
func (r *Resolver) Tasks() []int32 { return r.tasks }
