package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
)

// field is the folded senders' total gain around a center. Lengths are in units of 2^unit, and
// gains in units of (2^unit)^-α. For every station of the node, at offset v,
//
//	|true gain − value(v)| ≤ error(v).
type field struct {
	cx, cy, cz float64
	unit       int

	c, x, y, z             float64 // value's coefficients
	xx, xy, yy, xz, yz, zz float64
	e, ex, ey, ez, evv     float64 // error's coefficients; evv multiplies |v|²
}

// at evaluates the field at a position.
func (f *field) at(x, y, z float64) (value, bound float64) {
	scale := twoTo(-f.unit)
	return f.atOffset((x-f.cx)*scale, (y-f.cy)*scale, (z-f.cz)*scale)
}

func (f *field) atOffset(x, y, z float64) (value, bound float64) {
	return f.c + x*(f.x+f.xx*x+f.xy*y+f.xz*z) + y*(f.y+f.yy*y+f.yz*z) + z*(f.z+f.zz*z),
		f.e + x*(f.ex+f.evv*x) + y*(f.ey+f.evv*y) + z*(f.ez+f.evv*z)
}

// inherit restates p about f's center and in f's unit. Quadratics move exactly, and the rounding in
// float64 is far below what add charges for float32.
func (f *field) inherit(p *field, b *bounds) {
	scale := twoTo(-p.unit)
	x, y, z := (f.cx-p.cx)*scale, (f.cy-p.cy)*scale, (f.cz-p.cz)*scale
	step := twoTo(f.unit) * scale
	k0 := b.power(f.unit - p.unit)
	k1 := k0 * step
	k2 := k1 * step
	value, bound := p.atOffset(x, y, z)
	f.c, f.e = k0*value, k0*bound
	f.x = k1 * (p.x + 2*p.xx*x + p.xy*y + p.xz*z)
	f.y = k1 * (p.y + 2*p.yy*y + p.xy*x + p.yz*z)
	f.z = k1 * (p.z + 2*p.zz*z + p.xz*x + p.yz*y)
	f.xx, f.xy, f.yy, f.xz, f.yz, f.zz = k2*p.xx, k2*p.xy, k2*p.yy, k2*p.xz, k2*p.yz, k2*p.zz
	f.ex, f.ey, f.ez, f.evv = k1*(p.ex+2*p.evv*x), k1*(p.ey+2*p.evv*y), k1*(p.ez+2*p.evv*z), k2*p.evv
}

// add takes in one fold's sums, each of whose terms has the given relative error. The node's radius
// is in f's unit. A sender at offset s adds the Taylor polynomial of |v − s|^-α,
//
//	g + α·g·r²·(s·v) + α/2·g·r⁴·((α+2)·(s·v)² − |s|²·|v|²),
//
// whose remainder is at most |v|³·SumTail, and |v|³ ≤ radius·|v|².
func (f *field) add(sums *[12]float32, alpha, growth, radius, relative float64, folded int) {
	gain := float64(sums[simd.SumGain])
	xx, yy, zz := float64(sums[simd.SumXX]), float64(sums[simd.SumYY]), float64(sums[simd.SumZZ])
	mixed := alpha * (alpha + 2)
	trace := alpha / 2 * (xx + yy + zz)
	f.c += gain
	f.x += alpha * float64(sums[simd.SumX])
	f.y += alpha * float64(sums[simd.SumY])
	f.z += alpha * float64(sums[simd.SumZ])
	f.xx += mixed/2*xx - trace
	f.yy += mixed/2*yy - trace
	f.zz += mixed/2*zz - trace
	f.xy += mixed * float64(sums[simd.SumXY])
	f.xz += mixed * float64(sums[simd.SumXZ])
	f.yz += mixed * float64(sums[simd.SumYZ])
	f.evv += float64(sums[simd.SumTail]) * radius * (1 + relative)
	f.e += growth * (gain*relative + float64(folded)/simd.GainLimit)
}

// narrow hands the field to the vector code, for offsets below 2 on each axis. The error grows by
// slack, and by 16 roundings of every term, which covers the offsets' and the evaluation's.
func (f *field) narrow(a *simd.NearArgs, slack float64) {
	abs := math.Abs
	linear := abs(f.x) + abs(f.y) + abs(f.z) + abs(f.ex) + abs(f.ey) + abs(f.ez)
	square := abs(f.xx) + abs(f.xy) + abs(f.yy) + abs(f.xz) + abs(f.yz) + abs(f.zz) + f.evv
	slack += 16 * epsilon * (abs(f.c) + f.e + 2*linear + 4*square)
	v, e := &a.Far, &a.Error
	v[0], v[1], v[2], v[3], v[4], v[5] = float32(f.c), float32(f.x), float32(f.y), float32(f.xx), float32(f.xy), float32(f.yy)
	v[6], v[7], v[8], v[9] = float32(f.z), float32(f.xz), float32(f.yz), float32(f.zz)
	e[0], e[1], e[2], e[3], e[4] = float32(f.e+slack), float32(f.evv), float32(f.ex), float32(f.ey), float32(f.ez)
}
