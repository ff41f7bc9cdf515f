package medium

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// search is one worker's part in finding the listeners near the senders.
type search struct {
	found          []walk.Hit
	inside, border []int32
	ball           kd.Ball
	power          float64 // the one that the ball is for, or 0
	_              [64]byte
}

// takeNearby has only those listeners take part that may be within reach of a station that sends on their channel,
// if each station is within some drift of its place in the live index. It gives up, and reports false, where that
// would cost more than so much for each listener.
func (m *Medium) takeNearby(drift, perListener float64) bool {
	if m.round.Asks == rule.Level || m.live.Law.NoNoise || m.reference || !m.live.Slack().Holds() || math.IsInf(drift, 1) {
		return false
	}
	// The first try takes no longer than counting the listeners does.
	return m.search(drift, float64(m.first.Tiles())) || m.search(drift, perListener*float64(m.round.Listeners.Len()))
}

func (m *Medium) search(drift, budget float64) bool {
	senders := m.senders
	if splitCost*float64(min(len(m.round.Senders), m.live.Tiles())) > budget {
		return false
	}
	for i := range m.searches {
		m.searches[i].found, m.searches[i].power = m.searches[i].found[:0], 0
	}
	var spent, done atomic.Int64
	var failed atomic.Bool
	m.first.Pool.Spans(len(senders), sendersPerSpan, func(worker, from, to int) {
		if failed.Load() {
			return
		}
		allowed := budget*min(1, float64(done.Load()+int64(to-from))/float64(len(senders))+1.0/searchLeeway) - float64(spent.Load())
		cost := m.searchAround(&m.searches[worker], senders[from:to], drift, allowed)
		if cost > allowed {
			failed.Store(true)
		}
		spent.Add(int64(cost))
		done.Add(int64(to - from))
	})
	if failed.Load() {
		return false
	}
	for i := range m.searches {
		for _, hit := range m.searches[i].found {
			m.taking.SetTile(hit.Tile, m.taking.Tile(hit.Tile)|hit.Lanes)
		}
	}
	return true
}

// searchAround goes through some sorted senders, a tile at a time, until it has cost more than is allowed.
func (m *Medium) searchAround(s *search, senders []int32, drift, allowed float64) (cost float64) {
	live := m.live
	for len(senders) > 0 && cost <= allowed {
		tile, lanes, power := senders[0]/kd.Lanes, uint64(0), 0.0
		for ; len(senders) > 0 && senders[0]/kd.Lanes == tile; senders = senders[1:] {
			if seat := m.seatAt[senders[0]]; seat >= 0 {
				lanes, power = lanes|1<<(senders[0]%kd.Lanes), max(power, m.round.power(seat))
			}
		}
		if lanes == 0 {
			continue
		}
		if power != s.power {
			_, radius := live.Slack().Apart(live.Law.Reach(power), 2*drift)
			s.ball, s.power = live.Ball(radius), power
		}
		box := live.Enclose(tile, lanes)
		s.inside, s.border = s.ball.Split(s.inside[:0], s.border[:0], &box, &m.everyone)
		cost += splitCost
		for _, node := range s.inside {
			for n, other := &live.Nodes[node], live.Nodes[node].FirstTile; other < n.EndTile && cost <= allowed; other++ {
				cost += m.visit(s, tile, lanes, other)
			}
		}
		for i := 0; i < len(s.border) && cost <= allowed; i++ {
			cost += m.visit(s, tile, lanes, s.border[i])
		}
	}
	return cost
}

// visit finds the listeners of another tile that some senders of one may reach.
func (m *Medium) visit(s *search, tile int32, lanes uint64, other int32) (cost float64) {
	channels, seats := m.round.Channels, (*[kd.Lanes]int32)(m.seatAt[other*kd.Lanes:])
	var found uint64
	for sender := range kd.Slots(tile, lanes) {
		near := s.ball.Around(sender, other, m.everyone.Tile(other)&^found)
		if cost += visitCost + laneCost*float64(bits.OnesCount64(near)); channels == nil {
			found |= near
			continue
		}
		for channel := channels[m.seatAt[sender]]; near != 0; near &= near - 1 {
			if channels[seats[bits.TrailingZeros64(near)%kd.Lanes]] == channel {
				found |= near & -near
			}
		}
	}
	for left := found; left != 0; left &= left - 1 {
		if !m.round.Listeners.Has(seats[bits.TrailingZeros64(left)%kd.Lanes]) {
			found &^= left & -left
		}
	}
	if found != 0 {
		s.found = append(s.found, walk.Hit{Tile: other, Lanes: found})
	}
	return cost
}
