package forest

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

var evenShares = slices.Repeat([]float64{1}, remoteSenders)

// measure finds a group's centroid and extent from its senders.
func (f *grouping) measure(id int32) {
	g, s := &f.groups[id], f.of
	xs, ys, zs := s.X[g.first:][:g.count], s.Y[g.first:][:g.count], s.Z[g.first:][:g.count]
	if s.round.Powers == nil && s.tree.Axes == 2 {
		f.measurePlanar(id, xs, ys)
		return
	}
	shares, weakness := evenShares[:len(xs)], 1.0
	if s.round.Powers != nil {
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
func (f *grouping) measurePlanar(id int32, xs, ys []float64) {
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

// measureRemote is measure in one pass, where that is possible. It takes the radius from the group's node.
func (f *grouping) measureRemote(id int32, node *kd.Node) {
	g, s := &f.groups[id], f.of
	if s.round.Powers != nil || s.tree.Axes == 3 || node.Radius < 0x1p-400 {
		f.measure(id)
		return
	}
	xs, ys := s.X[g.first:][:g.count], s.Y[g.first:][:g.count]
	x0, y0, share := xs[0], ys[0], 1/float64(len(xs))
	var x, y, xx, yy float64
	for i, at := range ys[:len(xs)] {
		dx, dy := xs[i]-x0, at-y0
		x, y, xx, yy = x+dx, y+dy, xx+dx*dx, yy+dy*dy
	}
	// The squares are from one of the senders, so the subtraction loses at most nine bits.
	x, y = x*share, y*share
	meanSquare := max(0, (xx+yy)*share-x*x-y*y)
	cx, cy, _ := node.Center()
	x, y, f.weakness[id], f.weight[id] = x0+x, y0+y, 1, float64(len(xs))
	f.set(id, x, y, 0, &squares{unknown: meanSquare, oval: meanSquare / 2}, node.Radius+math.Sqrt((x-cx)*(x-cx)+(y-cy)*(y-cy)))
}

// join finds a group's centroid and extent from those of its parts.
func (f *grouping) join(id int32) {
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
func (f *grouping) set(id int32, x, y, z float64, all *squares, radius float64) {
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
	if trace < 0x1p-900 || s.oval >= most*trace {
		return most
	}
	xx, xy, yy, xz, yz, zz := s.xx*per, s.xy*per, s.yy*per, s.xz*per, s.yz*per, s.zz*per
	known := xx + yy + zz
	deviation := xx*xx + yy*yy + zz*zz - known*known/float64(axes) + 2*(xy*xy+xz*xz+yz*yz)
	return min(most, math.Sqrt(most*(deviation+0x1p-40))+s.oval*per)
}
