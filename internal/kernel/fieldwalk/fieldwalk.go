package fieldwalk

import (
	"sync"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
)

// Walk is the walk with fields.
type Walk struct {
	plans   []plan // by worker, like walkers
	walkers []*walker
	network walk.Network
	bounds  *bounds
	offsets []float32 // by tile, axis and lane
}

type plan struct {
	senders senders
	walk    *Walk
	_       [64]byte
}

// Suits reports whether a network's metric and α are within the walk's means.
func Suits(n walk.Network) bool {
	_, euclidean := torusOf(n.Metric, &n.Nodes[0].Box)
	return euclidean && !n.OfBalls() && n.Law.Alpha <= Steepest
}

// New returns the walk for a network that it suits.
func New(n walk.Network) (w *Walk, ok bool) {
	if !Suits(n) {
		return nil, false
	}
	b := newBounds(n.Law, n.Axes, n.SIMD, torus{})
	weakening := sync.OnceValue(func() *rule.Falloff { return rule.NewFalloff(2 / n.Law.Alpha) })
	w = &Walk{plans: make([]plan, n.Pool.Size()), network: n, bounds: b}
	for i := range w.plans {
		w.plans[i].walk = w
		w.plans[i].senders.init(n.Tree, b, weakening)
		w.walkers = append(w.walkers, newWalker(n, b))
	}
	w.Refit()
	return w, true
}

// Take implements walk.Walk. It declines powers that are too far apart for float32.
func (w *Walk) Take(worker int, round walk.Round, team *walk.Team) walk.Plan {
	if p := &w.plans[worker]; p.senders.take(round, team) {
		return p
	}
	return nil
}

// Path implements walk.Walk.
func (w *Walk) Path() walk.Path { return walk.Fast }

// Stats implements walk.Walk.
func (w *Walk) Stats() (total walk.Stats) {
	for _, walker := range w.walkers {
		total.Add(walker.stats)
	}
	return total
}

func (p *plan) Join(worker int) { p.walk.walkers[worker].begin(&p.senders) }

func (p *plan) Answer(worker int, node int32, answers *walk.Answers) {
	p.walk.walkers[worker].answerUnder(node, answers)
}
