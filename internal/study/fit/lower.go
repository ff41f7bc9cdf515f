package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// curve is a fitted law with lower-order terms of either sign, as in (log n − 9)·log n. A bound says nothing
// about those, and without them it would lose to a faster law that happens to bend the same way.
type curve struct {
	values, leading []float64 // for each point: of all terms, and of the law's alone
	lower           []string
	scatter, bic    float64
}

func (p *points) newCurve(values, leading []float64, terms int, lower []string) curve {
	rows, scatter := float64(p.rows()), p.scatter(values)
	// The floor keeps rounding from deciding between exact fits.
	return curve{values, leading, lower, scatter, 2*rows*math.Log(max(scatter, 1e-6)) + float64(terms+len(lower))*math.Log(rows)}
}

// withLower adds terms with one or two factors less, one by one, while that improves the Bayesian information criterion.
func (m *model) withLower() curve {
	best, terms := m.newCurve(m.fitted, m.fitted, len(m.law), nil), m.terms
	lower := m.law.Lower()
	lower = append(lower, slices.Concat(m.law, lower).Lower()...)
	for values := m.evaluate(lower, m.size()); ; {
		next, chosen := best, -1
		for j, term := range values {
			if fitted, leading := m.refit(append(slices.Clip(terms), term), best.values); fitted != nil {
				if c := m.newCurve(fitted, leading, len(m.law), append(slices.Clip(best.lower), lower[j].String())); c.bic < next.bic {
					next, chosen = c, j
				}
			}
		}
		if chosen < 0 {
			return best
		}
		best, terms = next, append(slices.Clip(terms), values[chosen])
		lower, values = slices.Delete(lower, chosen, chosen+1), slices.Delete(values, chosen, chosen+1)
	}
}

// refit fits the law's terms and further ones by a few steps of gamma regression from some values. Only the
// further ones may be negative. It returns the sum, and the law's part of it, or nil unless both are positive.
func (m *model) refit(terms [][]float64, values []float64) (_, leading []float64) {
	for range 4 {
		gram, right := normalEquations(terms, m.count, m.mean, values)
		values = make([]float64, len(values))
		for j, c := range nonNegative(gram, right, len(m.law)) {
			if floats.AddScaled(values, c, terms[j]); j == len(m.law)-1 {
				leading = slices.Clone(values)
			}
		}
		if slices.ContainsFunc(slices.Concat(values, leading), func(x float64) bool { return !positive(x) }) {
			return nil, nil
		}
	}
	return values, leading
}
