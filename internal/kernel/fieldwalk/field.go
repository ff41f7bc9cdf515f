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
	q                      float64 // this multiplies |v|⁴, and is from 0 to e4
	e, ex, ey, ez, e2, e4  float64 // error's coefficients; e2 multiplies |v|² and e4 |v|⁴
}

func (f *field) at(x, y, z float64) (value, bound float64) {
	square := x*x + y*y + z*z
	return f.c + x*(f.x+f.xx*x+f.xy*y+f.xz*z+f.hx*square) + y*(f.y+f.yy*y+f.yz*z+f.hy*square) + z*(f.z+f.zz*z+f.hz*square) + f.q*square*square,
		f.e + x*f.ex + y*f.ey + z*f.ez + square*(f.e2+square*f.e4)
}

// inherit restates p about f's center, which is at the given offset in the plane. Once the chord radius²·|v|² stands
// for |v|⁴, both polynomials move exactly. The rounding in float64 is far below what add charges for float32.
func (f *field) inherit(p *field, x, y float64) {
	chord := p.radius * p.radius
	square, along, xx, yy := x*x+y*y, p.hx*x+p.hy*y, p.xx+p.q*chord, p.yy+p.q*chord
	gx, gy := p.x+xx*x+p.hx*square, p.y+yy*y+p.hy*square
	f.c = p.c + x*(gx+p.xy*y) + y*gy
	f.x, f.y = gx+(xx+2*along)*x+p.xy*y, gy+(yy+2*along)*y+p.xy*x
	f.xx, f.xy, f.yy = xx+along+2*p.hx*x, p.xy+2*(p.hx*y+p.hy*x), yy+along+2*p.hy*y
	f.hx, f.hy, f.q = p.hx, p.hy, 0
	e2 := p.e2 + p.e4*chord
	f.e, f.ex, f.ey, f.e2, f.e4 = p.e+x*p.ex+y*p.ey+e2*square, p.ex+2*e2*x, p.ey+2*e2*y, e2, 0
}

// inheritDepth completes inherit for a third axis.
func (f *field) inheritDepth(p *field, x, y, z float64) {
	gz := p.z + p.xz*x + p.yz*y + p.hz*(x*x+y*y)
	xz, yz, zz := p.xz+2*p.hz*x, p.yz+2*p.hz*y, p.zz+p.q*p.radius*p.radius+p.hx*x+p.hy*y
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
	f.hx, f.hy, f.hz, f.q = k2*step*f.hx, k2*step*f.hy, k2*step*f.hz, k2*step*step*f.q
	f.c, f.x, f.y, f.z = k*f.c, k1*f.x, k1*f.y, k1*f.z
	f.xx, f.xy, f.yy, f.xz, f.yz, f.zz = k2*f.xx, k2*f.xy, k2*f.yy, k2*f.xz, k2*f.yz, k2*f.zz
	f.e, f.ex, f.ey, f.ez, f.e2, f.e4 = k*f.e, k1*f.ex, k1*f.ey, k1*f.ez, k2*f.e2, k2*step*step*f.e4
}

// folding describes one fold: of how many entries, and for how many senders at most. The far ones are
// at least keep from the center, and their senders within groupRadius of them.
type folding struct {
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

// add takes in one fold's sums, and returns about the least gain of its senders in the node. A sender from which
// the center is at s adds the Taylor polynomial of |v + s|^-α, the part of the next term that needs few sums, and
// the middle of what remains:
//
//	g − α·g·r²·(s·v) + α/2·g·r⁴·((α+2)·(s·v)² − |s|²·|v|²) − cubic·g·r⁴·|v|²·(s·v) + lean·g·r⁴·|v|⁴.
func (f *field) add(sums *[16]float32, b *bounds, o *folding) (least float64) {
	inverse := 1 / o.keep
	x := b.expansions.upTo((f.radius + o.groupRadius) * inverse)
	alpha, gain, fourths := b.Alpha, float64(sums[simd.SumGain]), float64(sums[simd.SumTail])
	xx, yy, zz := float64(sums[simd.SumXX]), float64(sums[simd.SumYY]), float64(sums[simd.SumZZ])
	mixed, squares := alpha*(alpha+2), xx+yy+zz

	e := b.errorsOf(x, inverse, o.entries, o.mostSenders)
	f.e += gain*e.perGain + e.floor
	f.e2 += squares * e.square
	f.e4 += fourths * e.fourth
	f.q += fourths * e.lean

	round := -alpha / 2 * squares // multiplies |v|²
	if spread := float64(sums[simd.SumSpread]); spread != 0 {
		// A group's spread adds between −α/2 and α(α+1)/2 times its sum, and more to the cubic term and the remainder.
		at, wide, slope := pivot*f.radius, 3*o.groupRadius*o.groupRadius*inverse*inverse, 8*inverse*inverse
		most, cubic := spread*(2*e.more-1), b.cubic*inverse
		f.c, round = f.c+spread*(alpha*alpha/4+wide*x.lean), round+spread*slope*x.lean
		f.e += most*(mixed/4+cubic*(1.5*at+o.groupRadius)) + spread*(e.square+wide*e.fourth)
		f.e2 += most*cubic*1.5/at + spread*slope*e.fourth
	}
	if o.seam != 0 { // the true gain is larger by up to twice this
		seam := o.seam * float64(sums[simd.SumSeam]) * (e.more - 0.5)
		f.c, f.e = f.c+seam, f.e+seam*(1+16*epsilon)
	}

	f.c += gain
	f.x -= alpha * float64(sums[simd.SumX])
	f.y -= alpha * float64(sums[simd.SumY])
	f.xx += mixed/2*xx + round
	f.yy += mixed/2*yy + round
	f.xy += mixed * float64(sums[simd.SumXY])
	f.hx -= b.cubic * float64(sums[simd.SumCubeX])
	f.hy -= b.cubic * float64(sums[simd.SumCubeY])
	if b.axes == 3 {
		f.hz -= b.cubic * float64(sums[simd.SumCubeZ])
		f.z -= alpha * float64(sums[simd.SumZ])
		f.zz += mixed/2*zz + round
		f.xz += mixed * float64(sums[simd.SumXZ])
		f.yz += mixed * float64(sums[simd.SumYZ])
	}
	return gain * x.decline
}

// rim is about the error at the edge of the node.
func (f *field) rim() float64 { return f.e + f.radius*f.radius*(f.e2+f.radius*f.radius*f.e4) }

// most bounds the true gain in the node.
func (f *field) most() float64 {
	r, sum := f.radius, func(a, b, c float64) float64 { return math.Abs(a) + math.Abs(b) + math.Abs(c) }
	return f.c + f.e + r*(sum(f.x+f.ex, f.y+f.ey, f.z+f.ez)+r*(sum(f.xx, f.yy, f.zz)+sum(f.xy, f.xz, f.yz)+f.e2+r*(sum(f.hx, f.hy, f.hz)+r*(f.q+f.e4))))
}

// toFloat32 hands β times the field to the vector code, whose offsets are in units of step.
func (f *field) toFloat32(to *simd.Polynomials, b *bounds, step float64) {
	v, e, k := &to.Far, &to.Error, b.Beta
	k1 := k * step
	k2 := k1 * step
	v[0], v[1], v[2], v[3], v[4], v[5] = float32(k*f.c), float32(k1*f.x), float32(k1*f.y), float32(k2*f.xx), float32(k2*f.xy), float32(k2*f.yy)
	e[0], e[1], e[2], e[3], e[4] = float32(k*f.e), float32(k2*f.e2), float32(k2*step*step*f.e4), float32(k1*f.ex), float32(k1*f.ey)
	v[10], v[11], v[13] = float32(k2*step*f.hx), float32(k2*step*f.hy), float32(k2*step*step*f.q)
	if b.axes == 3 {
		v[12] = float32(k2 * step * f.hz)
		v[6], v[7], v[8], v[9], e[5] = float32(k1*f.z), float32(k2*f.xz), float32(k2*f.yz), float32(k2*f.zz), float32(k1*f.ez)
	}
}
