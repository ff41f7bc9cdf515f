package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// basis is an orthonormal basis of some regressors, over points that each have a weight. It is
// kept, where a regression routine would solve once, because much is regressed on the same columns.
type basis struct {
	weight  []float64
	vectors [][]float64
}

// newBasis spans the constant and the regressors.
func newBasis(weight []float64, regressors [][]float64) basis {
	return basis{weight: weight}.with(ones(len(weight))).with(regressors...)
}

func ones(count int) []float64 { return slices.Repeat([]float64{1}, count) }

func (b basis) dot(x, y []float64) (sum float64) {
	for i, weight := range b.weight {
		sum += weight * x[i] * y[i]
	}
	return sum
}

// with adds those of the regressors that the basis does not span yet.
func (b basis) with(regressors ...[]float64) basis {
	for _, x := range regressors {
		if rest := b.beyond(x); rest != nil {
			floats.Scale(1/math.Sqrt(b.dot(rest, rest)), rest)
			b.vectors = append(slices.Clip(b.vectors), rest)
		}
	}
	return b
}

func (b basis) residual(x []float64) []float64 {
	rest := slices.Clone(x)
	for _, q := range b.vectors {
		floats.AddScaled(rest, -b.dot(q, rest), q)
	}
	return rest
}

// beyond is residual, or nil if that is mere rounding.
func (b basis) beyond(x []float64) []float64 {
	if rest := b.residual(x); b.dot(rest, rest) > 1e-14*b.dot(x, x) {
		return rest
	}
	return nil
}

// slopeWeights returns the vector whose dot with any values is their slope along x, with the basis held still.
func (b basis) slopeWeights(x []float64) []float64 {
	weights := b.residual(x)
	floats.Scale(1/b.dot(weights, weights), weights)
	return weights
}

// mapped returns f of each value.
func mapped(values []float64, f func(float64) float64) []float64 {
	results := make([]float64, len(values))
	for i, x := range values {
		results[i] = f(x)
	}
	return results
}

func product(x, y []float64) []float64  { return floats.MulTo(make([]float64, len(x)), x, y) }
func quotient(x, y []float64) []float64 { return floats.DivTo(make([]float64, len(x)), x, y) }
