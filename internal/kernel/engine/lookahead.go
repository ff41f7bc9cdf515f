package engine

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/sinr"
)

// These set the speed alone.
const (
	// Rounds outside these expected numbers of senders are too cheap to hand over, or large enough
	// to be shared one at a time.
	fewestForeseen, mostForeseen = 16, 8192
	// A look ahead ends about where this many senders can be expected to have changed.
	changesForeseen = 0.35
)

// lookahead has each worker resolve a coming round as if no station were to change. Rounds that are
// too small to share thus still run in parallel. When a round's turn comes, its result stands if its
// senders came out the same and nobody has begun to listen; otherwise it is played anew.
type lookahead struct {
	air    *Air
	rounds []foreseen
	first  int64
	check  roundDraw
	// changed sums the probabilities of the stations that changed in this round, and churn is its
	// moving average.
	changed, churn float64
	resolve        func(worker, item int)
}

type foreseen struct {
	roundDraw
	heard  [1]sinr.Heard
	sorter sinr.Sorter
	pairs  []sinr.Pair
}

func (l *lookahead) init(a *Air) {
	l.air = a
	l.check.init(a)
	l.resolve = func(worker, item int) {
		f := &l.rounds[item]
		f.heard[0].Reset()
		a.e.Resolver.ResolveOn(worker, sinr.Round{Senders: f.alone(), Listeners: a.listeners}, &f.heard[0])
		f.pairs = f.sorter.Sort(a.e.tree, f.heard[:])
	}
}

func (l *lookahead) note(probability float64) { l.changed += probability }

func (l *lookahead) forgetUnless(stillValid bool) {
	if !stillValid {
		l.rounds, l.changed = l.rounds[:0], l.changed+1
	}
}

// recall returns a round's result if it was foreseen and stands, or nil.
func (l *lookahead) recall(round int64) *foreseen {
	if l.air.e.Pool.Size() == 1 {
		return nil
	}
	l.churn, l.changed = l.churn+(min(l.changed, 1)-l.churn)/16, 0
	if round >= l.first+int64(len(l.rounds)) {
		if l.look(round); len(l.rounds) == 0 {
			return nil
		}
		return &l.rounds[0]
	}
	if f := &l.rounds[round-l.first]; l.stands(f, round) {
		return f
	}
	return nil
}

func (l *lookahead) look(round int64) {
	a, workers := l.air, l.air.e.Pool.Size()
	l.first, l.rounds = round, l.rounds[:0]
	count, expected := int(min(float64(4*workers), changesForeseen/l.churn)), 0.0
	if count > workers {
		count -= count % workers
	}
	for _, g := range a.groups {
		expected, g.settled = expected+g.probability*float64(len(g.slots)), len(g.slots)
	}
	if count < 2 || expected < fewestForeseen || expected > mostForeseen || a.Rhythm != nil || !a.listeners.AnyIn(&a.e.tree.Nodes[0]) {
		return
	}
	if l.rounds == nil {
		l.rounds = make([]foreseen, 4*workers)
		for i := range l.rounds {
			l.rounds[i].init(a)
		}
	}
	l.rounds = l.rounds[:count]
	for i := range l.rounds {
		l.rounds[i].plan(round + int64(i))
	}
	a.e.Pool.Each(count, l.resolve)
}

// stands draws again the blocks whose members have changed, and compares.
func (l *lookahead) stands(f *foreseen, round int64) bool {
	if l.check.plan(round); len(l.check.blocks) != len(f.blocks) {
		return false
	}
	for i := range f.blocks {
		now, then := &l.check.blocks[i], &f.blocks[i]
		if now.group != then.group || now.index != then.index {
			return false
		}
		if (now.index+1)*blockSize > now.group.settled {
			if now.draw(l.air); !slices.Equal(now.senders, then.senders) {
				return false
			}
		}
	}
	return true
}
