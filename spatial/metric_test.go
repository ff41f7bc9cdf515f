package spatial

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Half of the lengths are within a rounding of a whole number of laps.
func TestRemainderIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 100_000 {
		period, laps := math.Exp2(1500*rng.Float64()-1070), math.Exp2(60*rng.Float64())
		if i%2 == 0 {
			laps = math.Ceil(laps)
		}
		if got, want := remainder(laps*period, period), math.Mod(laps*period, period); got != want {
			t.Fatalf("%g laps of %g leave %g, want %g", laps, period, got, want)
		}
	}
}
