package fieldwalk

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/kernel/forest"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Rounding moves a point by less than forest.Misplacement times a bunch's size, and bunchStretch times its distance.
const bunchStretch = 5 * epsilon

// opener sums all of a round's senders at one place. It takes a group whole, by its moments, if its error is
// below a limit, and else opens it. A lower limit opens more, and keeps the work that is done.
// docs/proofs.md has the bounds, under "A sum at a point".
type opener struct {
	sifter
	args          simd.BunchArgs
	length, scale float64 // their unit, and its inverse

	at       spatial.Point
	in       inner   // the unit of gain is that at the weighted radius
	rounding float64 // bounds the relative error that no opening removes
	visited  []visit
	around   view // a frame around the place, in which float32 misplaces no opened sender
}

// visit is what a bunch has come to.
type visit struct {
	bunch              int32
	open               uint32  // lanes
	gain, bound, worst float64 // of the others; the last is the largest of their errors
}

func newOpener(s scanner) opener {
	o, b := opener{sifter: sifter{scanner: s}}, s.bounds
	// From the fourth on, each of Gegenbauer's terms is at most growth·t times the last. t is a group's radius over its distance.
	alpha, growth := b.Alpha, max(1, (b.Alpha+4)/5)
	t := 1 / (2 * growth)
	fourth := alpha * (alpha + 1) * (alpha + 2) * (alpha + 3) / 24
	magnitudes := alpha*(alpha+3)/2 + alpha*(alpha+2)*(alpha+7)/6*t // of the polynomial's terms, over t²
	for i, e := range [...]float64{
		alpha * forest.Misplacement * math.Pow(1-t, -alpha-1),
		alpha*epsilon + magnitudes*t*(64*epsilon+13*b.InverseError*b.InverseError),
		fourth, fourth * 2 * growth,
	} {
		o.args.Error[i] = float32(1.01 * e) // for the roundings of the error itself
	}
	o.args.Seam = [2]float32{float32(1.01 * alpha / 8), float32(1.01 * alpha / 8 * (math.Pow(1-t, -alpha-2) - 1) / t)}
	o.args.Apart, o.args.Law = float32(safety/t), simd.LawFor(alpha)
	return o
}

// begin turns to a place, and to some radii that it fits to float64.
func (o *opener) begin(at spatial.Point, in inner) {
	b, spot := o.bounds, kd.PointBox(at)
	o.at, o.in = at, o.fitted(in, math.Ldexp(1, -b.finestAt(&spot)))
	// A group's senders are at least half as far as its centroid. Images are rounded in float64.
	o.rounding = compounded(b.SharpError + b.Alpha*(2*bunchStretch+2*epsilon+0x1p-50*b.largest/max(o.in.plain, b.toImages(&spot))) + b.summing(siftSpan))
	o.visited, o.length = append(o.visited[:0], visit{worst: math.Inf(1)}), 0
	v := &o.around
	v.frame, v.cx, v.cy, v.cz = frame{origin: at, scale: 1 / o.in.weighted}, at[0], at[1], at[2]
	o.restart(v, o.round.loops)
	o.partAt(o.in.plain*v.scale, 1, 1)
}

// narrow opens the groups whose error is not below a limit, and those that reach within the inner radii. It returns
// the sum so far, the part of its bound that opening more would remove, and the largest error of one group.
func (o *opener) narrow(limit float64) (s sifted, reducible, worst float64) {
	bunches, inGroups := o.round.Bunches(o.bounds.Alpha, &o.bounds.period), 0.0
	for i := 0; i < len(o.visited); i++ {
		if !(o.visited[i].worst < limit) {
			o.visit(i, bunches, limit)
		}
		v := &o.visited[i]
		inGroups, reducible, worst = inGroups+v.gain, reducible+v.bound, bitwise.Max(worst, v.worst)
	}
	o.sumHeld()
	s = sifted{inner: o.in, nearby: o.nearby, others: len(o.round.Slots) - len(o.nearby), gain: inGroups + o.gain, length: o.in.weighted}
	if s.others > 0 {
		s.bound = reducible + (s.gain+reducible)*o.rounding + 8*float64(s.others)*simd.LeastGain
	}
	return s, reducible, worst
}

// visit sums a bunch, and opens those of its groups that are no longer taken whole.
func (o *opener) visit(i int, bunches *forest.Bunches, limit float64) {
	b, a, v := o.bounds, &o.args, &o.visited[i]
	bunch := &bunches.All[v.bunch]
	x, y, z := o.at[0], o.at[1], o.at[2]
	if b.shortest > 0 {
		x, y, z = b.nearestImage(x, bunch.Origin[0], 0), b.nearestImage(y, bunch.Origin[1], 1), b.nearestImage(z, bunch.Origin[2], 2)
	}
	x, y, z = x-bunch.Origin[0], y-bunch.Origin[1], z-bunch.Origin[2]
	farthest, unit := bunch.Size+math.Abs(x)+math.Abs(y)+math.Abs(z), 1.0
	length := bitwise.Max(o.in.weighted, 0x1p-30*farthest) // or its squares would leave float32
	if length != o.length {
		o.measureIn(length)
	}
	if length > o.in.weighted {
		unit = portable.PowRatio(o.in.weighted, length, b.Alpha) + 0x1p-200
		limit /= unit
	}
	a.Center[0], a.Center[1], a.Center[2] = float32(x*o.scale), float32(y*o.scale), float32(z*o.scale)
	a.Columns, a.Size, a.Limit = bunches.Columns(v.bunch), float32(bunch.Size*o.scale), float32(limit)
	b.Bunch(a)
	o.stats.VectorTerms += bunchTerms * simd.BunchLanes

	open := (1<<bunch.Count - 1) &^ uint32(a.Whole)
	fresh := open &^ v.open
	v.open, v.gain, v.bound, v.worst = open, unit*float64(a.Sums[0]), unit*float64(a.Sums[1]), -unit*float64(a.MinusWorst)
	for ; fresh != 0; fresh &= fresh - 1 {
		if lane := bits.TrailingZeros32(fresh); bunch.Below[lane] != 0 {
			o.visited = append(o.visited, visit{bunch: bunch.Below[lane], worst: math.Inf(1)})
		} else {
			o.openLeaf(o.round.RunOf(bunch.Groups[lane]), farthest*o.round.weakest < 0x1p60*o.in.weighted)
		}
	}
}

// measureIn gives the vector code a unit of length.
func (o *opener) measureIn(length float64) {
	a := &o.args
	o.length, o.scale = length, 1/length
	o.bounds.periodsAt(o.scale, &a.Period)
	for axis, period := range a.Period {
		a.Overhang[axis] = period * (-0.5 + 0x1p-21)
	}
	a.Plain, a.Weighted = float32(safety*o.in.plain*o.scale), float32(safety*o.in.weighted*o.scale)
}

// openLeaf has a group's senders summed one by one. They count as nearby unless their weighted squares fit float32.
func (o *opener) openLeaf(senders simd.Run, fit bool) {
	if fit {
		o.hold(senders)
		return
	}
	for id := range senders.Len {
		o.nearby = append(o.nearby, int32(senders.First+id))
	}
}
