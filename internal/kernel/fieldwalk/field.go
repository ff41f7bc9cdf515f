package fieldwalk

import "github.com/sinrsim/sinrsim/internal/simd"

// field is the folded senders' total gain around a center. Lengths are in a frame's units, and gains
// in units of the gain at the squared distance 2^unit. For every station of the node, at offset v,
//
//	|true gain − value(v)| ≤ bound(v).
//
// docs/proofs.md derives both under "The field's bound".
type field struct {
	cx, cy, cz   float64
	radius       float64 // no |v| is larger, rounding included
	unit         int     // an exponent, unlike rule.Arrivals.Unit
	value, bound polynomial
}

func (f *field) at(x, y, z float64) (value, bound float64) {
	return f.value.at(x, y, z), f.bound.at(x, y, z)
}

// inherit restates a parent's field about f's center. The rounding in float64 is far below what add charges for float32.
func (f *field) inherit(parent *field, scale float64, axes int) {
	x, y := (f.cx-parent.cx)*scale, (f.cy-parent.cy)*scale
	if f.unit = parent.unit; axes == 2 {
		f.value.movedInPlane(&parent.value, x, y)
		f.bound.movedInPlane(&parent.bound, x, y)
	} else {
		z := (f.cz - parent.cz) * scale
		f.value.movedInSpace(&parent.value, x, y, z)
		f.bound.movedInSpace(&parent.bound, x, y, z)
	}
}

// rescale multiplies the gains by k, and the unit of length by step. What underflows here is far below
// the slack that each reader of a field adds.
func (f *field) rescale(k, step float64) {
	f.value.rescale(k, step)
	f.bound.rescale(k, step)
}

// folding describes one fold: of how many entries, and for how many senders at most. The far ones are
// at least keep from the center, and their senders within groupRadius of them.
type folding struct {
	groups               bool // the entries are groups
	keep, groupRadius    float64
	loud                 float64 // with weights, they are also at least this weighted distance from it
	seam, sides          float64 // on a torus, they turn SumSeam and SumSides into a bound
	entries, mostSenders int
}

// outreach bounds how much nearer a sender is to a station than its entry to the center, rounding included,
// for a node of some radius.
func (o *folding) outreach(radius float64, b *bounds) float64 {
	return radius + o.groupRadius + b.finest/128
}

// add takes in one fold's sums, and returns about the least gain of its senders in the node. A sender from which
// the center is at s adds the Taylor polynomial of |v + s|^-α up to the cubic term, and the middle of what remains:
//
//	g − α·g·r²·(s·v) + α/2·g·r⁴·((α+2)·(s·v)² − |s|²·|v|²) + g·t³·(cubic·cos θ + twist·cos 3θ) + g·r⁴·lean(|v|).
//
// In space, the twist would need too many sums, and is part of what remains.
func (f *field) add(sums *simd.Sums, b *bounds, o *folding) (least float64) {
	v, inverse, span := &f.value, 1/o.keep, f.radius+o.groupRadius
	x := b.expansions.upTo(span * inverse)
	e := b.errorsOf(x, inverse, o.entries, o.mostSenders)
	alpha, gain, fourths := b.Alpha, float64(sums[simd.SumGain]), float64(sums[simd.SumTail])
	xx, yy, zz := float64(sums[simd.SumXX]), float64(sums[simd.SumYY]), float64(sums[simd.SumZZ])
	mixed, squares := alpha*(alpha+2), xx+yy+zz

	// The terms that have no direction, by the power of |v|².
	spanned := fourths * span * span
	value := [3]float64{gain + spanned*span*span*x.lean[0], spanned*x.lean[1] - alpha/2*squares, fourths * x.lean[2]}
	bound := [3]float64{gain*e.perGain + e.floor + spanned*span*span*e.tail[0], spanned*e.tail[1] + squares*e.square, fourths * e.tail[2]}
	if spread := float64(sums[simd.SumSpread]); spread != 0 {
		// The groups' senders are about their centroids. What is round in their spread is added, and the rest bounded.
		oval, perAxis, width := float64(sums[simd.SumOval]), 1/float64(b.axes), o.groupRadius*inverse
		wide, slope := 3*spread*width*width, 4*(spread*(1+perAxis)+oval)*inverse*inverse
		at, linear := pivot*f.radius, e.more*oval*(2*b.cubic+6*b.twist)*inverse
		rounding := 2 * (e.more - 1) * (mixed + 2*b.tilt())
		value[0] += spread*(mixed*perAxis-alpha)/2 + wide*x.lean[2]
		value[1] += slope * x.lean[2]
		bound[0] += e.more*(oval*mixed/2+spread*(b.cubic+b.twist)*width) + linear*at/2 + spread*(e.square+rounding) + wide*e.tail[2]
		bound[1] += linear/at/2 + slope*e.tail[2]
	}
	if o.seam != 0 { // the true gain is larger by up to twice this
		seam := o.seamOf(sums) * (e.more - 0.5)
		value[0], bound[0] = value[0]+seam, bound[0]+seam*(1+16*epsilon)
	}
	v.addRound(value[0], value[1], value[2], b.axes)
	f.bound.addRound(bound[0], bound[1], bound[2], b.axes)

	v.x -= alpha * float64(sums[simd.SumX])
	v.y -= alpha * float64(sums[simd.SumY])
	v.xx += mixed / 2 * xx
	v.yy += mixed / 2 * yy
	v.xy += mixed * float64(sums[simd.SumXY])
	hx, hy := float64(sums[simd.SumCubeX]), float64(sums[simd.SumCubeY])
	v.hx -= b.cubic * hx
	v.hy -= b.cubic * hy
	if b.axes == 2 { // these multiply x³ − 3·x·y² and 3·x²·y − y³
		kx, ky := b.twist*(3*hx-4*float64(sums[simd.SumTwistX])), b.twist*(hy-4*float64(sums[simd.SumTwistY]))
		v.hx, v.hy, v.kx, v.ky = v.hx-3*kx, v.hy-ky, v.kx+4*kx, v.ky+4*ky
	} else {
		v.hz -= b.cubic * float64(sums[simd.SumCubeZ])
		v.z -= alpha * float64(sums[simd.SumZ])
		v.zz += mixed / 2 * zz
		v.xz += mixed * float64(sums[simd.SumXZ])
		v.yz += mixed * float64(sums[simd.SumYZ])
	}
	return gain * x.decline
}

// rim is about the error at the edge of the node.
func (f *field) rim() float64 { return f.bound.at(f.radius, 0, 0) }

// most bounds the true gain in the node.
func (f *field) most() float64 { return f.value.most(f.radius) + f.bound.most(f.radius) }

// toFloat32 hands β times the field to the vector code, whose offsets are in units of step.
func (f *field) toFloat32(to *simd.Polynomials, b *bounds, step float64) {
	f.value.toFloat32(&to.Far, b.Beta, step, b.axes)
	f.bound.toFloat32(&to.Error, b.Beta, step, b.axes)
}
