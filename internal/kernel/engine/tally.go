package engine

import (
	"cmp"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/sinr"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Test is a stretch of rounds in which a fixed group sends with one probability, and a station
// passes if it sends or hears in at least Need of them.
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
	coin     random.Coin
	first    int64   // the number of the batch's first round
	open     *kd.Set // candidates that are still undecided
	passed   *kd.Set
	counters counters
	workers  []tallyWorker
	batch    []batchRound
	sieve    sieve

	count, collect, play, merge func(worker, item int)
}

type tallyWorker struct {
	senders       []int32
	transmissions int64
	_             [96]byte
}

type batchRound struct {
	heard sinr.Heard
	sent  []int32 // open candidates that sent
}

const (
	smallestBatch = 8
	// tilesPerMerge is a multiple of 64, so that workers share no word of a set.
	tilesPerMerge = 1024
	// countingBatch is how many rounds are drawn between checks for an interrupt.
	countingBatch = 512
)

// Run plays a test and removes the candidates that fail it. A test that is cut short removes all.
func (e *Engine) Run(test Test, candidates *kd.Set) {
	if e.tally == nil {
		t := &tally{
			Engine: e, open: e.tree.NewSet(),
			workers: make([]tallyWorker, e.Pool.Size()), batch: make([]batchRound, max(smallestBatch, 2*e.Pool.Size())),
		}
		t.count, t.collect, t.play, t.merge = t.countRound, t.collectRound, t.playRound, t.mergeSpan
		t.sieve.init(e)
		e.tally = t
	}
	e.Pool.Label(test.Stage.String())
	t := e.tally
	t.Test, t.coin, t.passed = test, random.NewCoin(test.Probability), candidates
	t.open.CopyFrom(candidates)
	candidates.Clear()
	if t.Test.Rounds = e.allowed(test.Rounds); e.Err != nil {
		t.open.Clear()
	}
	if e.exhaustive {
		t.runExhaustively()
	} else {
		t.runWithShortcuts()
	}
}

// draw returns the places in Senders of those who send in a round.
func (t *tally) draw(worker int, round int64) []int32 {
	w, group := &t.workers[worker], t.draws.With(uint64(round))
	w.senders = w.senders[:0]
	for block := range blocksIn(len(t.Senders)) {
		w.senders = drawBlock(w.senders, t.coin, group, block, len(t.Senders))
	}
	w.transmissions += int64(len(w.senders))
	return w.senders
}

func (t *tally) drawSlots(worker int, round int64) []int32 {
	senders := t.draw(worker, round)
	for i, place := range senders {
		senders[i] = t.Senders[place]
	}
	return senders
}

func (t *tally) runExhaustively() {
	counts := make([]int64, len(t.tree.StationAt))
	for left := t.Test.Rounds; left > 0 && !t.interrupted(); left-- {
		senders := t.drawSlots(0, t.Round+1)
		for _, slot := range senders {
			counts[slot]++
		}
		for _, p := range t.playExhaustively(t.Stage, senders) {
			counts[p.Receiver]++
		}
	}
	for tile, lanes := range t.open.Tiles() {
		for slot := range kd.Slots(tile, lanes) {
			if counts[slot] >= t.Need {
				t.passed.Add(slot)
			}
		}
	}
}

func (t *tally) runWithShortcuts() {
	end, root := t.Round+t.Test.Rounds, &t.tree.Nodes[0]
	if t.open.AnyIn(root) && t.sieve.isWorthIt(t.Test) {
		t.first = t.Round + 1
		t.Pool.Each(int(t.Test.Rounds), t.collect)
		t.sieve.sift(t.open, t.Need)
		if sent := t.takeTransmissions(); !t.open.AnyIn(root) {
			t.Transmissions += sent
			t.advance(t.Stage, t.Test.Rounds)
			return
		}
	}
	t.counters.reset(t.open, t.tree.Tiles(), t.Need)
	for t.Round < end && !t.interrupted() {
		t.first = t.Round + 1
		rounds := min(end-t.Round, countingBatch)
		switch {
		case t.open.AnyIn(root):
			rounds = t.playBatch(end)
		case len(t.Senders) > 0: // all are decided, but the transmissions count
			t.Pool.Each(int(rounds), t.count)
		}
		t.Transmissions += t.takeTransmissions()
		t.advance(t.Stage, rounds)
	}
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

// playBatch plays a few rounds at once and then drops the candidates that they have decided.
func (t *tally) playBatch(end int64) (rounds int64) {
	rounds = min(end-t.Round, int64(cap(t.batch)))
	t.batch, t.counters.roundsLeft = t.batch[:rounds], end-t.Round-rounds
	t.Pool.Each(len(t.batch), t.play)
	for i := range t.batch {
		for _, slot := range t.batch[i].sent {
			t.credit(slot/kd.Lanes, 1<<(slot%kd.Lanes))
		}
	}
	t.Pool.Each((t.tree.Tiles()+tilesPerMerge-1)/tilesPerMerge, t.merge)
	return rounds
}

func (t *tally) playRound(worker, i int) {
	b, senders := &t.batch[i], t.drawSlots(worker, t.first+int64(i))
	b.heard.Reset()
	t.Resolver.ResolveOn(worker, sinr.Round{Senders: senders, Listeners: t.open, Anonymous: true}, &b.heard)
	b.sent = b.sent[:0]
	for _, slot := range senders {
		if t.open.Has(slot) {
			b.sent = append(b.sent, slot)
		}
	}
}

// mergeSpan relies on one worker's hits being in the order of their tiles.
func (t *tally) mergeSpan(_, span int) {
	from, to := int32(span*tilesPerMerge), int32(min(t.tree.Tiles(), (span+1)*tilesPerMerge))
	for i := range t.batch {
		hits := t.batch[i].heard.Hits
		first, _ := slices.BinarySearchFunc(hits, from, func(h sinr.Hit, tile int32) int { return cmp.Compare(h.Tile, tile) })
		for _, hit := range hits[first:] {
			if hit.Tile >= to {
				break
			}
			t.credit(hit.Tile, hit.Lanes)
		}
	}
	for tile := from; tile < to && t.counters.roundsLeft < t.Need; tile++ {
		if lanes := t.open.Tile(tile); lanes != 0 {
			t.open.SetTile(tile, lanes&t.counters.canStillPass(tile))
		}
	}
}

func (t *tally) credit(tile int32, lanes uint64) {
	open := t.open.Tile(tile)
	if done := t.counters.of(tile).add(lanes & open); done != 0 {
		t.open.SetTile(tile, open&^done)
		t.passed.SetTile(tile, t.passed.Tile(tile)|done)
	}
}
