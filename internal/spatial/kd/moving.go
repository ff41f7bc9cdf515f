package kd

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/spatial"
)

// These set the speed alone.
const (
	// roomyFill leaves lanes for the stations that jump into a tile.
	roomyFill = Lanes - Lanes/8
	// If more than one station in so many jumps, building anew costs less than finding each a tile.
	stationsPerJump = 8
	jumpSample      = 32
	// A tile that has grown without bound costs about as much as so many others.
	loosestTile  = 1024
	tilesPerSpan = 128
)

// Moving is a space whose stations move. Its Tree changes in place: the boxes follow the stations, which keep
// their slots unless they jump. So boxes come to overlap, until Rebuild. A tree of balls is built at each move.
type Moving struct {
	Space
	workers *pool.Pool
	trusted bool

	stage     stage
	staged    bool      // it is arranged for this tree
	shares    []float64 // by node: its radius over its parent's, when it was built
	growth    []float64 // by node: how many times those shares have grown, from the root down
	looseness float64
	jumps     [][]jump // by span of tiles, so that their order does not depend on the workers
	changed   []int32
}

type jump struct {
	station int32
	to      spatial.Point
}

// NewMoving returns a space like a given one, for some points with at least its axes.
func NewMoving(like Space, points spatial.Points, trusted bool, workers *pool.Pool) *Moving {
	// A user's metric has had its full check, and has boxes if it failed.
	m := &Moving{Space: like, workers: workers, trusted: trusted && (builtIn(like.Metric) || like.ofBalls)}
	m.Tree = &Tree{slack: like.slack}
	m.build(points, nil)
	return m
}

func (m *Moving) build(points spatial.Points, stations []int32) {
	before := m.slack
	*m.Tree = *recipe{fill: roomyFill, stations: stations}.index(points, m.Metric, m.trusted, m.workers)
	if !builtIn(m.Metric) {
		m.trusted, m.slack.absolute = m.ofBalls, max(m.slack.absolute, before.absolute)
	}
	m.staged = false
	m.shares, m.growth, m.looseness = resized(m.shares, len(m.Nodes)), resized(m.growth, len(m.Nodes)), 0
	for i := 1; i < len(m.Nodes); i++ {
		m.shares[i] = m.shareOf(&m.Nodes[i])
	}
}

func (m *Moving) shareOf(n *Node) float64 {
	if n.Radius == 0 {
		return 0
	}
	return n.Radius / m.Nodes[n.Parent].Radius
}

// Rebuild makes the boxes tight again, and gives every station another slot.
func (m *Moving) Rebuild() { m.rebuild(nil) }

// rebuild takes the stations in the order of their slots, in which few need to be swapped, and then some that have none.
func (m *Moving) rebuild(jumps []jump) {
	n := len(m.SlotOf)
	points, stations := spatial.NewPoints(n, m.Axes), huge.Make[int32](n)[:0]
	axes := points.Axes()
	for tile, lanes := range m.Occupied {
		coords := m.Coordinates(int32(tile))
		for lane := range Slots(0, lanes) {
			for axis, values := range axes {
				values[len(stations)] = coords[axis*Lanes+int(lane)]
			}
			stations = append(stations, m.StationAt[tile*Lanes+int(lane)])
		}
	}
	for _, j := range jumps {
		points.Set(len(stations), j.to)
		stations = append(stations, j.station)
	}
	m.replace(points, stations)
}

// buildAt builds the tree anew, with the first stations at some points.
func (m *Moving) buildAt(first spatial.Points) {
	points := spatial.NewPoints(len(m.SlotOf), m.Axes)
	for axis, values := range first.Axes() {
		copy(points.Axes()[axis], values)
	}
	for station := first.Len(); station < points.Len(); station++ {
		points.Set(station, m.At(m.SlotOf[station]))
	}
	m.replace(points, nil)
}

// replace is build, and releases the old tree and what it is given.
func (m *Moving) replace(points spatial.Points, stations []int32) {
	huge.Release(m.coords)
	huge.Release(m.StationAt)
	huge.Release(m.SlotOf)
	m.build(points, stations)
	huge.Release(stations)
	for _, values := range points.Axes() {
		huge.Release(values)
	}
}

// manyJump foresees from a sample that a move will end in a build.
func (m *Moving) manyJump(points spatial.Points) bool {
	if m.Tiles() < jumpSample {
		return false
	}
	count := 0
	for i := range jumpSample {
		station := i * (points.Len() / jumpSample)
		n := &m.Nodes[m.Leaf[m.SlotOf[station]/Lanes]]
		if beyond(&n.Box, points.At(station)) > m.marginOf(n) {
			count++
		}
	}
	return 2*count > jumpSample
}

// marginOf returns how far from a tile's box a station may get without jumping.
func (m *Moving) marginOf(n *Node) float64 { return max(n.Radius, m.Nodes[max(n.Parent, 0)].Radius/4) }

func beyond(box *Box, p spatial.Point) float64 {
	at := PointBox(p)
	return max(axisGap(&at, box, 0), axisGap(&at, box, 1), axisGap(&at, box, 2))
}

// Looseness estimates how much more a round costs than after Rebuild, as a share of that.
func (m *Moving) Looseness() float64 { return m.looseness }

// Move gives the first stations the positions of some valid points, which have at most the tree's axes. It
// returns the stations that have another slot now, valid until the next call, or else reports that all may have.
func (m *Moving) Move(points spatial.Points) (changed []int32, rebuilt bool) {
	if m.ofBalls || m.manyJump(points) {
		m.buildAt(points)
		return nil, true
	}
	if !m.staged {
		m.stage.arrange(m.Tree, m.workers)
		m.staged = true
	}
	m.stage.load(points, m.workers)
	m.jumps = resized(m.jumps, (m.Tiles()+tilesPerSpan-1)/tilesPerSpan)
	m.workers.Spans(m.Tiles(), tilesPerSpan, func(_, from, to int) {
		jumps := m.jumps[from/tilesPerSpan][:0]
		for tile := int32(from); tile < int32(to); tile++ {
			box := m.stage.unload(m.Tree, tile)
			jumps = m.refitTile(tile, &box, jumps)
		}
		m.jumps[from/tilesPerSpan] = jumps
	})
	count := 0
	for _, jumps := range m.jumps {
		count += len(jumps)
	}
	if count*stationsPerJump > len(m.SlotOf) {
		m.rebuild(slices.Concat(m.jumps...))
		return nil, true
	}
	m.refitInner()
	m.changed = m.changed[:0]
	for _, jumps := range m.jumps {
		for _, j := range jumps {
			m.insert(j)
			m.changed = append(m.changed, j.station)
		}
	}
	m.measureLooseness()
	return m.changed, false
}

// fitTile puts a tile's box around its lanes.
func (t *Tree) fitTile(tile int32) {
	n, coords := &t.Nodes[t.Leaf[tile]], t.Coordinates(tile)
	for axis := range t.Axes {
		n.Low[axis], n.High[axis] = extremes(coords[axis*Lanes:][:Lanes])
	}
	n.Radius = n.radius()
}

// refitTile gives a tile its new box. If that would grow by leaps, the tile gives up those who have gone far, but for one.
func (m *Moving) refitTile(tile int32, box *Box, jumps []jump) []jump {
	n := &m.Nodes[m.Leaf[tile]]
	home, radius, margin := n.Box, n.Radius, m.marginOf(n)
	if n.Box, n.Radius = *box, box.radius(); n.Parent < 0 || n.Radius <= radius+margin {
		return jumps
	}
	var far uint64
	for slot := range Slots(tile, m.Occupied[tile]) {
		if beyond(&home, m.At(slot)) > margin {
			far |= 1 << (slot % Lanes)
		}
	}
	if far == m.Occupied[tile] {
		far &= far - 1
	}
	for slot := range Slots(tile, far) {
		jumps = append(jumps, jump{m.StationAt[slot], m.At(slot)})
	}
	m.Occupied[tile] &^= far
	n.Count = int32(bits.OnesCount64(m.Occupied[tile]))
	kept := tile*Lanes + int32(bits.TrailingZeros64(m.Occupied[tile]))
	for slot := range Slots(tile, ^m.Occupied[tile]) {
		m.put(slot, m.StationAt[kept], m.At(kept))
	}
	m.fitTile(tile)
	return jumps
}

func (m *Moving) put(slot, station int32, at spatial.Point) {
	t := m.Tree
	t.StationAt[slot], m.stage.bySlot[slot] = station, m.stage.byStation[station]
	for axis, coords := 0, t.Coordinates(slot/Lanes); axis < t.Axes; axis++ {
		coords[axis*Lanes+int(slot%Lanes)] = at[axis]
	}
}

// refitInner gives the nodes above the tiles their boxes and counts. A child comes after its parent.
func (t *Tree) refitInner() {
	for i := len(t.Nodes) - 1; i >= 0; i-- {
		if n := &t.Nodes[i]; !n.IsTile() {
			n.Box, n.Count = t.Nodes[n.FirstChild].Box, 0
			for child := n.FirstChild; child < n.EndChild; child++ {
				n.include(&t.Nodes[child].Box)
				n.Count += t.Nodes[child].Count
			}
			n.Radius = n.radius()
		}
	}
}

func (b *Box) include(other *Box) {
	for axis := range b.Low {
		b.Low[axis], b.High[axis] = min(b.Low[axis], other.Low[axis]), max(b.High[axis], other.High[axis])
	}
}

// insert goes down to a tile, each time by the nearest child that has a free lane.
func (m *Moving) insert(j jump) {
	at := PointBox(j.to)
	for n := &m.Nodes[0]; ; {
		n.include(&at)
		if n.Count, n.Radius = n.Count+1, n.radius(); n.IsTile() {
			lane := int32(bits.TrailingZeros64(^m.Occupied[n.FirstTile]))
			m.Occupied[n.FirstTile] |= 1 << lane
			m.SlotOf[j.station] = n.FirstTile*Lanes + lane
			m.put(m.SlotOf[j.station], j.station, j.to)
			return
		}
		children, least := m.Nodes[n.FirstChild:n.EndChild], math.Inf(1)
		for i := range children {
			c := &children[i]
			gap := beyond(&c.Box, j.to)
			if gap < least && c.Count < Lanes*(c.EndTile-c.FirstTile) {
				n, least = c, gap
			}
		}
	}
}

// measureLooseness holds each node's size against its parent's, so that it sees stations mingle at any scale,
// and overlooks a layout that shrinks or swells as a whole.
func (m *Moving) measureLooseness() {
	total := 0.0
	m.growth[0] = 1
	for i := 1; i < len(m.Nodes); i++ {
		n := &m.Nodes[i]
		growth := m.growth[n.Parent]
		if share := m.shareOf(n); share > m.shares[i] {
			growth = min(growth*(share/m.shares[i]), loosestTile)
		}
		if m.growth[i] = growth; n.IsTile() {
			volume := growth * growth
			if m.Axes == 3 {
				volume *= growth
			}
			total += min(volume, loosestTile) - 1
		}
	}
	m.looseness = total / float64(m.Tiles())
}
