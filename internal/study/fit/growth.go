package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	minValues = 3 // distinct values of a swept column
	minSpan   = 4 // its largest over its smallest
	minSpare  = 4 // rows beyond the regression's unknowns
	maxMargin = 0.15
)

// basis is an orthonormal basis of the constant and some regressors. It is kept, where a
// regression routine would solve once, because many ratios are regressed on the same columns.
type basis [][]float64

func newBasis(rows int, regressors [][]float64) basis {
	b := basis{slices.Repeat([]float64{1 / math.Sqrt(float64(rows))}, rows)}
	for _, x := range regressors {
		b = b.with(x)
	}
	return b
}

func (b basis) with(x []float64) basis {
	rest := b.residual(x)
	norm := floats.Norm(rest, 2)
	if norm <= 1e-9*floats.Norm(x, 2) {
		return b
	}
	floats.Scale(1/norm, rest)
	return append(slices.Clip(b), rest)
}

func (b basis) residual(x []float64) []float64 {
	rest := slices.Clone(x)
	for _, q := range b {
		floats.AddScaled(rest, -floats.Dot(q, rest), q)
	}
	return rest
}

// probe measures the exponent e in data/law ~ column^e over some rows, with the other swept
// columns held still.
type probe struct {
	rows    []int
	basis   basis
	weights []float64 // the exponent is their product with the log ratios
	spare   []float64 // 1 minus each row's leverage
	t       float64
	// margin is the exponent that half a logarithmic factor has over these rows.
	margin float64
}

// newProbe returns a probe of the rows in which the column is at least from, or why there is none.
func newProbe(c swept, others []swept, from float64) (*probe, string) {
	if c.logs == nil {
		return nil, "it is missing or not positive in some rows"
	}
	p := &probe{}
	for i, x := range c.values {
		if x >= from {
			p.rows = append(p.rows, i)
		}
	}
	values, x := p.pick(c.values), p.pick(c.logs)
	if problem := tooNarrow(values); problem != "" {
		return nil, problem
	}
	// A column that moves as one with this one cannot be held still: growth is then measured
	// along their common path.
	var held [][]float64
	for _, other := range logsOf(others) {
		if more := append(slices.Clip(held), p.pick(other)); explained(x, more) <= tiedShare {
			held = more
		}
	}
	controls := newBasis(len(x), held)
	p.weights, p.basis = controls.residual(x), controls.with(x)
	floats.Scale(1/floats.Dot(p.weights, p.weights), p.weights)
	freedom := len(x) - len(p.basis)
	if freedom < minSpare {
		return nil, fmt.Sprintf("%d rows are too few, %d are needed", len(x), len(p.basis)+minSpare)
	}
	p.t = distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile((1 + confidence) / 2)
	p.spare = slices.Repeat([]float64{1}, len(x))
	for _, q := range p.basis {
		for i, v := range q {
			p.spare[i] = max(p.spare[i]-v*v, 1e-6)
		}
	}
	span := slices.Max(x) - slices.Min(x)
	p.margin = min(maxMargin, math.Log1p(span/max(slices.Min(x), math.Ln2))/span/2)
	return p, ""
}

func tooNarrow(values []float64) string {
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(distinct) < minValues {
		return fmt.Sprintf("%d different values are needed, and it has %d", minValues, len(distinct))
	}
	if span := distinct[len(distinct)-1] / distinct[0]; span < minSpan {
		return fmt.Sprintf("it spans a factor of %.3g, and %d is needed", span, minSpan)
	}
	return ""
}

func (p *probe) pick(all []float64) []float64 {
	picked := make([]float64, len(p.rows))
	for i, row := range p.rows {
		picked[i] = all[row]
	}
	return picked
}

// measure takes the larger of the classical variance and the one that allows for unequal noise
// (HC3): the first is wrong when noise varies, the second unsteady in small samples.
func (p *probe) measure(logRatios []float64) Interval {
	z := p.pick(logRatios)
	rest := p.basis.residual(z)
	robust := 0.0
	for i, e := range rest {
		part := p.weights[i] * e / p.spare[i]
		robust += part * part
	}
	classical := floats.Dot(rest, rest) / float64(len(z)-len(p.basis)) * floats.Dot(p.weights, p.weights)
	exponent, reach := floats.Dot(p.weights, z), p.t*math.Sqrt(max(robust, classical))
	return Interval{exponent, exponent - reach, exponent + reach}
}

func (p *probe) verdict(exponent Interval) Verdict {
	switch {
	case exponent.Low > p.margin/2:
		return Exceeds
	case exponent.High < p.margin:
		return Consistent
	}
	return Inconclusive
}
