package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/table"
)

// Verdict says whether the data outgrow a law.
type Verdict string

// The verdicts, from best to worst.
const (
	Consistent   Verdict = "consistent"
	Inconclusive Verdict = "inconclusive"
	Exceeds      Verdict = "exceeds"
)

// maxLost is the share of rows that may be left out of a consistent verdict. The runs that fail
// are often the slow ones, so their absence flatters the law.
const maxLost = 0.1

func (v Verdict) severity() int { return slices.Index([]Verdict{Consistent, Inconclusive, Exceeds}, v) }

// Worst returns the worst of the results' verdicts.
func Worst(results []*Result) Verdict {
	return slices.MaxFunc(results, func(a, b *Result) int { return a.Verdict.severity() - b.Verdict.severity() }).Verdict
}

// Growth is the finding along one swept column.
type Growth struct {
	Column string  `json:"column"`
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	// Exponent is e in data/law ~ column^e, and Upper the same over the upper half of the range.
	// Each is nil where it cannot be measured.
	Exponent *Interval `json:"exponent"`
	Upper    *Interval `json:"upper_exponent"`
	Margin   float64   `json:"margin"`
	Verdict  Verdict   `json:"verdict"`
	Reason   string    `json:"reason"`
}

// Cells returns the column, its range, the exponent and the margin as text.
func (g Growth) Cells() []string {
	cells := []string{g.Column, "-", "-", "-"}
	if g.To > 0 {
		cells[1] = fmt.Sprintf("%.7g to %.7g", g.From, g.To)
	}
	if e := g.Exponent; e != nil {
		cells[2], cells[3] = fmt.Sprintf("%+.3f (%+.3f to %+.3f)", e.Value, e.Low, e.High), fmt.Sprintf("%.3f", g.Margin)
	}
	return cells
}

// axis has what is needed to judge any law along one column.
type axis struct {
	name         string
	from, to     float64
	whole, upper *probe
	problem      string // why whole is nil
	lost         string // why the verdict cannot be consistent
}

// court judges laws on one sample.
type court struct {
	sample *sample
	axes   []axis
}

type ruling struct {
	verdict Verdict
	reason  string
	growth  []Growth
	excess  float64 // the largest exponent, in margins
}

func newCourt(s *sample, columns []swept) *court {
	c := &court{sample: s}
	for i, column := range columns {
		others := slices.Delete(slices.Clone(columns), i, i+1)
		a := axis{name: column.name}
		if a.whole, a.problem = newProbe(column, others, 0); column.logs != nil {
			a.from, a.to = slices.Min(column.values), slices.Max(column.values)
			a.upper, _ = newProbe(column, others, 0.99*math.Sqrt(a.from)*math.Sqrt(a.to))
			a.lost = cmp.Or(lostRows(s.all, s.used, ""), lostAtTop(s, column.name, a.to))
		}
		c.axes = append(c.axes, a)
	}
	return c
}

func lostRows(all, used *table.Table, where string) string {
	if lost := len(all.Rows) - len(used.Rows); float64(lost) > maxLost*float64(len(all.Rows)) {
		return fmt.Sprintf("%d of %d rows%s failed or cannot be used, and they may hide growth", lost, len(all.Rows), where)
	}
	return ""
}

// lostAtTop looks at the rows from near the largest value that was used upwards.
func lostAtTop(s *sample, column string, largest float64) string {
	top := func(t *table.Table) *table.Table {
		var rows []table.Row
		values, _ := t.Numbers(column) // a failed run's cell may be no number
		for i, x := range values {
			if x > largest/fixedSpan {
				rows = append(rows, t.Rows[i])
			}
		}
		return t.With(rows)
	}
	return lostRows(top(s.all), top(s.used), " at the top of the range")
}

// judge tries the fitted coefficients first. O(·) allows any positive ones, so before it rules
// against a law of several terms it looks for a mix of them that the data do not outgrow.
func (c *court) judge(m *model) ruling {
	best := c.rule(m, m.coefficients)
	if best.verdict == Consistent || len(m.law) == 1 {
		return best
	}
	mix := m.even()
	current := c.rule(m, mix)
	for step := 64.0; step > 1.2; step = math.Sqrt(step) {
		for j := range mix {
			for _, factor := range []float64{step, 1 / step} {
				trial := slices.Clone(mix)
				trial[j] *= factor
				if r := c.rule(m, trial); r.excess < current.excess {
					mix, current = trial, r
				}
			}
		}
	}
	if current.verdict.severity() < best.verdict.severity() {
		current.reason += " (with the most lenient mix of its terms, not the fitted one)"
		return current
	}
	return best
}

func (c *court) rule(m *model, coefficients []float64) ruling {
	if len(c.axes) == 0 {
		return ruling{verdict: Inconclusive, reason: "no column is swept over a range that could show growth"}
	}
	logRatios := m.predict(coefficients)
	for i, value := range logRatios {
		logRatios[i] = math.Log(m.y[i] / value)
	}
	r := ruling{verdict: Consistent, reason: "the data do not outgrow the law along", excess: math.Inf(-1)}
	for i, a := range c.axes {
		g := a.judge(logRatios)
		r.growth = append(r.growth, g)
		if g.Exponent != nil {
			r.excess = max(r.excess, g.Exponent.Value/g.Margin)
		}
		if g.Upper != nil {
			r.excess = max(r.excess, g.Upper.Low/a.upper.margin)
		}
		switch {
		case g.Verdict.severity() > r.verdict.severity():
			r.verdict, r.reason = g.Verdict, fmt.Sprintf("along %s, %s", g.Column, g.Reason)
		case g.Verdict == r.verdict && r.verdict != Consistent:
			r.reason += fmt.Sprintf("; along %s, %s", g.Column, g.Reason)
		case r.verdict == Consistent && i == 0:
			r.reason += " " + g.Column
		case r.verdict == Consistent:
			r.reason += " or " + g.Column
		}
	}
	return r
}

func (a axis) judge(logRatios []float64) Growth {
	g := Growth{Column: a.name, From: a.from, To: a.to, Verdict: Inconclusive, Reason: a.problem}
	if a.whole == nil {
		return g
	}
	g.Exponent, g.Margin = new(a.whole.measure(logRatios)), a.whole.margin
	whole, upper := a.whole.verdict(*g.Exponent), Inconclusive
	if a.upper != nil {
		g.Upper = new(a.upper.measure(logRatios))
		upper = a.upper.verdict(*g.Upper)
	}
	factor := math.Pow(a.to/a.from, g.Exponent.Value)
	switch {
	case whole == Exceeds && upper == Consistent && g.Upper.High < g.Exponent.Low:
		g.Reason = fmt.Sprintf("data/law grows by a factor of %.3g, but levels off in the upper half of the range", factor)
	case whole == Exceeds:
		g.Verdict, g.Reason = Exceeds, fmt.Sprintf("data/law grows by a factor of %.3g", factor)
	case upper == Exceeds && g.Upper.Low > a.upper.margin:
		// A second look at the same rows must clear a higher bar.
		g.Verdict, g.Reason = Exceeds, "data/law grows in the upper half of the range"
	case whole == Inconclusive:
		g.Reason = "the rows are too few or too noisy to rule growth in or out"
	case a.lost != "":
		g.Reason = a.lost
	default:
		g.Verdict, g.Reason = Consistent, fmt.Sprintf("data/law changes by a factor of %.3g", factor)
	}
	return g
}
