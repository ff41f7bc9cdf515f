package medium

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Ways are the paths that the stations go, as in package mobility. Round 1 has the first index's positions.
type Ways interface {
	At(round int64, into spatial.Points, from, to int)
	Next(round int64) int64
}

// drifting are ways that bound how far a station gets, in a straight line or around the network's torus.
type drifting interface {
	Drift(from, to int64) float64
}

// jumps reports whether some ways wrap where an index's metric does not, or with another period.
func jumps(ways Ways, index kd.Space) bool {
	wrapping, ok := ways.(interface{ Period() spatial.Point })
	if !ok {
		return false
	}
	torus, _ := index.Metric.(spatial.Torus)
	for axis, period := range wrapping.Period() {
		if axis < index.Dim && period > 0 && !(math.Abs(period-torus.Period[axis]) <= 0x1p-40*period) {
			return true
		}
	}
	return false
}

// following lets the live index fall behind the stations.
type following struct {
	ways        Ways
	now, placed int64 // the rounds whose positions the stations have, and the live index
	behind      bool  // those may differ
	// points has the positions, by station, of those who take part in the round at hand.
	points  spatial.Points
	arrears float64 // what being behind has cost since the index last caught up
}

// nowhere is the round of positions that are not the ways'.
const nowhere = math.MinInt64

// Follow puts the stations where some ways have them in a round. All calls give the same ways. A round then
// costs a move only if many take part in it.
func (m *Medium) Follow(ways Ways, round int64) {
	m.ways, m.now = ways, round
	m.behind = m.placed == nowhere || round < m.placed || ways.Next(m.placed) <= round
	if m.behind && m.points.Len() == 0 {
		m.points = spatial.NewPoints(m.first.Len(), m.first.Dim)
	}
}

func (m *Medium) catchUp() {
	if m.behind {
		m.first.Pool.Spans(m.points.Len(), 1<<13, func(_, from, to int) { m.ways.At(m.now, m.points, from, to) })
		m.move(m.points)
		m.behind, m.placed, m.arrears = false, m.now, 0
	}
}

// fetchMembers finds who takes part in the round, and their positions alone. It reports false if moving
// everybody is better: in this round, or because being behind has by now cost as much as catching up.
func (m *Medium) fetchMembers() bool {
	all := float64(m.first.Len())
	most := moveCost * all / fetchCost
	if float64(len(m.round.Senders)) > most/2 || m.arrears > 2*moveCost*all || m.waste > 1 || !m.hasBoxes() {
		return false
	}
	needless := leastNeedless // the share of the members that would be none if the index were not behind
	if m.takeSenders(); m.takeNearby(m.drift(), fetchCost, moveCost*all) {
		needless = max(needless, 1-m.search.sharpness)
	} else {
		if float64(m.round.Listeners.Len()) > most {
			return false
		}
		m.takeListeners()
	}
	if m.listMembers(); float64(len(m.members)) > most {
		return false
	}
	m.first.Pool.Spans(len(m.members), 256, func(_, from, to int) {
		for _, slot := range m.members[from:to] {
			if station := int(m.live.StationAt[slot]); station < m.points.Len() {
				m.ways.At(m.now, m.points, station, station+1)
			}
		}
	})
	m.work.fetches += len(m.members)
	m.arrears += needless * fetchCost * float64(len(m.members))
	return true
}

// hasBoxes reports whether the live index's kind bounds anything, and so would an excerpt of it.
func (m *Medium) hasBoxes() bool { return !m.reference && !m.live.OfBalls() && m.live.Slack().Holds() }

// drift bounds how far a station is from its place in the live index, in the network's metric.
func (m *Medium) drift() float64 {
	if m.placed == nowhere || m.now < m.placed {
		return math.Inf(1)
	}
	return Strayed(m.live.Space, m.ways, m.placed, m.now)
}

// Strayed bounds how far a station is in one round from its place in an index of an earlier one, in that index's metric.
func Strayed(index kd.Space, ways Ways, from, to int64) float64 {
	bounded, ok := ways.(drifting)
	if !ok || index.OfBalls() || !index.Slack().Holds() || jumps(ways, index) {
		return math.Inf(1)
	}
	drift, root := bounded.Drift(from, to), &index.Nodes[0]
	for axis := range index.Axes { // for the rounding of coordinates
		drift += 0x1p-30 * (drift + math.Abs(root.Low[axis]) + math.Abs(root.High[axis]))
	}
	if _, sums := index.Metric.(spatial.Manhattan); sums {
		drift *= math.Sqrt(float64(index.Axes))
	}
	return drift
}
