package engine

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Test is a stretch of rounds in which a fixed cohort sends with one probability, and a station
// passes if it sends or hears in at least Need of them. A station that stops fails, and sends no more in
// this test even if it starts again.
type Test struct {
	Stage       Stage
	Senders     []int32 // slots, in an order that does not depend on the index
	Probability float64
	Rounds      int64
	Need        int64
}

// tally is the memory of a test. Its rounds do not depend on each other, so workers take whole ones.
type tally struct {
	*Engine
	Test
	coin    random.Coin
	first   int64 // the number of the batch's first round
	board   board
	workers []tallyWorker
	sieve   sieve
	dropped *kd.Set // who has stopped during the test; nil without a roster

	count, collect, play func(worker, item int)
}

type tallyWorker struct {
	snapshot      snapshot
	heard         walk.Answers
	senders       []int32
	transmissions int64
	_             [96]byte
}

// Between two checks for progress, each worker plays this many rounds, or all draw this many.
const playingBatch, countingBatch = 32, 512

// Run plays a test and removes the candidates that fail it. A test that is cut short removes all.
func (e *Engine) Run(test Test, candidates *kd.Set) {
	if e.tally == nil {
		t := &tally{Engine: e, workers: make([]tallyWorker, e.Pool.Size())}
		t.count, t.collect, t.play = t.countRound, t.collectRound, t.playRound
		t.board.init(e.tree)
		if t.sieve.init(e); e.Roster != nil {
			t.dropped = e.tree.NewSet()
		}
		e.tally = t
	}
	e.Pool.Label(test.Stage.String())
	t := e.tally
	t.Test, t.coin, t.board.passed = test, e.coinOf(test.Probability), candidates
	t.board.open.CopyFrom(candidates)
	candidates.Clear()
	if e.Roster != nil && e.Err == nil {
		t.dropped.Clear()
	} else if t.Test.Rounds = e.allowed(test.Rounds); e.Err != nil {
		t.board.open.Clear()
	}
	if e.testing = true; e.exhaustive {
		t.runExhaustively()
	} else {
		t.runWithShortcuts()
	}
	if e.testing = false; e.Err != nil {
		candidates.Clear()
	}
}

// grant returns how many of the wanted rounds to play before settling. A stop or a start may move the run's
// end, so with a roster the test's rounds are not allowed all at once.
func (t *tally) grant(wanted int64) int64 {
	if t.Roster == nil {
		return wanted
	}
	return t.allowed(t.unchanged(wanted))
}

func (t *tally) drop(slot int32) {
	t.dropped.Add(slot)
	t.board.drop(slot)
}

// draw returns the places in Senders of those who send in a round.
func (t *tally) draw(worker int, round int64) []int32 {
	w, cohort := &t.workers[worker], t.draws.With(uint64(round))
	w.senders = w.senders[:0]
	for block := range blocksIn(len(t.Senders)) {
		w.senders = drawBlock(w.senders, t.coin, cohort, block, len(t.Senders))
	}
	if t.dropped != nil {
		w.senders = slices.DeleteFunc(w.senders, func(place int32) bool { return t.dropped.Has(t.Senders[place]) })
	}
	w.transmissions += int64(len(w.senders))
	return w.senders
}

func (t *tally) drawSlots(worker int, round int64) []int32 {
	senders := t.draw(worker, round)
	toSlots(senders, t.Senders)
	return senders
}

func (t *tally) runExhaustively() {
	counts := make([]int64, len(t.tree.StationAt))
	for left := t.Test.Rounds; left > 0 && !t.interrupted() && t.grant(1) == 1; left-- {
		senders := t.drawSlots(0, t.Round+1)
		for _, slot := range senders {
			counts[slot]++
		}
		for _, p := range t.playExhaustively(t.Stage, senders) {
			counts[p.Receiver]++
		}
		t.Settle()
	}
	t.takeTransmissions() // they are counted already, and the next test may take shortcuts
	for tile, lanes := range t.board.open.Tiles() {
		for slot := range kd.Slots(tile, lanes) {
			if counts[slot] >= t.Need {
				t.board.passed.Add(slot)
			}
		}
	}
}

func (t *tally) runWithShortcuts() {
	end, root := t.Round+t.Test.Rounds, &t.tree.Nodes[0]
	// Stops and jammers bring no transmission within reach, so the sieve's bound holds with them.
	if t.board.open.AnyIn(root) && t.sieve.isWorthIt(t.Test) && t.sieve.follow(t.Engine, t.Test.Rounds) {
		t.first = t.Round + 1
		t.Pool.Each(int(t.Test.Rounds), t.collect)
		t.sieve.sift(t.board.open, t.Need)
		if sent := t.takeTransmissions(); !t.board.open.AnyIn(root) && t.Roster == nil {
			t.Transmissions += sent
			t.advance(t.Stage, t.Test.Rounds)
			return
		}
	}
	if t.board.open.AnyIn(root) {
		t.board.start(t.Test.Rounds, t.Need)
	}
	for !t.interrupted() && t.Round < end { // an interrupt within the last batch counts too
		t.first = t.Round + 1
		open, batch := t.board.open.AnyIn(root), int64(countingBatch)
		if open && t.medium != nil {
			batch = 1
		} else if open {
			batch = int64(playingBatch * len(t.workers))
		}
		rounds := t.grant(min(end-t.Round, batch))
		if rounds == 0 {
			return
		}
		t.advance(t.Stage, rounds)
		switch {
		case open && t.medium != nil:
			t.playShared()
		case open:
			t.Pool.Each(int(rounds), t.play)
		case len(t.Senders) > 0: // all are decided, but the transmissions count
			t.Pool.Each(int(rounds), t.count)
		}
		t.Transmissions += t.takeTransmissions()
		t.Settle()
	}
}

// playShared plays the last round on all workers.
func (t *tally) playShared() {
	w, senders := &t.workers[0], t.drawSlots(0, t.Round)
	w.heard.Reset()
	if len(senders) > 0 {
		round := t.roundOf(t.Round, senders, t.board.open)
		round.Asks = rule.Whether
		answers := t.resolve(round)
		for i := range answers {
			w.heard.Hits = append(w.heard.Hits, answers[i].Hits...)
		}
	}
	if len(t.board.sections) > 1 {
		slices.SortFunc(w.heard.Hits, func(a, b walk.Hit) int { return int(a.Tile - b.Tile) })
	}
	t.board.record(&snapshot{open: t.board.open}, senders, w.heard.Hits)
}

func (t *tally) takeTransmissions() (sum int64) {
	for w := range t.workers {
		sum, t.workers[w].transmissions = sum+t.workers[w].transmissions, 0
	}
	return sum
}

func (t *tally) countRound(worker, i int) { t.draw(worker, t.first+int64(i)) }

func (t *tally) collectRound(worker, i int) {
	t.sieve.add(worker, t.drawSlots(worker, t.first+int64(i)))
}

func (t *tally) playRound(worker, i int) {
	if t.ctx.Err() != nil {
		return
	}
	w, senders := &t.workers[worker], t.drawSlots(worker, t.first+int64(i))
	t.board.refresh(&w.snapshot)
	w.heard.Reset()
	round := t.roundOf(t.first+int64(i), senders, w.snapshot.open)
	round.Asks = rule.Whether
	t.Resolver.ResolveOn(worker, round, &w.heard)
	t.board.record(&w.snapshot, senders, w.heard.Hits)
}
