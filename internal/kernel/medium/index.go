package medium

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// index is the live index, in which the jammers are the stations after the last.
type index struct {
	first, live *dispatch.Resolver
	moving      *kd.Moving // the live one's space, unless that is the first
	reference   bool
	jammers     []Jammer

	seatAt    []int32 // by live slot; for the jammer i it is ^i
	slotOf    []int32 // by seat
	everyone  kd.Set  // the live slots of all stations
	seated    bool    // those three hold
	reslotted bool    // the tiles have changed, and sets of them have not yet
	// waste is what loose boxes have cost since the last build, over what a build costs.
	waste       float64
	stirred     bool    // the stations have moved since
	late        float64 // the walks' lateCost so far
	retired     record
	firstServed bool
	work        work
}

// work counts what tests hold in proportion.
type work struct{ builds, moves, fetches, members int }

// record is what some resolvers have done.
type record struct {
	walk.Stats
	paths uint // a bit for each walk.Path
}

func (r *record) add(resolver *dispatch.Resolver) {
	if resolver != nil {
		fastest, slowest := resolver.Paths()
		r.join(record{resolver.Stats(), 1<<fastest | 1<<slowest})
	}
}

func (r *record) join(other record) {
	r.Add(other.Stats)
	r.paths |= other.paths
}

// refit returns the resolver for an index that has changed in place, and records one that it replaces.
func (r *record) refit(resolver *dispatch.Resolver, reference bool) *dispatch.Resolver {
	next := setup.Refit(resolver, reference)
	if next != resolver {
		r.add(resolver)
	}
	return next
}

// Move gives all stations new positions, by station number. It does not keep them.
func (m *Medium) Move(points spatial.Points) error {
	if points.Len() != m.first.Len() {
		return usage.Errorf("there are %d positions for %d stations", points.Len(), m.first.Len())
	}
	if err := points.Validate(); err != nil {
		return err
	}
	if points.Dim() > m.first.Axes {
		return usage.Errorf("the stations stand in a plane, so they cannot move to positions with %d coordinates", points.Dim())
	}
	m.move(points)
	m.behind, m.placed = false, nowhere
	return nil
}

// SetJammers replaces the jammers. That costs a new index unless they stand where the old ones did.
func (m *Medium) SetJammers(jammers []Jammer) {
	stay := slices.EqualFunc(m.jammers, jammers, func(a, b Jammer) bool { return a.At == b.At })
	if m.jammers = append(m.jammers[:0], jammers...); stay {
		return
	}
	points := spatial.NewPoints(m.first.Len(), m.first.Axes)
	for station, slot := range m.live.SlotOf[:points.Len()] {
		points.Set(station, m.live.At(slot))
	}
	m.build(points)
}

func (x *index) move(points spatial.Points) {
	if x.work.moves++; x.moving == nil {
		x.build(points)
		return
	}
	changed, rebuilt := x.moving.Move(points)
	x.stirred = true
	if x.live = x.retired.refit(x.live, x.reference); rebuilt {
		x.unseat()
	}
	if x.seated && len(changed) > 0 {
		for _, station := range changed {
			x.seatStation(station)
		}
		x.findEveryone()
	}
}

// build makes a live index of the stations at some points, and of the jammers.
func (x *index) build(points spatial.Points) {
	axes := x.first.Axes
	if slices.ContainsFunc(x.jammers, func(j Jammer) bool { return j.At[2] != 0 }) {
		axes = 3
	}
	all := spatial.NewPoints(points.Len()+len(x.jammers), axes)
	for axis, values := range points.Axes() {
		copy(all.Axes()[axis], values)
	}
	for i, j := range x.jammers {
		all.Set(points.Len()+i, j.At)
	}
	n := x.first.Network
	x.moving = kd.NewMoving(n.Space, all, !x.reference, n.Pool)
	for _, values := range all.Axes() {
		huge.Release(values)
	}
	if n.Space = x.moving.Space; x.live != x.first {
		x.retired.add(x.live)
	}
	x.live = setup.On(n, x.reference)
	x.unseat()
}

// tighten builds the index anew before a round, once its loose boxes would have cost as much as that does.
func (m *Medium) tighten(shareOfDense float64) {
	if m.charge(shareOfDense); m.waste > 1 {
		m.moving.Rebuild()
		m.live = m.retired.refit(m.live, m.reference)
		m.unseat()
	}
}

// charge adds a round to the waste. Boxes do not show all that a build would spare, as when stations gather on one
// spot. So the work of the walks' late stages counts too, which at worst doubles a cost that no index can help.
func (m *Medium) charge(shareOfDense float64) {
	late := lateCost(m.record().Stats) - m.late
	if m.late += late; !m.stirred {
		return
	}
	rounds := slowRebuild
	if m.live.FirstPath() == walk.Fast {
		rounds = [...]float64{2: planarRebuild, 3: spatialRebuild}[m.live.Axes]
		m.waste += late / (buildCost * float64(m.live.Len()))
	}
	m.waste += m.moving.Looseness() * shareOfDense / rounds
}

func lateCost(s walk.Stats) float64 {
	return refineCost*float64(s.Refine+s.Retries) + termCost*float64(s.ScalarTerms)
}

func (x *index) unseat() {
	x.seated, x.stirred, x.waste = false, false, 0
	x.work.builds++
}

// seat matches the live slots with the seats, unless they are.
func (x *index) seat() {
	if x.seated {
		return
	}
	x.seated, x.reslotted = true, true
	x.seatAt, x.slotOf = roomy(x.seatAt, len(x.live.StationAt)), roomy(x.slotOf, len(x.first.StationAt))
	x.first.Pool.Spans(len(x.live.SlotOf), 1<<14, func(_, from, to int) {
		for station := from; station < to; station++ {
			x.seatStation(int32(station))
		}
	})
	x.findEveryone()
}

// seatOf is seatAt, without its cache misses while the first index is the live one.
func (x *index) seatOf(slot int32) int32 {
	if x.moving == nil {
		return slot
	}
	return x.seatAt[slot]
}

func (x *index) seatStation(station int32) {
	slot := x.live.SlotOf[station]
	if jammer := int(station) - len(x.first.SlotOf); jammer >= 0 {
		x.seatAt[slot] = ^int32(jammer)
		return
	}
	seat := x.first.SlotOf[station]
	x.seatAt[slot], x.slotOf[seat] = seat, slot
}

func (x *index) findEveryone() {
	x.everyone.Reset(x.live.Tree)
	x.everyone.SetTiles(0, x.live.Occupied)
	for _, slot := range x.live.SlotOf[x.first.Len():] {
		x.everyone.Remove(slot)
	}
}
