package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sinrsim/sinrsim/internal/study/law"
)

// maxLost is the share of rows that may be left out of a consistent verdict. The runs that fail
// are often the slow ones, so their absence flatters the law.
const maxLost = 0.1

// axis has what is needed to judge any law along one column.
type axis struct {
	swept
	scale        int // which of the cells' scales stands for it
	whole, upper *probe
	problem      string // why whole is nil
	lost         string // why the verdict cannot be consistent
}

// court judges laws on one sample.
type court struct {
	axes  []axis
	cells *cells // nil if no axis can be judged
	noise *noise
}

func newCourt(s *sample, m *model, guide []float64, columns []swept) *court {
	c, p := &court{}, m.points
	for i, column := range columns {
		others := slices.Delete(slices.Clone(columns), i, i+1)
		a := axis{swept: column}
		if a.whole, a.problem = newProbe(p, column, others, 0); a.whole != nil {
			a.upper, _ = newProbe(p, column, others, 0.99*math.Sqrt(a.from)*math.Sqrt(a.to))
			a.lost = cmp.Or(lostRows(len(s.lost.Rows), len(s.y), ""), lostAtTop(s, column))
		}
		c.axes = append(c.axes, a)
	}
	if slices.ContainsFunc(c.axes, func(a axis) bool { return a.whole != nil }) {
		c.cells = newCells(p, c.axes)
		c.noise = newNoise(c.cells, m, guide)
	}
	return c
}

func lostRows(lost, used int, where string) string {
	if float64(lost) > maxLost*float64(lost+used) {
		return fmt.Sprintf("%d of %d rows%s are left out, and they may hide growth", lost, lost+used, where)
	}
	return ""
}

// lostAtTop looks at the rows from near the largest value that was used upwards.
func lostAtTop(s *sample, c swept) string {
	top := func(x float64) bool { return x > c.to/fixedSpan }
	lost := 0
	for i := range s.lost.Rows {
		// A failed run's cell may be no number.
		values, _ := s.lost.With(s.lost.Rows[i : i+1]).Numbers(c.name)
		lost += floats.Count(top, values)
	}
	return lostRows(lost, floats.Count(top, s.columns[c.name]), " at the top of the range")
}

// ruling has a law's verdict along each axis, with the evidence.
type ruling struct {
	verdicts []Verdict
	findings []finding
}

func (r ruling) verdict() Verdict { return worst(r.verdicts) }

// judge rules on a law and on the sums of some of its terms, and returns the best ruling. What stays within
// a part stays within the whole, so a further term never makes a verdict worse.
// Unless the ruling must be whole, it ends with the first axis along which the data exceed the law.
func (c *court) judge(m *model, whole bool) ruling {
	best := ruling{slices.Repeat([]Verdict{Inconclusive}, len(c.axes)), make([]finding, len(c.axes))}
	for subset, first := 1<<len(m.law)-1, true; c.cells != nil && subset > 0 && best.verdict() != Consistent; subset-- {
		if part := c.part(m, subset); part != nil {
			if r := c.rule(part, first && whole); first || r.verdict().severity() < best.verdict().severity() {
				best, first = r, false
			}
		}
	}
	return best
}

// part fits some of a law's terms. It is nil if they are no law on these rows, or the same bound as fewer.
func (c *court) part(m *model, subset int) *model {
	var l law.Law
	var terms, powers [][]float64
	for j, term := range m.terms {
		if subset>>j&1 == 1 {
			l, terms, powers = append(l, m.law[j]), append(terms, term), append(powers, c.cells.exponents(c.cells.means(m.points, term)))
		}
	}
	if firstUnusable(terms) >= 0 {
		return nil
	}
	for j := range terms {
		without := func(all [][]float64) [][]float64 { return slices.Delete(slices.Clone(all), j, j+1) }
		if slices.Max(terms[j]) == 0 || c.cells.bounded(powers[j], without(powers)) && firstUnusable(without(terms)) < 0 {
			return nil
		}
	}
	if len(l) == len(m.law) {
		return m
	}
	part, _ := newModel(m.points, l, terms, nil) // nil where its values overflow
	return part
}

func (c *court) rule(m *model, whole bool) (r ruling) {
	q := newInquiry(c.cells, c.noise, m)
	for _, a := range c.axes {
		var f finding
		if a.whole != nil {
			f = q.along(a.scale)
		}
		verdict := f.verdict()
		if verdict == Consistent && a.lost != "" {
			verdict = Inconclusive
		}
		if r.verdicts, r.findings = append(r.verdicts, verdict), append(r.findings, f); verdict == Exceeds && !whole {
			break
		}
	}
	return r
}

// doubts returns, for each point, how much the noise of one of its rows weighs on a ruling.
func (c *court) doubts(r ruling) []float64 {
	if c.cells == nil {
		return nil
	}
	doubts := make([]float64, len(c.cells.count))
	for _, f := range r.findings {
		for _, s := range f.suspects {
			hinge, factor := f.shortfall(s)
			for i, pull := range hinge.pull {
				doubts[i] += min(factor, 10) * c.noise.trend[i] * math.Pow(pull/hinge.err, 2)
			}
		}
	}
	ofPoints := make([]float64, len(c.cells.of))
	for i, cell := range c.cells.of {
		ofPoints[i] = doubts[cell] / c.cells.count[cell]
	}
	return ofPoints
}
