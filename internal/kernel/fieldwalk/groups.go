package fieldwalk

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// group is the senders under one node of the index, which a far node folds as one.
type group struct {
	first, count     int32   // its senders
	firstPart, parts int32   // the groups that it consists of, or none if it is small
	radius           float64 // bounds its senders' distances from their centroid
	widestPart       float64
}

// forest holds a round's groups. The first is all of its senders.
type forest struct {
	of        *positions // in the order of their slots
	listeners *kd.Set
	groups    []group
	// By group: the centroid, the least weakness, the sum of the senders' shares of power, and the root of the
	// sum of their squared distances from the centroid. Centroid and sum count each sender by its share.
	x, y, z, weakness, weight, spread []float64
	// Along no direction is the share of those squares more than oval from the same for all axes.
	oval []float64
	used atomic.Int32
}

// clear makes room for the groups, and reserves the first few.
func (f *forest) clear(reserved int) {
	// Every group that has parts has several.
	if most := min(2*len(f.of.slots), len(f.of.tree.Nodes)) + reserved + simd.Pad; most > len(f.groups) {
		f.groups = make([]group, most+most/4)
		columns(len(f.groups), &f.x, &f.y, &f.z, &f.weakness, &f.weight, &f.spread, &f.oval)
	}
	f.used.Store(int32(reserved))
}

// sendersIn counts the senders of some groups.
func (f *forest) sendersIn(ids []int32) (count int) {
	for _, id := range ids {
		count += int(f.groups[id].count)
	}
	return count
}

func (f *forest) copyGroup(to, from int32) {
	f.groups[to], f.x[to], f.y[to], f.z[to], f.weight[to], f.spread[to] = f.groups[from], f.x[from], f.y[from], f.z[from], f.weight[from], f.spread[from]
	f.weakness[to], f.oval[to] = f.weakness[from], f.oval[from]
}

// form makes a group of some senders, which are all of those under the node. Those of the finished
// nodes are the groups from 1 on already.
func (f *forest) form(id int32, node *kd.Node, first, count int32, finished []int32) {
	tree := f.of.tree
	if finished != nil {
		i, _ := slices.BinarySearchFunc(finished, node.FirstTile, func(n, tile int32) int { return int(tree.Nodes[n].FirstTile - tile) })
		if &tree.Nodes[finished[i]] == node {
			f.copyGroup(id, int32(1+i))
			return
		}
	}
	g := &f.groups[id]
	*g = group{first: first, count: count}
	if count <= leafSenders || node.IsTile() {
		f.measure(id)
		return
	}
	if count <= remoteSenders && f.isRemote(node) {
		f.measureRemote(id, node)
		return
	}
	type share struct{ node, first, count int32 }
	shares := make([]share, 0, 8)
	for child, next, end := node.FirstChild, first, first+count; next < end; child++ {
		if n := bitwise.CountBelow(f.of.slots[next:end], tree.Nodes[child].EndTile*kd.Lanes); n > 0 {
			shares, next = append(shares, share{child, next, n}), next+n
		}
	}
	if len(shares) == 1 {
		f.form(id, &tree.Nodes[shares[0].node], first, count, finished)
		return
	}
	g.parts = int32(len(shares))
	g.firstPart = f.used.Add(g.parts) - g.parts
	for i, p := range shares {
		f.form(g.firstPart+int32(i), &tree.Nodes[p.node], p.first, p.count, finished)
	}
	f.join(id)
}

var evenShares = slices.Repeat([]float64{1}, remoteSenders)

// measure finds a group's centroid and extent from its senders.
func (f *forest) measure(id int32) {
	g, s := &f.groups[id], f.of
	xs, ys, zs := s.x[g.first:][:g.count], s.y[g.first:][:g.count], s.z[g.first:][:g.count]
	if s.powers == nil && s.tree.Axes == 2 {
		f.measurePlanar(id, xs, ys)
		return
	}
	shares, weakness := evenShares[:len(xs)], 1.0
	if s.powers != nil {
		shares, weakness = s.shares[g.first:][:len(xs)], slices.Min(s.weakness[g.first:][:g.count])
	}
	x0, y0, z0 := xs[0], ys[0], zs[0]
	var x, y, z, weight, largest float64
	for i, q := range shares {
		x, y, z, weight = x+q*(xs[i]-x0), y+q*(ys[i]-y0), z+q*(zs[i]-z0), weight+q
	}
	share := 1 / weight
	x, y, z = x0+x*share, y0+y*share, z0+z*share
	var all squares
	for i := range xs {
		dx, dy, dz := xs[i]-x, ys[i]-y, zs[i]-z
		all.add(shares[i]*share, dx, dy, dz)
		largest = bitwise.Max(largest, dx*dx+dy*dy+dz*dz)
	}
	f.weakness[id], f.weight[id] = weakness, weight
	f.set(id, x, y, z, &all, math.Sqrt(largest))
}

// measurePlanar is measure for nominal powers in the plane, with half its steps.
func (f *forest) measurePlanar(id int32, xs, ys []float64) {
	ys = ys[:len(xs)]
	x0, y0, share := xs[0], ys[0], 1/float64(len(xs))
	var x, y, xx, xy, yy float64
	for i := range xs {
		x, y = x+(xs[i]-x0), y+(ys[i]-y0)
	}
	x, y = x0+x*share, y0+y*share
	var largest uint64 // the bits of a square
	for i := range xs {
		dx, dy := xs[i]-x, ys[i]-y
		xx, xy, yy, largest = xx+dx*dx, xy+dx*dy, yy+dy*dy, max(largest, math.Float64bits(dx*dx+dy*dy))
	}
	f.weakness[id], f.weight[id] = 1, float64(len(xs))
	f.set(id, x, y, 0, &squares{xx: xx * share, xy: xy * share, yy: yy * share}, math.Sqrt(math.Float64frombits(largest)))
}

// isRemote guesses whether no listener is near a node, as behind the front of a broadcast.
func (f *forest) isRemote(node *kd.Node) bool {
	nodes := f.of.tree.Nodes
	return node.Parent > 0 && !f.listeners.AnyIn(&nodes[nodes[node.Parent].Parent])
}

// measureRemote is measure in one pass, where that is possible. It takes the radius from the group's node.
func (f *forest) measureRemote(id int32, node *kd.Node) {
	g, s := &f.groups[id], f.of
	if s.powers != nil || s.tree.Axes == 3 || node.Radius < 0x1p-400 {
		f.measure(id)
		return
	}
	xs, ys := s.x[g.first:][:g.count], s.y[g.first:][:g.count]
	x0, y0, share := xs[0], ys[0], 1/float64(len(xs))
	var x, y, xx, yy float64
	for i, at := range ys[:len(xs)] {
		dx, dy := xs[i]-x0, at-y0
		x, y, xx, yy = x+dx, y+dy, xx+dx*dx, yy+dy*dy
	}
	// The squares are from one of the senders, so the subtraction loses at most eight bits.
	x, y = x*share, y*share
	meanSquare := max(0, (xx+yy)*share-x*x-y*y)
	cx, cy, _ := node.Center()
	x, y, f.weakness[id], f.weight[id] = x0+x, y0+y, 1, float64(len(xs))
	f.set(id, x, y, 0, &squares{unknown: meanSquare, oval: meanSquare / 2}, node.Radius+math.Sqrt((x-cx)*(x-cx)+(y-cy)*(y-cy)))
}

// join finds a group's centroid and extent from those of its parts.
func (f *forest) join(id int32) {
	g := &f.groups[id]
	x0, y0, z0, weakness := f.x[g.firstPart], f.y[g.firstPart], f.z[g.firstPart], math.Inf(1)
	var x, y, z, weight, radius float64
	for p := g.firstPart; p < g.firstPart+g.parts; p++ {
		x, y, z = x+f.weight[p]*(f.x[p]-x0), y+f.weight[p]*(f.y[p]-y0), z+f.weight[p]*(f.z[p]-z0)
		weakness, weight = bitwise.Min(weakness, f.weakness[p]), weight+f.weight[p]
	}
	share := 1 / weight
	f.weakness[id], f.weight[id] = weakness, weight
	x, y, z = x0+x*share, y0+y*share, z0+z*share
	var all squares
	for p := g.firstPart; p < g.firstPart+g.parts; p++ {
		dx, dy, dz, own := f.x[p]-x, f.y[p]-y, f.z[p]-z, f.spread[p]*share*f.spread[p]
		all.add(f.weight[p]*share, dx, dy, dz)
		all.unknown, all.oval = all.unknown+own, all.oval+own*f.oval[p]
		radius, g.widestPart = bitwise.Max(radius, math.Sqrt(dx*dx+dy*dy+dz*dz)+f.groups[p].radius), bitwise.Max(g.widestPart, f.groups[p].radius)
	}
	f.set(id, x, y, z, &all, radius)
}

// set records a group's measures. Its radius is at least so large that its squares do not underflow,
// and that the centroid's rounding is far below float32's in any frame in which the group is listed.
func (f *forest) set(id int32, x, y, z float64, all *squares, radius float64) {
	g, meanSquare := &f.groups[id], all.xx+all.yy+all.zz+all.unknown
	g.radius = radius*(1+0x1p-30) + (math.Abs(x)+math.Abs(y)+math.Abs(z))*0x1p-22 + 0x1p-400
	f.x[id], f.y[id], f.z[id] = x, y, z
	f.spread[id], f.oval[id] = math.Sqrt(meanSquare)*math.Sqrt(f.weight[id]), all.ovalOf(meanSquare, f.of.tree.Axes)
}

// squares is the mean of w·wᵀ over a group's senders, at w from its centroid. Of one part, only the trace is
// known, and a bound on how far from round it is.
type squares struct{ xx, xy, yy, xz, yz, zz, unknown, oval float64 }

func (s *squares) add(share, x, y, z float64) {
	s.xx, s.xy, s.yy = s.xx+share*x*x, s.xy+share*x*y, s.yy+share*y*y
	s.xz, s.yz, s.zz = s.xz+share*x*z, s.yz+share*y*z, s.zz+share*z*z
}

// ovalOf bounds the eigenvalues' distance from their mean, over the trace. That is largest for senders in a line.
func (s *squares) ovalOf(trace float64, axes int) float64 {
	most, per := 1-1/float64(axes), 1/trace
	if trace < 0x1p-900 {
		return most
	}
	xx, xy, yy, xz, yz, zz := s.xx*per, s.xy*per, s.yy*per, s.xz*per, s.yz*per, s.zz*per
	known := xx + yy + zz
	deviation := xx*xx + yy*yy + zz*zz - known*known/float64(axes) + 2*(xy*xy+xz*xz+yz*yz)
	return min(most, math.Sqrt(most*(deviation+0x1p-40))+s.oval*per)
}

// opened is what some groups come to when those above a radius are opened.
type opened struct {
	singles, groups  []simd.Run
	ungrouped, parts int     // the entries in those
	grouped          int     // the senders in the groups
	radius           float64 // the groups' largest
}

// open replaces o by some groups, as far opened as the limit asks.
func (o *opened) open(groups []group, ids []int32, limit float64) {
	*o = opened{singles: o.singles[:0], groups: o.groups[:0]}
	for _, id := range ids {
		o.add(groups, id, limit)
	}
}

// openFully replaces o by the senders of some groups, and reports whether they are at most so many. If not, o means nothing.
func (o *opened) openFully(groups []group, ids []int32, most int) bool {
	runs, total := o.singles[:0], 0
	for i := 0; i < len(ids) && total <= most; {
		first := groups[ids[i]].first
		end := first
		for ; i < len(ids) && groups[ids[i]].first == end; i++ {
			end += groups[ids[i]].count
		}
		runs, total = append(runs, simd.Run{First: int(first), Len: int(end - first)}), total+int(end-first)
	}
	*o = opened{singles: runs, groups: o.groups[:0], ungrouped: total}
	return total <= most
}

func (o *opened) add(groups []group, id int32, limit float64) {
	g := &groups[id]
	first, n, radius := id, int32(1), g.radius
	switch {
	case radius <= limit, g.parts == 0 && radius <= leafGrain*limit:
	case g.parts == 0:
		o.addSenders(g)
		return
	case g.widestPart <= limit:
		first, n, radius = g.firstPart, g.parts, g.widestPart
	default:
		for p := range g.parts {
			o.add(groups, g.firstPart+p, limit)
		}
		return
	}
	o.groups = addRun(o.groups, int(first), int(n))
	o.parts, o.grouped, o.radius = o.parts+int(n), o.grouped+int(g.count), bitwise.Max(o.radius, radius)
}

func (o *opened) addSenders(g *group) {
	o.singles, o.ungrouped = addRun(o.singles, int(g.first), int(g.count)), o.ungrouped+int(g.count)
}
