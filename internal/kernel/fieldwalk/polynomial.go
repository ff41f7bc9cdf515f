package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
)

// polynomial is one in an offset v, of a shape that it keeps when its origin moves.
type polynomial struct {
	c, x, y, z             float64
	xx, xy, yy, xz, yz, zz float64
	hx, hy, hz             float64 // these multiply |v|² too
	kx, ky                 float64 // and these x², in the plane alone
	q                      float64 // this multiplies |v|⁴
}

func (p *polynomial) at(x, y, z float64) float64 {
	xx := x * x
	square := xx + y*y + z*z
	return p.c + x*(p.x+p.xx*x+p.xy*y+p.xz*z+p.hx*square+p.kx*xx) + y*(p.y+p.yy*y+p.yz*z+p.hy*square+p.ky*xx) +
		z*(p.z+p.zz*z+p.hz*square) + p.q*square*square
}

// movedInPlane makes p what another is around an offset.
func (p *polynomial) movedInPlane(from *polynomial, x, y float64) {
	square, hx, hy := x*x+y*y, from.hx+2*from.q*x, from.hy+2*from.q*y // these are halfway
	along, twist := hx*x+hy*y, from.kx*x+from.ky*y
	xx, yy := from.xx+along+twist, from.yy+along
	gx, gy := from.x+xx*x, from.y+yy*y+from.xy*x
	p.c = from.c + x*gx + y*gy - from.q*square*square
	p.x, p.y = gx+xx*x+from.xy*y+from.hx*square+from.kx*x*x, gy+yy*y+from.hy*square+from.ky*x*x
	p.xx, p.xy, p.yy = xx+2*(hx+from.kx)*x, from.xy+2*(hx*y+(hy+from.ky)*x), yy+2*hy*y
	p.hx, p.hy, p.kx, p.ky, p.q = 2*hx-from.hx, 2*hy-from.hy, from.kx, from.ky, from.q
}

// movedInSpace is movedInPlane for three axes.
func (p *polynomial) movedInSpace(from *polynomial, x, y, z float64) {
	square, hx, hy, hz := x*x+y*y+z*z, from.hx+2*from.q*x, from.hy+2*from.q*y, from.hz+2*from.q*z
	along := hx*x + hy*y + hz*z
	xx, yy, zz := from.xx+along, from.yy+along, from.zz+along
	gx, gy, gz := from.x+xx*x, from.y+yy*y+from.xy*x, from.z+zz*z+from.xz*x+from.yz*y
	p.c = from.c + x*gx + y*gy + z*gz - from.q*square*square
	p.x, p.y, p.z = gx+xx*x+from.xy*y+from.xz*z+from.hx*square, gy+yy*y+from.yz*z+from.hy*square, gz+zz*z+from.hz*square
	p.xx, p.yy, p.zz = xx+2*hx*x, yy+2*hy*y, zz+2*hz*z
	p.xy, p.xz, p.yz = from.xy+2*(hx*y+hy*x), from.xz+2*(hx*z+hz*x), from.yz+2*(hy*z+hz*y)
	p.hx, p.hy, p.hz, p.q = 2*hx-from.hx, 2*hy-from.hy, 2*hz-from.hz, from.q
}

// addRound adds multiples of 1, |v|² and |v|⁴.
func (p *polynomial) addRound(one, square, fourth float64, axes int) {
	if p.c, p.xx, p.yy, p.q = p.c+one, p.xx+square, p.yy+square, p.q+fourth; axes == 3 {
		p.zz += square
	}
}

// rescale multiplies p by k, and its unit of length by step.
func (p *polynomial) rescale(k, step float64) {
	k1 := k * step
	k2 := k1 * step
	k3 := k2 * step
	p.c, p.x, p.y, p.z = k*p.c, k1*p.x, k1*p.y, k1*p.z
	p.xx, p.xy, p.yy, p.xz, p.yz, p.zz = k2*p.xx, k2*p.xy, k2*p.yy, k2*p.xz, k2*p.yz, k2*p.zz
	p.hx, p.hy, p.hz, p.kx, p.ky, p.q = k3*p.hx, k3*p.hy, k3*p.hz, k3*p.kx, k3*p.ky, k3*step*p.q
}

// most bounds p within a radius.
func (p *polynomial) most(r float64) float64 {
	sum := func(a, b, c float64) float64 { return math.Abs(a) + math.Abs(b) + math.Abs(c) }
	cubic := sum(p.hx, p.hy, p.hz) + sum(p.kx, p.ky, r*p.q)
	return p.c + r*(sum(p.x, p.y, p.z)+r*(sum(p.xx, p.yy, p.zz)+sum(p.xy, p.xz, p.yz)+r*cubic))
}

// toFloat32 hands k times p to the vector code, whose offsets are in units of step.
func (p *polynomial) toFloat32(to *simd.Polynomial, k, step float64, axes int) {
	k1 := k * step
	k2 := k1 * step
	k3 := k2 * step
	to[0], to[1], to[2], to[3], to[4], to[5] = float32(k*p.c), float32(k1*p.x), float32(k1*p.y), float32(k2*p.xx), float32(k2*p.xy), float32(k2*p.yy)
	to[10], to[11], to[13] = float32(k3*p.hx), float32(k3*p.hy), float32(k3*step*p.q)
	if axes == 3 {
		to[6], to[7], to[8], to[9], to[12] = float32(k1*p.z), float32(k2*p.xz), float32(k2*p.yz), float32(k2*p.zz), float32(k3*p.hz)
	} else {
		to[14], to[15] = float32(k3*p.kx), float32(k3*p.ky)
	}
}
