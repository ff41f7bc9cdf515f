package fieldwalk

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAMovedPolynomialHasTheSameValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 14))
	for trial := range 1000 {
		var p, moved polynomial
		var x, y, z, sx, sy, sz float64
		drawn := []*float64{&x, &y, &sx, &sy, &p.c, &p.x, &p.y, &p.xx, &p.xy, &p.yy, &p.hx, &p.hy, &p.q, &p.kx, &p.ky}
		if trial%2 == 0 {
			drawn = append(drawn[:len(drawn)-2], &z, &sz, &p.z, &p.xz, &p.yz, &p.zz, &p.hz)
		}
		for _, c := range drawn {
			*c = rng.NormFloat64()
		}
		if trial%2 == 0 {
			moved.movedInSpace(&p, sx, sy, sz)
		} else {
			moved.movedInPlane(&p, sx, sy)
		}
		want := p.at(x, y, z)
		if got := moved.at(x-sx, y-sy, z-sz); !(math.Abs(got-want) < 1e-9) {
			t.Fatalf("%+v is %g, and has become %g", p, want, got)
		}
		if most := p.most(math.Sqrt(x*x + y*y + z*z)); !(want <= most) {
			t.Fatalf("%+v is %g, and not at most %g", p, want, most)
		}
	}
}
