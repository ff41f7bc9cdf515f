// Package medium answers rounds on a network that changes: its stations move, they use channels, and jammers
// send among them.
//
// A station goes by its seat, which is its slot in the first index. Seats never change, so callers keep their
// state by seat. The medium has an index of its own once the first no longer fits, and translates. No answer
// depends on that index.
package medium

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Round is a round in seats.
type Round struct {
	walk.Round
	// Channels has, by seat, the channel on which a station sends or listens, from 0 on. Nil puts all on 0.
	Channels []int32
	// Jamming has the numbers of the jammers that send, as from [Jamming].
	Jamming []int32
}

// Medium resolves rounds one at a time, on the first resolver's workers.
type Medium struct {
	first, live *dispatch.Resolver
	reference   bool
	jammers     []Jammer
	answers     []walk.Answers
}

// New returns the medium of a resolver's stations, where they stand, and of some jammers. Until it moves,
// a round without channels and jammers costs what the resolver's does.
func New(first *dispatch.Resolver, reference bool, jammers []Jammer) *Medium {
	m := &Medium{first: first, live: first, reference: reference, jammers: jammers, answers: make([]walk.Answers, 1)}
	if len(jammers) > 0 {
		points := spatial.NewPoints(first.Len(), first.Axes)
		for station, seat := range first.SlotOf {
			points.Set(station, first.At(seat))
		}
		m.index(points)
	}
	return m
}

// Move gives all stations new positions, by station number. It does not keep them.
func (m *Medium) Move(points spatial.Points) error {
	if points.Len() != m.first.Len() {
		return usage.Errorf("there are %d positions for %d stations", points.Len(), m.first.Len())
	}
	if err := points.Validate(); err != nil {
		return err
	}
	m.index(points)
	return nil
}

// Ways are the paths that the stations go, as in package mobility. Round 1 has the first index's positions.
type Ways interface {
	At(round int64, into spatial.Points, from, to int)
	Next(round int64) int64
}

// Follow puts the stations where some paths have them in a round.
func (m *Medium) Follow(paths Ways, round int64) {
	points := spatial.NewPoints(m.first.Len(), m.first.Axes)
	paths.At(round, points, 0, points.Len())
	m.index(points)
}

func (m *Medium) index(points spatial.Points) {
	dim := points.Dim()
	for _, j := range m.jammers {
		if dim = max(dim, 2); j.At[2] != 0 {
			dim = 3
		}
	}
	all := spatial.NewPoints(points.Len()+len(m.jammers), dim)
	for axis, values := range points.Axes() {
		copy(all.Axes()[axis], values)
	}
	for i, j := range m.jammers {
		all.Set(points.Len()+i, j.At)
	}
	n := m.first.Network
	n.Space = kd.Index(all, n.Metric, n.SIMD, !m.reference, n.Pool)
	m.live = setup.On(n, m.reference)
}

// Resolve answers a round in seats. The result is valid until the next call. Jammers alone give levels.
func (m *Medium) Resolve(round Round) []walk.Answers {
	if m.live == m.first && round.Channels == nil {
		return m.first.Resolve(round.Round)
	}
	channelOf := func(seat int32) int32 {
		if round.Channels == nil {
			return 0
		}
		return round.Channels[seat]
	}
	live, n := m.live, int32(m.first.Len())
	slotOf := func(seat int32) int32 { return live.SlotOf[m.first.StationAt[seat]] }
	listeners := map[int32]*kd.Set{}
	for tile, lanes := range round.Listeners.Tiles() {
		for seat := range kd.Slots(tile, lanes) {
			if listeners[channelOf(seat)] == nil {
				listeners[channelOf(seat)] = live.NewSet()
			}
			listeners[channelOf(seat)].Add(slotOf(seat))
		}
	}
	m.answers[0].Reset()
	powers := slices.Repeat([]float64{1}, len(live.StationAt))
	for channel, set := range listeners {
		part := walk.Round{Question: round.Question, Listeners: set, Draws: round.Draws}
		if part.Asks == rule.Whether {
			part.Asks = rule.Who
		}
		for _, seat := range round.Senders {
			if channelOf(seat) == channel {
				if part.Senders = append(part.Senders, slotOf(seat)); round.Powers != nil {
					powers[slotOf(seat)], part.Powers = round.Powers[seat], powers
				}
			}
		}
		for _, i := range round.Jamming {
			if j := m.jammers[i]; j.Channel == Every || j.Channel == channel {
				part.Senders, powers[live.SlotOf[n+i]], part.Powers = append(part.Senders, live.SlotOf[n+i]), j.Power, powers
			}
		}
		for slot, answer := range walk.All(live.Resolve(part)) {
			if part.Asks == rule.Who {
				if live.StationAt[answer] >= n {
					continue
				}
				answer = m.first.SlotOf[live.StationAt[answer]]
			}
			seat := m.first.SlotOf[live.StationAt[slot]]
			copy(m.answers[0].Add(round.Asks, seat/kd.Lanes, 1<<(seat%kd.Lanes)), []int32{answer})
		}
	}
	return m.answers
}

// Paths is that of a dispatch.Resolver, for the rounds since New.
func (m *Medium) Paths() (fastest, slowest walk.Path) { return m.live.Paths() }
