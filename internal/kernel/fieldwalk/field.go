package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
)

// field is the folded senders' total gain around a center. Lengths are in a frame's units, and gains
// in units of the gain at the squared distance 2^unit. For every station of the node, at offset v,
//
//	|true gain − value(v)| ≤ error(v).
//
// docs/proofs.md derives both under "The field's bound".
type field struct {
	cx, cy, cz float64
	radius     float64 // no |v| is larger, rounding included
	unit       int     // an exponent, unlike rule.Arrivals.Unit

	c, x, y, z             float64 // value's coefficients
	xx, xy, yy, xz, yz, zz float64
	hx, hy, hz             float64 // these multiply |v|² too
	e, ex, ey, ez, e2, e4  float64 // error's coefficients; e2 multiplies |v|² and e4 |v|⁴
}

func (f *field) at(x, y, z float64) (value, bound float64) {
	square := x*x + y*y + z*z
	return f.c + x*(f.x+f.xx*x+f.xy*y+f.xz*z+f.hx*square) + y*(f.y+f.yy*y+f.yz*z+f.hy*square) + z*(f.z+f.zz*z+f.hz*square),
		f.e + x*f.ex + y*f.ey + z*f.ez + square*(f.e2+square*f.e4)
}

// inherit restates p about f's center, which is at the given offset in the plane. The value moves
// exactly, and the rounding in float64 is far below what add charges for float32.
func (f *field) inherit(p *field, x, y float64) {
	square, along := x*x+y*y, p.hx*x+p.hy*y
	gx, gy := p.x+p.xx*x+p.hx*square, p.y+p.yy*y+p.hy*square
	f.c = p.c + x*(gx+p.xy*y) + y*gy
	f.x, f.y = gx+(p.xx+2*along)*x+p.xy*y, gy+(p.yy+2*along)*y+p.xy*x
	f.xx, f.xy, f.yy = p.xx+along+2*p.hx*x, p.xy+2*(p.hx*y+p.hy*x), p.yy+along+2*p.hy*y
	f.hx, f.hy = p.hx, p.hy
	e2 := p.e2 + p.e4*p.radius*p.radius // the chord
	f.e, f.ex, f.ey, f.e2, f.e4 = p.e+x*p.ex+y*p.ey+e2*square, p.ex+2*e2*x, p.ey+2*e2*y, e2, 0
}

// inheritDepth completes inherit for a third axis.
func (f *field) inheritDepth(p *field, x, y, z float64) {
	gz := p.z + p.xz*x + p.yz*y + p.hz*(x*x+y*y)
	xz, yz, zz := p.xz+2*p.hz*x, p.yz+2*p.hz*y, p.zz+p.hx*x+p.hy*y
	f.c += z * (gz + z*(zz+z*p.hz))
	f.x, f.y, f.z = f.x+z*(xz+z*p.hx), f.y+z*(yz+z*p.hy), gz+z*(2*zz+3*z*p.hz)
	f.xx, f.yy, f.zz = f.xx+z*p.hz, f.yy+z*p.hz, zz+3*z*p.hz
	f.xz, f.yz, f.hz = xz+2*z*p.hx, yz+2*z*p.hy, p.hz
	f.e, f.ez = f.e+z*(p.ez+f.e2*z), p.ez+2*f.e2*z
}

// rescale multiplies the gains by k, and the unit of length by step. What underflows here is far below
// the slack that each reader of a field adds.
func (f *field) rescale(k, step float64) {
	k1 := k * step
	k2 := k1 * step
	f.hx, f.hy, f.hz = k2*step*f.hx, k2*step*f.hy, k2*step*f.hz
	f.c, f.x, f.y, f.z = k*f.c, k1*f.x, k1*f.y, k1*f.z
	f.xx, f.xy, f.yy, f.xz, f.yz, f.zz = k2*f.xx, k2*f.xy, k2*f.yy, k2*f.xz, k2*f.yz, k2*f.zz
	f.e, f.ex, f.ey, f.ez, f.e2, f.e4 = k*f.e, k1*f.ex, k1*f.ey, k1*f.ez, k2*f.e2, k2*step*step*f.e4
}

// folding describes one fold: of how many entries, and for how many senders at most. The far ones are
// at least keep from the center, and their senders within groupRadius of them.
type folding struct {
	*horizon
	groups               bool // the entries are groups
	keep, groupRadius    float64
	loud                 float64 // with weights, they are also at least this weighted distance from it
	seam                 float64 // on a torus, it turns SumSeam into a bound
	entries, mostSenders int
}

// outreach bounds how much nearer a sender is to a station than its entry to the center, rounding included,
// for a node of some radius.
func (o *folding) outreach(radius float64, b *bounds) float64 {
	return radius + o.groupRadius + b.finest/128
}

// add takes in one fold's sums. A sender from which the center is at s adds the Taylor polynomial
// of |v + s|^-α, and the part of the next term that needs few sums:
//
//	g − α·g·r²·(s·v) + α/2·g·r⁴·((α+2)·(s·v)² − |s|²·|v|²) − cubic·g·r⁴·|v|²·(s·v).
func (f *field) add(sums *[16]float32, b *bounds, o *folding) {
	alpha, gain := b.Alpha, float64(sums[simd.SumGain])
	xx, yy, zz := float64(sums[simd.SumXX]), float64(sums[simd.SumYY]), float64(sums[simd.SumZZ])
	mixed, trace := alpha*(alpha+2), alpha/2*(xx+yy+zz)
	f.c += gain
	f.x -= alpha * float64(sums[simd.SumX])
	f.y -= alpha * float64(sums[simd.SumY])
	f.xx += mixed/2*xx - trace
	f.yy += mixed/2*yy - trace
	f.xy += mixed * float64(sums[simd.SumXY])
	f.hx -= b.cubic * float64(sums[simd.SumCubeX])
	f.hy -= b.cubic * float64(sums[simd.SumCubeY])
	if b.axes == 3 {
		f.hz -= b.cubic * float64(sums[simd.SumCubeZ])
		f.z -= alpha * float64(sums[simd.SumZ])
		f.zz += mixed/2*zz - trace
		f.xz += mixed * float64(sums[simd.SumXZ])
		f.yz += mixed * float64(sums[simd.SumYZ])
	}

	// 80 roundings cover making a term, and evaluating the value and the error in float32. Two more cover a faint group's spread.
	inverse := 1 / o.keep
	rounding := b.summing(o.entries) + 82*epsilon + o.leverage*(b.misplacement*inverse+b.stretch)
	relative := compounded(b.GainError + 4*b.InverseError + rounding)
	f.e += compound*gain*(o.arithmetic[0]+o.growth*rounding) + o.growth*float64(o.mostSenders)*simd.LeastGain
	f.e2 += compound * gain * o.arithmetic[1] * inverse * inverse

	// The remainder is at most tail·|v|²·u·(a0 + a1·u) for u = |v| + groupRadius, and
	// |v|³ ≤ (c·|v|² + |v|⁴/c)/2 for any c. This c is the pivot's |v|.
	tail, a0, a1 := float64(sums[simd.SumTail])*(1+relative), o.tail[0], o.tail[1]*inverse
	cubic := tail * (a0/2 + a1*o.groupRadius)
	f.e2 += cubic*o.keep*o.pivot + tail*o.groupRadius*(a0+a1*o.groupRadius)
	f.e4 += cubic*inverse*o.perPivot + tail*a1

	if o.seam != 0 { // the true gain is larger by up to twice this
		seam := o.seam * float64(sums[simd.SumSeam]) * (1 + 2*relative) / 2
		f.c, f.e = f.c+seam, f.e+seam*(1+16*epsilon)
	}

	// A group's spread adds between −α/2 and α(α+1)/2 times this sum, and more to the remainder.
	if spread := float64(sums[simd.SumSpread]); spread != 0 {
		u := f.radius + o.groupRadius
		f.c += alpha * alpha / 4 * spread
		f.e += spread * (1 + 2*relative) * (mixed/4 + inverse*(u*(a0+a1*u)+b.cubic*(u+2*f.radius)))
	}
}

// rim is about the error at the edge of the node.
func (f *field) rim() float64 { return f.e + f.radius*f.radius*(f.e2+f.radius*f.radius*f.e4) }

// most bounds the true gain in the node.
func (f *field) most() float64 {
	r, sum := f.radius, func(a, b, c float64) float64 { return math.Abs(a) + math.Abs(b) + math.Abs(c) }
	return f.c + f.e + r*(sum(f.x+f.ex, f.y+f.ey, f.z+f.ez)+r*(sum(f.xx, f.yy, f.zz)+sum(f.xy, f.xz, f.yz)+f.e2+r*(sum(f.hx, f.hy, f.hz)+r*f.e4)))
}

// toFloat32 hands β times the field to the vector code, whose offsets are in units of step. The error first grows
// by slack, and the value afterwards by noise.
func (f *field) toFloat32(a *simd.NearArgs, b *bounds, step, noise, slack float64) {
	v, e, k := &a.Far, &a.Error, b.Beta
	k1 := k * step
	k2 := k1 * step
	v[0], v[1], v[2], v[3], v[4], v[5] = float32(k*f.c+noise), float32(k1*f.x), float32(k1*f.y), float32(k2*f.xx), float32(k2*f.xy), float32(k2*f.yy)
	e[0], e[1], e[2], e[3], e[4] = float32(k*(f.e+slack)+8*epsilon*noise), float32(k2*f.e2), float32(k2*step*step*f.e4), float32(k1*f.ex), float32(k1*f.ey)
	if e[0] > 0x1p100 { // a coefficient may have overflowed, as the error is at least 2^-18 of each
		e[0] = float32(math.Inf(1))
	}
	v[10], v[11] = float32(k2*step*f.hx), float32(k2*step*f.hy)
	if b.axes == 3 {
		v[12] = float32(k2 * step * f.hz)
		v[6], v[7], v[8], v[9], e[5] = float32(k1*f.z), float32(k2*f.xz), float32(k2*f.yz), float32(k2*f.zz), float32(k1*f.ez)
	}
}
