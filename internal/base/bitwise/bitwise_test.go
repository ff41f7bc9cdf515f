package bitwise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMaxAndMinAreTheBuiltInOnes(t *testing.T) {
	values := []float64{0, math.SmallestNonzeroFloat64, 0x1p-1022, 0.5, 1, 3, math.MaxFloat64, math.Inf(1)}
	for _, a := range append(values, -1, math.Inf(-1)) {
		for _, b := range values {
			if Max(a, b) != max(a, b) || Max(b, a) != max(a, b) || Min(a, b) != min(a, b) || Min(b, a) != min(a, b) {
				t.Errorf("%g and %g are in the wrong order", a, b)
			}
		}
	}
}

func TestCountBelowIsABinarySearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		values, limit := make([]int32, 1+rng.IntN(40)), rng.Int32N(52)
		for i := range values {
			values[i] = rng.Int32N(50)
		}
		slices.Sort(values)
		if want, _ := slices.BinarySearch(values, limit); int(CountBelow(values, limit)) != want {
			t.Fatalf("%d of %v are below %d, not %d", want, values, limit, CountBelow(values, limit))
		}
	}
}
