package portable

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCloseToPackageMath(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		x, y, small := math.Exp2(120*rng.Float64()-60), 8*rng.Float64(), math.Exp2(-60*rng.Float64())
		for name, c := range map[string][3]float64{
			"Log":   {Log(x), math.Log(x), 4},
			"Log1p": {Log1p(-small), math.Log1p(-small), 4},
			"Exp2":  {Exp2(y - 4), math.Exp2(y - 4), 4},
			"Pow":   {Pow(x, y), math.Pow(x, y), 4 + y + math.Abs(y*math.Log2(x))},
		} {
			if got, want, ulps := c[0], c[1], c[2]; !(math.Abs(got/want-1) <= ulps*0x1p-51) {
				t.Fatalf("%s with x = %v, y = %v, small = %v: got %v, want %v", name, x, y, small, got, want)
			}
		}
	}
}

func TestPowersOfTwoAreExact(t *testing.T) {
	for e := -1074; e <= 1023; e++ {
		if x := math.Ldexp(1, e); Log2(x) != float64(e) || Exp2(float64(e)) != x {
			t.Fatalf("2^%d: Log2 is %v and Exp2 %v", e, Log2(x), Exp2(float64(e)))
		}
	}
}

func TestPowRatioOutlastsItsQuotient(t *testing.T) {
	infinity := math.Inf(1)
	for _, c := range []struct{ a, b, y, want float64 }{
		{1, 4, 3, 1. / 64}, {1, 4, 0.5, 0.5}, {0, 1, 0.01, 0}, {1, infinity, 0.01, 0}, {1, 0, 0.01, infinity},
		{0x1p-1000, 0x1p600, 1. / 64, 0x1p-25},
		{0x1p600, 0x1p-1000, 1. / 64, 0x1p25},
		{3 * 0x1p-1074, 4, 0.5, math.Sqrt(3) * 0x1p-538}, // the quotient would round to 2^-1074
	} {
		if got := PowRatio(c.a, c.b, c.y); got != c.want && !(math.Abs(got/c.want-1) < 1e-12) {
			t.Errorf("(%g/%g)^%g is %g, want %g", c.a, c.b, c.y, got, c.want)
		}
	}
}
