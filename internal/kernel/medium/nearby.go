package medium

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// search finds the listeners near the senders. It goes down the live index with those that may reach each node.
type search struct {
	senders   kd.Excerpt // a tag is a channel
	list      kd.List    // of those
	perFound  float64    // what a listener that is found will cost
	sharpness float64    // the share of a ball that is not there for the drift
	seekers   []seeker   // by worker

	// The balls of the senders' reach, over the live index and over them.
	around, among kd.Ball
}

// source is some of the senders: those under a node of their excerpt, or if that is a tile, in some lanes.
type source struct {
	node  *kd.Node
	lanes uint64
}

type seeker struct {
	stack []source
	found []walk.Hit
	left  float64 // of the cost that is allowed
	_     [64]byte
}

// takeNearby has only those listeners take part that may be within reach of a station that sends on their channel,
// if each station is within some drift of its place in the live index. A listener that takes part costs so much. The
// search gives up, and reports false, where it would not save anything, or where it would cost more than the most.
func (m *Medium) takeNearby(drift, perListener, most float64) bool {
	if m.round.Asks == rule.Level || m.live.Law.NoNoise || !m.hasBoxes() || math.IsInf(drift, 1) {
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
	power := 0.0
	s.list.Slots, s.list.Entries = s.list.Slots[:0], roomy(s.list.Entries, len(m.round.Senders))
	for _, slot := range m.senders {
		if seat := m.seatOf(slot); seat >= 0 {
			e := &s.list.Entries[len(s.list.Slots)]
			e.At[0], e.At[1], e.At[2] = live.XYZ(slot)
			e.Tag, s.list.Slots, power = m.channelOf(slot), append(s.list.Slots, slot), max(power, m.powerAt(seat))
		}
	}
	s.senders.Take(live.Tree, s.list, kd.List{}, m.first.Pool)
	reach := live.Law.Reach(power)
	_, radius := live.Slack().Apart(reach, 2*drift)
	s.around, s.sharpness = live.Ball(radius), math.Pow(reach/radius, float64(live.Axes))
	s.among = s.around // it knows where the whole network wraps
	s.among.Tree = &s.senders.Tree
	if !m.seekInTasks(budget) {
		return false
	}
	for i := range s.seekers {
		for _, hit := range s.seekers[i].found {
			m.taking.SetTile(hit.Tile, hit.Lanes)
		}
	}
	return true
}

// seekInTasks reports false once the tasks so far have cost far more than their share of the budget.
func (m *Medium) seekInTasks(budget float64) bool {
	s, tasks := &m.search, m.live.Tasks()
	if len(s.list.Slots) < fewestSought {
		tasks = wholeIndex
	}
	for i := range s.seekers {
		s.seekers[i].found = s.seekers[i].found[:0]
	}
	var progress struct {
		spent, begun atomic.Int64
		failed       atomic.Bool
	}
	m.first.Pool.Each(len(tasks), func(worker, i int) {
		if progress.failed.Load() {
			return
		}
		w, n := &s.seekers[worker], &m.live.Nodes[tasks[i]]
		share := float64(progress.begun.Add(int64(n.Count))) / float64(m.live.Len())
		allowed := budget*min(1, share+1.0/searchLeeway) - float64(progress.spent.Load())
		w.left, w.stack = allowed, append(w.stack[:0], s.whole(0))
		if m.seek(w, n, 0); w.left < 0 {
			progress.failed.Store(true)
		}
		progress.spent.Add(int64(allowed - w.left))
	})
	return !progress.failed.Load()
}

var wholeIndex = []int32{0}

func (s *search) whole(node int32) source {
	n := &s.senders.Nodes[node]
	return source{n, s.senders.Occupied[n.FirstTile]}
}

// seek finds the listeners under a node that the sources on the stack, from some place on, may reach.
func (m *Medium) seek(w *seeker, n *kd.Node, from int) {
	own := len(w.stack)
	if first := n.FirstChild; !n.IsTile() {
		huge.Prefetch(m.live.Nodes, []int32{first, first + 1, first + 2, first + 3})
	}
	for i := from; i < own; i++ {
		m.search.push(w, w.stack[i], n)
	}
	if len(w.stack) > own && n.IsTile() {
		m.seekInTile(w, n.FirstTile, w.stack[own:])
	}
	for child := n.FirstChild; child < n.EndChild && len(w.stack) > own && w.left >= 0; child++ {
		m.seek(w, &m.live.Nodes[child], own)
	}
	w.stack = w.stack[:own]
}

// push puts the part of a source on the stack that may reach a node. For a tile, it goes down to the lanes.
func (s *search) push(w *seeker, from source, n *kd.Node) {
	switch w.left -= pushCost; {
	case from.node.IsTile():
		if from.lanes = s.among.MayReach(from.node.FirstTile, from.lanes, n); from.lanes != 0 {
			w.stack = append(w.stack, from)
		}
	case !s.among.Touches(&from.node.Box, &n.Box):
	case n.IsTile() || from.node.Radius > n.Radius:
		for child := from.node.FirstChild; child < from.node.EndChild; child++ {
			s.push(w, s.whole(child), n)
		}
	default:
		w.stack = append(w.stack, from)
	}
}

func (m *Medium) seekInTile(w *seeker, tile int32, sources []source) {
	s, stations := &m.search, m.everyone.Tile(tile)
	m.live.Prefetch(tile + 1)
	var tuned planes
	if channels := m.round.Channels; channels != nil {
		if w.left -= planesCost; m.live == m.first {
			tuned.fill((*[kd.Lanes]int32)(channels[tile*kd.Lanes:]))
		} else {
			tuned.fillBySeat(channels, (*[kd.Lanes]int32)(m.seatAt[tile*kd.Lanes:]))
		}
	}
	var found uint64
	for _, from := range sources {
		for sender := range kd.Slots(from.node.FirstTile, from.lanes) {
			w.left -= aroundCost
			if lanes := tuned.lanesOf(s.senders.Tags[sender]) & stations &^ found; lanes != 0 {
				x, y, z := s.senders.XYZ(sender)
				found |= s.around.AroundPoint(x, y, z, tile, lanes)
			}
		}
	}
	for slot := range kd.Slots(tile, found) {
		if !m.round.Listeners.Has(m.seatOf(slot)) {
			found &^= 1 << (slot % kd.Lanes)
		}
	}
	if found != 0 {
		w.found = append(w.found, walk.Hit{Tile: tile, Lanes: found})
		w.left -= s.perFound * float64(bits.OnesCount64(found))
	}
}
