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

// probe measures the exponent e in data/law ~ column^e over some points, with the other swept
// columns held still.
type probe struct {
	basis
	points  []int32
	weights []float64
	freedom float64
	// margin is the exponent that half a logarithmic factor has over these points.
	margin float64
}

// newProbe returns a probe of the points at which the column is at least from, or why there is none.
func newProbe(all *points, c swept, others []swept, from float64) (*probe, string) {
	if c.logs == nil {
		return nil, "it is missing or not positive in some rows"
	}
	p := &probe{}
	for i, x := range c.values {
		if x >= from {
			p.points = append(p.points, int32(i))
		}
	}
	if problem := tooNarrow(pick(c.values, p.points)); problem != "" {
		return nil, problem
	}
	// A column that moves as one with this one cannot be held still: growth is then measured
	// along their common path.
	x, count := pick(c.logs, p.points), pick(all.count, p.points)
	var held [][]float64
	for _, other := range logsOf(others) {
		if more := append(slices.Clip(held), pick(other, p.points)); explained(count, x, more) <= tiedShare {
			held = more
		}
	}
	controls := newBasis(count, held)
	p.weights, p.basis = controls.slopeWeights(x), controls.with(x)
	if p.freedom = floats.Sum(count) - float64(len(p.vectors)); p.freedom < minSpare {
		return nil, fmt.Sprintf("%.0f rows are too few, %d are needed", floats.Sum(count), len(p.vectors)+minSpare)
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

// measure takes the larger of the classical variance and the one that allows for unequal noise
// (HC3): the first is wrong when noise varies, the second unsteady in small samples.
func (p *probe) measure(m *model) *Interval {
	logRatios := make([]float64, len(p.points))
	for i, at := range p.points {
		logRatios[i] = math.Log(m.mean[at]/m.fitted[at]) + m.logs[at]/m.count[at]
	}
	robust, total := 0.0, 0.0
	for i, rest := range p.residual(logRatios) {
		at, spare := p.points[i], 1.0
		for _, q := range p.vectors {
			spare -= q[i] * q[i]
		}
		squares := m.count[at]*rest*rest + max(m.logSquares[at]-m.logs[at]*m.logs[at]/m.count[at], 0)
		weight := p.weights[i] / max(spare, 1e-6)
		robust, total = robust+weight*weight*squares, total+squares
	}
	classical := total / p.freedom * p.dot(p.weights, p.weights)
	t := distuv.StudentsT{Sigma: 1, Nu: p.freedom}.Quantile((1 + confidence) / 2)
	exponent, reach := p.dot(p.weights, logRatios), t*math.Sqrt(max(robust, classical))
	return &Interval{exponent, exponent - reach, exponent + reach}
}
