package engine

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

const (
	// tilesPerSection is a multiple of 64, so that sections share no word of a set.
	tilesPerSection = 1024
	// roundsPerPruning is how often a section drops the candidates that can no longer pass.
	roundsPerPruning = 8
)

// board keeps the score of a test. A count does not depend on the order of the rounds, so workers
// record theirs as they finish, and none waits for another's round.
type board struct {
	tree     *kd.Tree
	open     *kd.Set // candidates that are still undecided
	passed   *kd.Set
	need     int64
	digits   int
	counts   []uint64 // a countdown for each tile
	sections []section
}

// section guards the sets and the counts of some tiles.
type section struct {
	sync.Mutex
	from, to   int32
	roundsLeft int64         // those not recorded here yet
	version    atomic.Uint64 // grows when its open candidates change
	_          [96]byte
}

// snapshot is a worker's copy of the open candidates. It may have some that were decided since.
type snapshot struct {
	open     *kd.Set
	versions []uint64 // by section
}

func (b *board) init(tree *kd.Tree) {
	b.tree, b.open = tree, tree.NewSet()
	b.sections = make([]section, (tree.Tiles()+tilesPerSection-1)/tilesPerSection)
	for i := range b.sections {
		b.sections[i].from, b.sections[i].to = int32(i*tilesPerSection), int32(min(tree.Tiles(), (i+1)*tilesPerSection))
	}
}

// start begins to count for the open candidates.
func (b *board) start(rounds, need int64) {
	b.need, b.digits = need, digitsFor(need)
	b.counts = slices.Grow(b.counts[:0], b.tree.Tiles()*b.digits)[:b.tree.Tiles()*b.digits]
	for tile := range b.open.Tiles() {
		b.countsOf(tile).start(need)
	}
	for i := range b.sections {
		b.sections[i].roundsLeft = rounds
		b.sections[i].version.Add(1)
	}
}

func (b *board) countsOf(tile int32) countdown { return b.counts[int(tile)*b.digits:][:b.digits] }

func (b *board) refresh(v *snapshot) {
	if v.open == nil {
		v.open, v.versions = b.tree.NewSet(), make([]uint64, len(b.sections))
	}
	for i := range b.sections {
		if s := &b.sections[i]; s.version.Load() != v.versions[i] {
			s.Lock()
			v.open.CopyTiles(b.open, s.from, s.to)
			v.versions[i] = s.version.Load()
			s.Unlock()
		}
	}
}

// record counts a round. It relies on one worker's hits being in the order of their tiles.
func (b *board) record(v *snapshot, senders []int32, hits []walk.Hit) {
	for _, slot := range senders {
		if v.open.Has(slot) {
			s := &b.sections[slot/kd.Lanes/tilesPerSection]
			s.Lock()
			if b.credit(slot/kd.Lanes, 1<<(slot%kd.Lanes)) != 0 {
				s.version.Add(1)
			}
			s.Unlock()
		}
	}
	for i := range b.sections {
		s, decided := &b.sections[i], uint64(0)
		s.Lock()
		for ; len(hits) > 0 && hits[0].Tile < s.to; hits = hits[1:] {
			decided |= b.credit(hits[0].Tile, hits[0].Lanes)
		}
		if s.roundsLeft--; s.roundsLeft < b.need && s.roundsLeft%roundsPerPruning == 0 {
			decided |= b.prune(s)
		}
		if decided != 0 {
			s.version.Add(1)
		}
		s.Unlock()
	}
}

// drop fails a candidate, between two rounds.
func (b *board) drop(slot int32) {
	b.open.Remove(slot)
	b.passed.Remove(slot)
	b.sections[slot/kd.Lanes/tilesPerSection].version.Add(1)
}

// credit counts a success for some lanes, and returns those that have now passed.
func (b *board) credit(tile int32, lanes uint64) (done uint64) {
	open := b.open.Tile(tile)
	if done = b.countsOf(tile).add(lanes & open); done != 0 {
		b.open.SetTile(tile, open&^done)
		b.passed.SetTile(tile, b.passed.Tile(tile)|done)
	}
	return done
}

// prune drops those that need more successes than there are rounds left. It returns their lanes in
// any tile.
func (b *board) prune(s *section) (dropped uint64) {
	for tile := s.from; tile < s.to; tile++ {
		if lanes := b.open.Tile(tile); lanes != 0 {
			hopeless := lanes &^ b.countsOf(tile).below(s.roundsLeft)
			b.open.SetTile(tile, lanes&^hopeless)
			dropped |= hopeless
		}
	}
	return dropped
}
