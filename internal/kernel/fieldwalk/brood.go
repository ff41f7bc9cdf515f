package fieldwalk

import (
	"unsafe"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// brood is the tiles of one node in a busy plain round, which take their steps together. One vector loop then
// does for all of them what inherit, add and toFloat32 do for one.
type brood struct {
	members [8]member
	join    simd.JoinArgs
}

type member struct {
	tile      // its own field and its frame's origin stay empty
	listeners uint64
	scan      simd.Scan
}

func (br *brood) init(b *bounds) {
	j := &br.join
	j.Beta, j.Slope, j.Round, j.Bend, j.Cubic = float32(b.Beta), float32(-b.Alpha), float32(-b.Alpha/2), float32(b.Alpha*(b.Alpha+2)/2), float32(-b.cubic)
	j.Twist = float32(b.twist)
	for i := range br.members {
		m := &br.members[i]
		m.joined, m.sibling, m.scan.Out = j, i, &m.singles.List
	}
}

// suits reports whether a node's children should step as a brood. Their senders are then so many that no tile
// asks first whether any is near.
func (br *brood) suits(node *kd.Node, v *view, round *senders) bool {
	children := node.EndChild - node.FirstChild
	return round.plain && v.singles.Len >= fewestForBrood && v.grouped == 0 && !v.wraps &&
		children == node.EndTile-node.FirstTile && int(children) <= len(br.members) && round.bounds.Join != nil && round.Sending.AnyIn(node)
}

// toBrood makes the views of a node's tiles that have listeners. It leaves no list to one that should step by itself.
func (d *descent) toBrood(br *brood, node *kd.Node, parent *view) []member {
	b, round, scale, j := d.bounds, d.round, parent.scale, &br.join
	children := round.tree.Nodes[node.FirstChild:node.EndChild]
	members, radii := br.members[:len(children)], round.unlessCrowded(node, parent, round.ofTiles).singles.radii
	entries, perRadius, leastKeep, widest := parent.singles.Len, scale/parent.radius, 0x1p1000, 0.0
	tile, offsets, stride := node.FirstTile, unsafe.Pointer(d.offsetsOf(node)), 4*b.axes*kd.Lanes
	for i := range members {
		m, child := &members[i], &children[i]
		actual := child.Radius * scale
		if m.singles.Len, m.listeners = 0, round.ListenersIn(tile+int32(i)); m.listeners == 0 || actual < 4*b.finest {
			continue
		}
		radius := widened * actual
		keep := bitwise.Max(radii*radius, tileKeep(0, tileClearance, radius, scale))
		leastKeep, widest = bitwise.Min(leastKeep, keep), bitwise.Max(widest, radius/keep)
		m.parent, m.exponent, m.scale, m.unit = parent, parent.exponent, scale, parent.unit
		m.number, m.offsets = tile+int32(i), (*float32)(unsafe.Add(offsets, i*stride))
		m.radius, m.clearance, m.size = radius, keep-radius, float32(actual)
		m.cx, m.cy, m.cz = child.Center()
		x, y, z := parent.place(m.cx, m.cy, m.cz)
		m.center[0], m.center[1], m.center[2] = x, y, z
		m.scan.Center[0], m.scan.Center[1], m.scan.Center[2] = x, y, z // a copy of the array would wait for the stores
		j.SetTile(i, m.size, float32((m.cx-parent.cx)*perRadius), float32((m.cy-parent.cy)*perRadius), float32((m.cz-parent.cz)*perRadius))

		m.singles.reserve(entries)
		m.scan.In, m.scan.Soon, m.scan.Keep = &parent.singles.List, m.offsets, keepSquare(keep)
		b.Fold(&m.scan)
		d.stats.VectorTerms += int64(entries)
	}
	if widest == 0 {
		return members
	}
	parent.toFloat32(&j.Polynomials, b, parent.radius)
	x := b.expansions.upTo(widest)
	e := b.errorsOf(x, 1/leastKeep, entries, len(round.Slots))
	j.PerGain, j.Floor, j.Square = float32(e.perGain), float32(e.floor), float32(e.square)
	for i := range j.Tail {
		j.Lean[i], j.Tail[i] = float32(x.lean[i]), float32(e.tail[i])
	}
	j.Count, j.PerRadius = len(members), float32(1/parent.radius)
	for i := range members {
		m := &members[i]
		if m.doubt = m.singles.Len < entries; m.singles.Len < fewestInBrood {
			m.singles.Len = 0
		}
		j.SetSums(i, &m.scan.Sums, b.axes)
	}
	b.Join(j)
	return members
}
