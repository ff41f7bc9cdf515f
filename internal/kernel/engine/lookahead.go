package engine

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// These set the speed alone.
const (
	// Rounds outside these expected numbers of senders are too cheap to hand over, or large enough
	// to be shared one at a time.
	fewestForeseen, mostForeseen = 16, 8192
	roundsPerWorker              = 6
	// A look ahead ends about where this many senders can be expected to have left their cohorts.
	changesForeseen = 0.35
	// It also ends where a cohort that grows this much faster than lately would reach a new sender.
	growthMargin = 1.25
)

// lookahead has each worker resolve a coming round as if no station were to change. Rounds that are
// too small to share thus still run in parallel. When a round's turn comes, its result stands if its
// senders and their powers came out the same and nobody has begun to listen; otherwise it is played anew.
type lookahead struct {
	air    *Air
	rounds []foreseen
	first  int64
	check  roundDraw
	places []int32
	// changed sums the probabilities of the stations that left a cohort in this round, and churn is
	// its moving average.
	changed, churn float64
	onlyGrown      bool    // nobody has left a cohort since the look
	retuned        *kd.Set // who has changed its power since then; nil until somebody does
	resolve        func(worker, item int)
}

type foreseen struct {
	room []int // by cohort: the size up to which its newcomers do not send
	_    [64]byte
	roundDraw
	heard  [1]walk.Answers
	sorter walk.Sorter
	pairs  []walk.Reply
}

func (l *lookahead) init(a *Air) {
	l.air = a
	l.check.init(a)
	l.resolve = func(worker, item int) {
		f, round := &l.rounds[item], l.first+int64(item)
		f.plan(round)
		f.heard[0].Reset()
		a.e.Resolver.ResolveOn(worker, a.e.roundOf(round, f.alone(), a.listeners), &f.heard[0])
		f.pairs = f.sorter.Sort(a.e.tree, f.heard[:])
	}
}

func (l *lookahead) note(probability float64) { l.changed, l.onlyGrown = l.changed+probability, false }

func (l *lookahead) noteRetuned(slot int32) {
	if l.retuned == nil {
		l.retuned = l.air.e.tree.NewSet()
	}
	l.retuned.Add(slot)
}

func (l *lookahead) forgetUnless(stillValid bool) {
	if !stillValid {
		l.rounds, l.changed = l.rounds[:0], l.changed+1
	}
}

// recall returns a round's result if it was foreseen and stands, or nil.
func (l *lookahead) recall(round int64) *foreseen {
	if l.air.e.Pool.Size() == 1 || l.air.e.medium != nil {
		return nil
	}
	l.churn, l.changed = l.churn+(min(l.changed, 1)-l.churn)/16, 0
	for _, g := range l.air.cohorts {
		g.growth, g.counted = g.growth+(float64(max(0, len(g.slots)-g.counted))-g.growth)/8, len(g.slots)
	}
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
	l.first, l.rounds, l.onlyGrown = round, l.rounds[:0], true
	count, expected := int(min(float64(roundsPerWorker*workers), changesForeseen/l.churn)), 0.0
	for _, g := range a.cohorts {
		expected, g.settled = expected+g.probability*float64(len(g.slots)), len(g.slots)
	}
	if count < 2 || expected < fewestForeseen || expected > mostForeseen || a.Rhythm != nil || !a.listeners.AnyIn(&a.e.tree.Nodes[0]) {
		return
	}
	if l.rounds == nil {
		l.rounds = make([]foreseen, roundsPerWorker*workers)
		for i := range l.rounds {
			l.rounds[i].init(a)
		}
	}
	ready := 1
	for l.rounds = l.rounds[:count]; ready < count && l.findRoom(ready); {
		ready++
	}
	if ready > workers {
		ready -= ready % workers
	}
	if ready < 2 {
		ready = 0
	}
	if l.rounds = l.rounds[:ready]; l.retuned != nil {
		l.retuned.Clear()
	}
	a.e.Pool.Each(ready, l.resolve)
}

// findRoom draws for the places that the cohorts are about to fill. It reports whether a round that
// is some way ahead is likely to come before any place that sends in it is filled.
func (l *lookahead) findRoom(ahead int) (likely bool) {
	f, draws := &l.rounds[ahead], l.air.e.draws.With(uint64(l.first+int64(ahead)))
	f.room = f.room[:0]
	for number, g := range l.air.cohorts {
		size, gain := len(g.slots), int(growthMargin*g.growth*float64(ahead))
		room := l.nextSender(g, draws.With(uint64(number)), size+2*gain)
		if room < size+gain {
			return false
		}
		f.room = append(f.room, room)
	}
	return true
}

// nextSender returns the first place past a cohort's end that would send, or limit if that is less.
func (l *lookahead) nextSender(g *cohort, draws random.Stream, limit int) int {
	size := len(g.slots)
	for block := size / blockSize; size < limit && block < blocksIn(limit); block++ {
		l.places = drawBlock(l.places[:0], g.coin, draws, block, limit)
		if next, _ := slices.BinarySearch(l.places, int32(size)); next < len(l.places) {
			return int(l.places[next])
		}
	}
	return limit
}

func (l *lookahead) stands(f *foreseen, round int64) bool {
	if l.retuned != nil && slices.ContainsFunc(f.senders, l.retuned.Has) {
		l.changed++
		return false
	}
	fits := func(g *cohort, room int) bool { return len(g.slots) <= room }
	return l.onlyGrown && slices.EqualFunc(l.air.cohorts, f.room, fits) || l.drawsAlike(f, round)
}

// drawsAlike draws again the blocks whose members have changed, and compares.
func (l *lookahead) drawsAlike(f *foreseen, round int64) bool {
	if l.check.plan(round); len(l.check.blocks) != len(f.blocks) {
		return false
	}
	for i := range f.blocks {
		now, then := &l.check.blocks[i], &f.blocks[i]
		if now.cohort != then.cohort || now.index != then.index {
			return false
		}
		if (now.index+1)*blockSize > now.cohort.settled {
			if now.draw(l.air); !slices.Equal(now.senders, then.senders) {
				return false
			}
		}
	}
	return true
}
