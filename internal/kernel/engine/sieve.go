package engine

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/kernel/medium"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// sieve fails, without computing one gain, the candidates that have fewer transmissions within
// reach during a whole test than they need successes.
type sieve struct {
	tree    *kd.Tree
	reaches reaches
	pool    *pool.Pool
	tasks   []int32 // nodes
	workers []sieveWorker
	before  []int32 // by tile: the transmissions from earlier tiles
	sent    []int32 // the slot of every transmission, in the order of tiles

	open     *kd.Set
	need     int64
	siftTask func(worker, item int)
}

type sieveWorker struct {
	sent    []int32
	sources []int32 // a stack of lists of transmissions
	spare   []int32
	_       [56]byte
}

func (s *sieve) init(e *Engine) {
	s.tree, s.pool, s.tasks = e.tree, e.Pool, e.Resolver.Tasks()
	s.reaches.init(e.Resolver.Space, e.Resolver.Law, e.Powers, 0)
	s.workers, s.before = make([]sieveWorker, e.Pool.Size()), make([]int32, e.tree.Tiles()+2)
	s.siftTask = func(worker, item int) {
		if w, task := &s.workers[worker], &s.tree.Nodes[s.tasks[item]]; s.open.AnyIn(task) {
			w.sources = w.sources[:0]
			sure := s.gather(w, task, 0)
			w.spare = s.reaches.sort(w.sources, w.spare)
			s.visit(w, task, w.sources, sure)
		}
	}
}

// isWorthIt keeps the sieve's memory in proportion. With more transmissions, it would fail few.
func (s *sieve) isWorthIt(t Test) bool {
	return float64(t.Rounds)*t.Probability*float64(len(t.Senders)) <= float64(s.tree.Len()+1024) && t.Rounds < 1<<20
}

// widestMargin sets the speed alone: with more, the sieve would fail few.
const widestMargin = 3

// follow widens the reaches by as much as two stations may have closed in on each other, between round 1 and any
// of the next rounds. It reports whether the sieve is then of use.
func (s *sieve) follow(e *Engine, rounds int64) bool {
	if e.Paths == nil {
		return true
	}
	margin := 0.0
	for round := e.Round + rounds; round > e.Round && margin <= widestMargin; round-- {
		margin = max(margin, 2*medium.Strayed(e.Resolver.Space, e.Paths, 1, round))
	}
	if margin <= widestMargin {
		s.reaches.init(e.Resolver.Space, e.Resolver.Law, e.Powers, margin)
	}
	return margin <= widestMargin
}

func (s *sieve) add(worker int, senders []int32) {
	s.workers[worker].sent = append(s.workers[worker].sent, senders...)
}

// sift takes the hopeless candidates out of open, and forgets the transmissions.
func (s *sieve) sift(open *kd.Set, need int64) {
	s.open, s.need = open, need
	clear(s.before)
	for w := range s.workers {
		for _, slot := range s.workers[w].sent {
			s.before[slot/kd.Lanes+2]++
		}
	}
	total, before := 0, s.before
	for tile, count := range before {
		total += int(count)
		before[tile] = int32(total)
	}
	s.sent = slices.Grow(s.sent[:0], total)[:total]
	for w := range s.workers {
		for _, slot := range s.workers[w].sent {
			next := &s.before[slot/kd.Lanes+1]
			s.sent[*next] = slot
			*next++
		}
		s.workers[w].sent = s.workers[w].sent[:0]
	}
	if int64(total) < need {
		open.Clear()
		return
	}
	s.pool.Each(len(s.tasks), s.siftTask)
}

func (s *sieve) from(node *kd.Node) []int32 {
	return s.sent[s.before[node.FirstTile]:s.before[node.EndTile]]
}

// gather lists the transmissions from a node that may reach a task, or counts them if they must.
func (s *sieve) gather(w *sieveWorker, task *kd.Node, node int32) (sure int64) {
	from := &s.tree.Nodes[node]
	least, most := s.reaches.under(node)
	switch sent := s.from(from); {
	case len(sent) == 0 || !most.Touches(&task.Box, &from.Box):
	case least.Covers(&task.Box, &from.Box):
		return int64(len(sent))
	case from.IsTile() || from.Radius < task.Radius/4 && (least == most || least.Touches(&task.Box, &from.Box)):
		w.sources = append(w.sources, sent...)
	default:
		for child := from.FirstChild; child < from.EndChild && sure < s.need; child++ {
			sure += s.gather(w, task, child)
		}
	}
	return sure
}

// visit sifts a node. Sure transmissions reach all its stations, and any other that may reach one
// is among the sources.
func (s *sieve) visit(w *sieveWorker, node *kd.Node, sources []int32, sure int64) {
	switch {
	case sure >= s.need:
	case sure+int64(len(sources)) < s.need:
		s.open.ClaimAll(node)
	case node.IsTile():
		s.open.Claim(node.FirstTile, s.hopeless(node.FirstTile, sources, s.need-sure))
	default:
		mark := len(w.sources)
		for i := node.FirstChild; i < node.EndChild; i++ {
			if child := &s.tree.Nodes[i]; s.open.AnyIn(child) {
				var covering int
				w.sources, covering = s.reaches.narrow(w.sources[:mark], sources, child)
				s.visit(w, child, w.sources[mark:], sure+int64(covering))
			}
		}
		w.sources = w.sources[:mark]
	}
}

// hopeless returns the candidates in a tile that have fewer than need of the sources within reach.
func (s *sieve) hopeless(tile int32, sources []int32, need int64) uint64 {
	// A lane is decided once it has enough sources within reach, or too many beyond.
	var storage [2][32]uint64
	spare := int64(len(sources)) - need
	hits, misses := countdown(storage[0][:digitsFor(need)]), countdown(storage[1][:digitsFor(spare+1)])
	hits.start(need)
	misses.start(spare + 1)
	var failed uint64
	for lanes := s.open.Tile(tile); lanes != 0; sources = sources[1:] {
		near := s.reaches.of(sources[0]).Around(sources[0], tile, lanes)
		failed |= misses.add(lanes &^ near)
		lanes &^= hits.add(near) | failed
	}
	return failed
}
