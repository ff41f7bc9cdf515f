package engine

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// sieve fails, without computing one gain, the candidates that have fewer transmissions within
// range during a whole test than they need successes.
type sieve struct {
	unit    kd.Ball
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
	sources []int32 // a stack of lists of nodes
	_       [80]byte
}

func (s *sieve) init(e *Engine) {
	s.unit, s.pool, s.tasks = e.Resolver.Space.Ball(1), e.Pool, e.Resolver.Tasks()
	s.workers, s.before = make([]sieveWorker, e.Pool.Size()), make([]int32, e.tree.Tiles()+2)
	s.siftTask = func(worker, item int) {
		w := &s.workers[worker]
		w.sources = append(w.sources[:0], 0)
		s.visit(w, &s.unit.Nodes[s.tasks[item]], w.sources, 0)
	}
}

// isWorthIt keeps the sieve's memory in proportion. With more transmissions, it would fail few.
func (s *sieve) isWorthIt(t Test) bool {
	return float64(t.Rounds)*t.Probability*float64(len(t.Senders)) <= float64(s.unit.Len()+1024) && t.Rounds < 1<<20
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
	for tile := 1; tile < len(s.before); tile++ {
		s.before[tile] += s.before[tile-1]
	}
	total := int(s.before[len(s.before)-1])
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

// visit sifts a node. Sure transmissions are in range of all its stations, and any other that may
// be in range of one comes from the source nodes.
func (s *sieve) visit(w *sieveWorker, node *kd.Node, sources []int32, sure int64) {
	if !s.open.AnyIn(node) {
		return
	}
	mark, possible := len(w.sources), int64(0)
	for _, source := range sources {
		s.narrow(w, node, source, &sure, &possible)
	}
	sources = w.sources[mark:]
	switch {
	case sure >= s.need:
	case sure+possible < s.need:
		for tile := node.FirstTile; tile < node.EndTile; tile++ {
			s.open.Claim(tile, ^uint64(0))
		}
	case node.IsTile():
		s.open.Claim(node.FirstTile, s.hopeless(node, sources, s.need-sure, possible))
	default:
		for child := node.FirstChild; child < node.EndChild; child++ {
			s.visit(w, &s.unit.Nodes[child], sources, sure)
		}
	}
	w.sources = w.sources[:mark]
}

// narrow pushes the parts of a source that may reach the node and are about as small as it is.
func (s *sieve) narrow(w *sieveWorker, node *kd.Node, source int32, sure, possible *int64) {
	from := &s.unit.Nodes[source]
	switch count := int64(len(s.from(from))); {
	case count == 0 || !s.unit.Touches(&node.Box, &from.Box):
	case node.Radius+from.Radius < 1 && s.unit.Covers(&node.Box, &from.Box):
		*sure += count
	case from.IsTile() || !node.IsTile() && from.Radius < 1.5*node.Radius:
		*possible += count
		w.sources = append(w.sources, source)
	default:
		for child := from.FirstChild; child < from.EndChild; child++ {
			s.narrow(w, node, child, sure, possible)
		}
	}
}

// hopeless counts, for each candidate in a tile, the sources' transmissions within range.
func (s *sieve) hopeless(node *kd.Node, sources []int32, need, possible int64) uint64 {
	var storage [64]uint64
	counts, lanes := countdown(storage[:digitsFor(need)]), s.open.Tile(node.FirstTile)
	counts.start(need)
	for _, source := range sources {
		for _, slot := range s.from(&s.unit.Nodes[source]) {
			near := s.unit.Around(slot, node.FirstTile, lanes)
			if near == 0 {
				possible--
			}
			if lanes &^= counts.add(near); lanes == 0 || possible < need {
				return lanes
			}
		}
	}
	return lanes
}
