package medium

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// search finds the listeners near the senders. It goes down the live index with those that may reach each node.
type search struct {
	ball     kd.Ball
	perFound float64 // what a listener that is found will cost
	top      seeker  // goes down to the tasks
	tasks    []task
	seekers  []seeker // by worker
}

// task is a node, with a stretch of the top's stack.
type task struct {
	node     int32
	from, to int
}

type seeker struct {
	stack []kd.Source // a source's tag is its channel's bucket
	found []walk.Hit
	left  float64 // of the cost that is allowed
	_     [64]byte
}

// bucketOf spreads the channels over 64 buckets, and the first 32 or so over one each. Channel 0 is in bucket 0.
func bucketOf(channel int32) uint64 { return uint64(uint32(channel) * golden >> 26) }

// buckets has a word for each bit of a bucket's number, with the lanes of a tile in which that is set.
type buckets [6]uint64

// fill reads the channels of some seats. A lane that has no seat gets any bucket.
func (b *buckets) fill(channels []int32, seats *[kd.Lanes]int32) {
	last := uint32(len(channels) - 1)
	for first := 0; first < kd.Lanes; first += 8 {
		s := (*[8]int32)(seats[first:])
		of := func(i int) uint64 { return bucketOf(channels[min(uint32(s[i]), last)]) << (8 * i) }
		bytes := of(0) | of(1) | of(2) | of(3) | of(4) | of(5) | of(6) | of(7)
		// The product gathers one bit of each byte in its top byte.
		next := func(bit int) uint64 { return b[bit]>>8 | bytes>>bit&0x0101010101010101*0x0102040810204080&(0xff<<56) }
		b[0], b[1], b[2], b[3], b[4], b[5] = next(0), next(1), next(2), next(3), next(4), next(5)
	}
}

func (b *buckets) lanesOf(bucket int32) uint64 {
	differ := func(bit int) uint64 { return b[bit] ^ -uint64(bucket>>bit&1) }
	return ^(differ(0) | differ(1) | differ(2) | differ(3) | differ(4) | differ(5))
}

// takeNearby has only those listeners take part that may be within reach of a station that sends on their channel,
// if each station is within some drift of its place in the live index. A listener that takes part costs so much. The
// search gives up, and reports false, where it would not save anything, or where it would cost more than the most.
func (m *Medium) takeNearby(drift, perListener, most float64) bool {
	if m.round.Asks == rule.Level || m.live.Law.NoNoise || m.reference || !m.live.Slack().Holds() || math.IsInf(drift, 1) {
		return false
	}
	m.search.perFound = perListener
	// The first try takes no longer than counting the listeners does.
	return m.searchWithin(drift, float64(m.first.Tiles())) || m.searchWithin(drift, min(most, perListener*float64(m.round.Listeners.Len())))
}

func (m *Medium) searchWithin(drift, budget float64) bool {
	s, live := &m.search, m.live
	if senderCost*float64(len(m.round.Senders)) > budget {
		return false
	}
	top, power := &s.top, 0.0
	top.stack, top.left, s.tasks = top.stack[:0], budget, s.tasks[:0]
	for _, slot := range m.senders {
		if seat := m.seatAt[slot]; seat >= 0 {
			top.stack, power = append(top.stack, kd.Source{At: live.At(slot), Tag: int32(bucketOf(m.channelOf(slot)))}), max(power, m.round.power(seat))
		}
	}
	_, radius := live.Slack().Apart(live.Law.Reach(power), 2*drift)
	s.ball = live.Ball(radius)
	if m.findTasks(task{0, 0, len(top.stack)}); top.left < 0 || !m.seekInTasks(top.left) {
		return false
	}
	for i := range s.seekers {
		for _, hit := range s.seekers[i].found {
			m.taking.SetTile(hit.Tile, hit.Lanes)
		}
	}
	return true
}

func (m *Medium) findTasks(t task) {
	s, n := &m.search, &m.live.Nodes[t.node]
	if n.IsTile() || t.to-t.from <= sendersPerTask || int(n.Count)*fewestTasks <= m.live.Len() {
		s.tasks = append(s.tasks, t)
		return
	}
	for child := n.FirstChild; child < n.EndChild && s.top.left >= 0; child++ {
		from := len(s.top.stack)
		if s.top.push(&s.ball, s.top.stack[t.from:t.to], &m.live.Nodes[child]); len(s.top.stack) > from {
			m.findTasks(task{child, from, len(s.top.stack)})
		}
	}
}

// seekInTasks reports false once the tasks so far have cost far more than their share of the budget.
func (m *Medium) seekInTasks(budget float64) bool {
	s, all := &m.search, 0
	for _, t := range s.tasks {
		all += t.to - t.from
	}
	for i := range s.seekers {
		s.seekers[i].found = s.seekers[i].found[:0]
	}
	var progress struct {
		spent, begun atomic.Int64
		failed       atomic.Bool
	}
	m.first.Pool.Each(len(s.tasks), func(worker, i int) {
		if progress.failed.Load() {
			return
		}
		t, w := s.tasks[i], &s.seekers[worker]
		share := float64(progress.begun.Add(int64(t.to-t.from))) / float64(all)
		allowed := budget*min(1, share+1.0/searchLeeway) - float64(progress.spent.Load())
		w.left, w.stack = allowed, w.stack[:0]
		if m.seek(w, &m.live.Nodes[t.node], s.top.stack[t.from:t.to]); w.left < 0 {
			progress.failed.Store(true)
		}
		progress.spent.Add(int64(allowed - w.left))
	})
	return !progress.failed.Load()
}

// push puts those sources on the stack that may reach a node.
func (w *seeker) push(ball *kd.Ball, sources []kd.Source, n *kd.Node) {
	w.stack = ball.Reaching(w.stack, sources, &n.Box)
	w.left -= pushCost * float64(len(sources))
}

func (m *Medium) seek(w *seeker, n *kd.Node, sources []kd.Source) {
	if n.IsTile() {
		m.seekInTile(w, n.FirstTile, sources)
	}
	from := len(w.stack)
	for child := n.FirstChild; child < n.EndChild && w.left >= 0; child++ {
		if w.push(&m.search.ball, sources, &m.live.Nodes[child]); len(w.stack) > from {
			m.seek(w, &m.live.Nodes[child], w.stack[from:])
		}
		w.stack = w.stack[:from]
	}
}

func (m *Medium) seekInTile(w *seeker, tile int32, sources []kd.Source) {
	seats, stations := (*[kd.Lanes]int32)(m.seatAt[tile*kd.Lanes:]), m.everyone.Tile(tile)
	var tuned buckets
	if channels := m.round.Channels; channels != nil {
		tuned.fill(channels, seats)
		w.left -= bucketsCost
	}
	var found uint64
	for i := range sources {
		if lanes := tuned.lanesOf(sources[i].Tag) & stations &^ found; lanes != 0 {
			found |= m.search.ball.AroundPoint(&sources[i].At, tile, lanes)
			w.left -= aroundCost
		}
	}
	for left := found; left != 0; left &= left - 1 {
		if !m.round.Listeners.Has(seats[bits.TrailingZeros64(left)%kd.Lanes]) {
			found &^= left & -left
		}
	}
	if found != 0 {
		w.found = append(w.found, walk.Hit{Tile: tile, Lanes: found})
		w.left -= m.search.perFound * float64(bits.OnesCount64(found))
	}
}
