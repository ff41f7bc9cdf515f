package fit

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestTheBestMixIsThatOfTheBestSubset(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		target := make([]float64, 3+r.IntN(10))
		for i := range target {
			target[i] = 10 + 5*r.NormFloat64()
		}
		candidates := make([]*candidate, 1+r.IntN(8))
		gram, right := mat.NewSymDense(len(candidates), nil), make([]float64, len(candidates))
		for j := range candidates {
			v := make([]float64, len(target))
			for i := range v {
				v[i] = r.Float64()
			}
			floats.Scale(1/floats.Norm(v, 2), v)
			candidates[j], right[j] = &candidate{vector: v}, floats.Dot(v, target)
			for i, c := range candidates[:j+1] {
				gram.SetSym(i, j, floats.Dot(v, c.vector))
			}
		}
		want := floats.Dot(target, target) - floats.Dot(nonNegative(gram, right), right)
		if got := bestMix(candidates, target); math.Abs(got.misfit-want) > 1e-5 || floats.Min(append(got.amounts, 0)) < 0 {
			t.Fatalf("misfit %v with amounts %v, want %v", got.misfit, got.amounts, want)
		}
	}
}
