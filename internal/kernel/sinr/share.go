package sinr

import "github.com/sinrsim/sinrsim/internal/spatial/kd"

const (
	tasksPerWorker = 32
	smallestTask   = 4 * kd.Lanes
	gatherSpan     = 512
	// With fewer senders, waking the other workers costs more than they save.
	fewestShared = 16
)

// sharedRound is a round with what all workers read of it.
type sharedRound struct {
	Round
	all    list // every sender, in the root's frame
	serial uint64
}

// Resolve resolves a round on all workers. The result is valid until the next call.
func (r *Resolver) Resolve(round Round) []Heard {
	for i := range r.heard {
		r.heard[i].Reset()
	}
	if len(r.workers) == 1 || len(round.Senders) < fewestShared && r.Method == Fast {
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
		r.prepare(&r.shared, round)
		r.pool.Each((len(round.Senders)+gatherSpan-1)/gatherSpan, r.gather)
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

func (r *Resolver) prepare(s *sharedRound, round Round) {
	s.Round = round
	s.serial++
	s.all.reserve(len(round.Senders))
	s.all.frame = frameAround(&r.Space.Nodes[0], r.Space.Nodes[0].Radius)
	s.all.end(len(round.Senders))
}

func (r *Resolver) gatherSpan(_, span int) {
	r.gatherRange(&r.shared, span*gatherSpan, min((span+1)*gatherSpan, len(r.shared.Senders)))
}

func (r *Resolver) gatherRange(s *sharedRound, from, to int) {
	copy(s.all.slots()[from:to], s.Senders[from:to])
	s.all.locate(r.Space.Tree, from, to)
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
