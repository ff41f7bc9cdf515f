package fit

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// maxRedrawn is the most rows that the bootstrap draws one by one.
const maxRedrawn = 20_000

// bootstrap returns percentile intervals from refitting to rows drawn with replacement.
func (m *model) bootstrap(y []float64, resamples int, seed uint64) []Interval {
	random := rand.New(rand.NewPCG(seed, 0))
	if len(y) > maxRedrawn {
		return m.percentiles(resamples, m.perturbed(random))
	}
	return m.percentiles(resamples, m.redrawn(y, random))
}

func (m *model) percentiles(resamples int, refit func() []float64) []Interval {
	draws := make([][]float64, len(m.law))
	for range resamples {
		for j, c := range refit() {
			draws[j] = append(draws[j], c)
		}
	}
	intervals := make([]Interval, len(draws))
	for j, d := range draws {
		slices.Sort(d)
		intervals[j] = Interval{m.coefficients[j], stat.Quantile((1-confidence)/2, stat.Empirical, d, nil), stat.Quantile((1+confidence)/2, stat.Empirical, d, nil)}
	}
	return intervals
}

func (m *model) redrawn(y []float64, random *rand.Rand) func() []float64 {
	count, mean := make([]float64, m.size()), make([]float64, m.size())
	return func() []float64 {
		clear(count)
		clear(mean)
		for range y {
			row := random.IntN(len(y))
			count[m.of[row]]++
			mean[m.of[row]] += y[row]
		}
		for i := range mean {
			mean[i] /= max(count[i], 1)
		}
		return m.solve(count, mean, m.coefficients)
	}
}

// perturbed is the limit of redrawn for many rows. Redrawing them adds a normal vector to the
// loss's gradient, and the refit is then one step of Newton's method.
func (m *model) perturbed(random *rand.Rand) func() []float64 {
	k, fitted := len(m.law), m.fitted
	curvature, covariance, center := mat.NewSymDense(k, nil), mat.NewSymDense(k, nil), make([]float64, k)
	// In units that give the terms like sizes.
	units := m.start()
	for a := range k {
		for b := range a + 1 {
			bend, spread, right := 0.0, 0.0, 0.0
			for i, count := range m.count {
				ratio, ta, tb := m.mean[i]/fitted[i], units[a]*m.terms[a][i]/fitted[i], units[b]*m.terms[b][i]/fitted[i]
				bend += ta * tb * count * (2*ratio - 1)
				spread += ta * tb * (count*(ratio-1)*(ratio-1) + m.squares[i]*ratio*ratio)
				right += ta * count * (3*ratio - 2)
			}
			curvature.SetSym(a, b, bend)
			covariance.SetSym(a, b, spread)
			center[a] = right // the curvature times the coefficients, less the gradient
		}
	}
	var eigen mat.EigenSym
	var directions mat.Dense
	eigen.Factorize(covariance, true)
	eigen.VectorsTo(&directions)
	variances := eigen.Values(nil)
	return func() []float64 {
		right := slices.Clone(center)
		for b, variance := range variances {
			step := random.NormFloat64() * math.Sqrt(max(variance, 0))
			for a := range right {
				right[a] += step * directions.At(a, b)
			}
		}
		c := nonNegative(curvature, right, k)
		for a := range c {
			c[a] *= units[a]
		}
		return c
	}
}
