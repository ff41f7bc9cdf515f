package rule

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/spatial"
)

// Under fading, that holds for the least draw too, however many senders are there.
func TestNobodyIsHeardFromBeyondTheReach(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 9))
	for range 500 {
		law, power := Law{Alpha: scene.LogUniform(rng, 0.2, 20), Beta: 1, Metric: spatial.Euclidean{}, Fading: rng.IntN(2) == 0}, scene.LogUniform(rng, 1e-3, 1e3)
		heardAt := func(distance float64, senders int) bool {
			a := Arrivals{Law: law, At: slices.Repeat([]spatial.Point{{distance}}, senders), Powers: slices.Repeat([]float64{power}, senders)}
			a.Measure(spatial.Point{})
			return a.Heard(LeastDraw) >= 0
		}
		if senders := 1 + rng.IntN(4); heardAt(law.Reach(power), senders) {
			t.Fatalf("%+v: one of %d senders of the power %g is heard at the reach", law, senders, power)
		}
		if !heardAt(law.Reach(0.9*power), 1) {
			t.Fatalf("%+v: the reach of the power %g is needlessly long", law, power)
		}
	}
}

func TestFalloffIsWithinItsRounding(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	for _, alpha := range []float64{1e-9, 0.5, 1, 2, 2.5, 3, 4, 7.3, steepestTabled, 17, 300} {
		f := NewFalloff(alpha)
		for range 20_000 {
			d := math.Exp2(rng.NormFloat64() * []float64{1, 300}[rng.IntN(2)] / max(1, alpha))
			if got, want := f.At(d), math.Pow(d, -alpha); want > 1e-300 && want < 1e300 && !(math.Abs(got/want-1) < (2*alpha+2200)*0x1p-52) {
				t.Fatalf("%g^-%g is %g, want %g", d, alpha, got, want)
			}
		}
		if f.At(0) != math.Inf(1) || f.At(math.Inf(1)) != 0 {
			t.Errorf("α = %g is wrong at an end", alpha)
		}
	}
}
