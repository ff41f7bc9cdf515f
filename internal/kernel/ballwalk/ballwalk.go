// Package ballwalk answers rounds under any metric and radio, by the triangle inequality alone.
// docs/proofs.md derives its bounds. A listener meets these stages, until the rule is sure of its answer:
//
//	cover.go   covers the round's senders with a tree of balls
//	walker.go  walks down the index, and folds the balls whose gains are about the same for a whole node
//	tiers.go   measures the senders that are left in a tile, the most uncertain first
//	opener.go  starts over for one listener, and opens ever narrower balls
//
// The last is the reference, walk.Judge. All stages bound gains (gains.go) as seen from a place (sight.go).
package ballwalk

import (
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
)

// Walk is the walk with balls. It takes every round.
type Walk struct {
	plans   []plan // by worker, like walkers
	walkers []*walker
}

type plan struct {
	round walk.Round
	cover cover
	walk  *Walk
	_     [64]byte
}

// New returns the walk for a network whose metric obeys the triangle inequality, within the index's slack.
func New(n walk.Network) *Walk {
	w, falloff := &Walk{plans: make([]plan, n.Pool.Size())}, rule.NewFalloff(n.Law.Alpha)
	for i := range w.plans {
		w.plans[i].walk, w.plans[i].cover.space = w, &n.Space
		w.walkers = append(w.walkers, newWalker(&n, falloff))
	}
	return w
}

// Take implements walk.Walk.
func (w *Walk) Take(worker int, round walk.Round, _ *walk.Team) walk.Plan {
	p := &w.plans[worker]
	p.round = round
	p.cover.build(round.Sending, round.Powers)
	return p
}

// Refit implements walk.Walk.
func (w *Walk) Refit() {
	for _, walker := range w.walkers {
		slack, stationAt := walker.space.Slack(), walker.space.StationAt
		walker.slack, walker.tiers.slack, walker.opener.slack = slack, slack, slack
		walker.nobody.StationAt, walker.tiers.singles.StationAt, walker.opener.measured.StationAt = stationAt, stationAt, stationAt
	}
}

// Path implements walk.Walk.
func (w *Walk) Path() walk.Path { return walk.Slow }

// Stats implements walk.Walk.
func (w *Walk) Stats() (total walk.Stats) {
	for _, walker := range w.walkers {
		total.Add(walker.stats)
		total.ScalarTerms += walker.terms + walker.tiers.terms + walker.opener.terms
	}
	return total
}

func (p *plan) Join(worker int) { p.walk.walkers[worker].begin(&p.round, &p.cover) }

func (p *plan) Answer(worker int, node int32, answers *walk.Answers) {
	p.walk.walkers[worker].answerUnder(node, answers)
}
