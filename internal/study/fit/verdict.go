package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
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
	// RuledOut is the share of the value at which a faster term would have shown. It is nil unless
	// the verdict is consistent with no help from lower-order terms.
	RuledOut *float64 `json:"ruled_out"`
	Verdict  Verdict  `json:"verdict"`
	Reason   string   `json:"reason"`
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
}

func newCourt(s *sample, p *points, columns []swept) *court {
	c := &court{}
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
	}
	return c
}

func lostRows(lost, used int, where string) string {
	if float64(lost) > maxLost*float64(lost+used) {
		return fmt.Sprintf("%d of %d rows%s failed or cannot be used, and they may hide growth", lost, lost+used, where)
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

// judge returns the verdict along each axis, and the hearing if there was one.
func (c *court) judge(m *model) ([]Verdict, *hearing) {
	verdicts := slices.Repeat([]Verdict{Inconclusive}, len(c.axes))
	if c.cells == nil {
		return verdicts, nil
	}
	h := hear(newTrial(c.cells, m), m.law)
	for i, a := range c.axes {
		if a.whole != nil {
			if verdicts[i] = h.verdict(a.scale); verdicts[i] == Consistent && a.lost != "" {
				verdicts[i] = Inconclusive
			}
		}
	}
	return verdicts, h
}

// verdict is the worst of those, for less work.
func (c *court) verdict(m *model) Verdict {
	if c.cells == nil {
		return Inconclusive
	}
	h := hear(newTrial(c.cells, m), m.law)
	if h.p < exceedsLevel {
		return Exceeds
	}
	if slices.ContainsFunc(c.axes, func(a axis) bool { return a.whole == nil || a.lost != "" || h.verdict(a.scale) != Consistent }) {
		return Inconclusive
	}
	return Consistent
}

func worst(verdicts []Verdict) Verdict {
	if len(verdicts) == 0 {
		return Inconclusive
	}
	return slices.MaxFunc(verdicts, func(a, b Verdict) int { return a.severity() - b.severity() })
}

// explain judges a law, and gives the reasons and the measures along each axis.
func (c *court) explain(m *model) (verdict Verdict, reason string, growth []Growth) {
	verdicts, h := c.judge(m)
	verdict, growth = worst(verdicts), []Growth{}
	var names, reasons []string
	for i, a := range c.axes {
		g := a.explain(m, h, verdicts[i])
		if growth = append(growth, g); g.Verdict == verdict {
			names, reasons = append(names, g.Column), append(reasons, fmt.Sprintf("along %s, %s", g.Column, g.Reason))
		}
	}
	switch {
	case len(c.axes) == 0:
		return verdict, "no column is swept over a range that could show growth", growth
	case verdict == Consistent:
		return verdict, "the data do not outgrow the law along " + strings.Join(names, " or "), growth
	}
	return verdict, strings.Join(reasons, "; "), growth
}

func (a axis) explain(m *model, h *hearing, verdict Verdict) Growth {
	g := Growth{Column: a.name, Verdict: verdict, Reason: a.problem}
	if a.logs != nil {
		g.From, g.To = a.from, a.to
	}
	if a.whole == nil {
		return g
	}
	if g.Exponent, g.Margin = a.whole.measure(m), a.whole.margin; a.upper != nil {
		g.Upper = a.upper.measure(m)
	}
	for _, share := range []float64{0.1, 0.25, maxShare} {
		if verdict == Consistent && g.RuledOut == nil && h.staysFlat(a.scale, share) {
			g.RuledOut = &share
		}
	}
	factor, grows := math.Pow(a.to/a.from, g.Exponent.Value), g.Exponent.Low > g.Margin/2
	switch {
	case verdict == Exceeds && grows:
		g.Reason = fmt.Sprintf("data/law grows by a factor of %.3g, which no lower-order term explains", factor)
	case verdict == Exceeds:
		g.Reason = "part of the value grows faster than any term of the law"
	case verdict == Consistent && grows:
		g.Reason = fmt.Sprintf("data/law grows by a factor of %.3g, but levels off", factor)
	case verdict == Consistent:
		g.Reason = fmt.Sprintf("data/law changes by a factor of %.3g", factor)
	case a.lost != "":
		g.Reason = a.lost
	case !grows && h.blames(a.scale):
		g.Reason = "part of the value may grow faster than the law, but the rows are too few or too noisy to be sure"
	case grows:
		g.Reason = fmt.Sprintf("data/law grows by a factor of %.3g, but these rows cannot tell whether it levels off", factor)
	default:
		g.Reason = "the rows are too few or too noisy to rule growth in or out"
	}
	return g
}

// describeRange says where a verdict holds, and what a consistent one would have noticed.
func describeRange(verdict Verdict, growth []Growth) string {
	var ranges, rising []string
	share := 0.0
	for _, g := range growth {
		if g.Exponent != nil {
			ranges = append(ranges, fmt.Sprintf("%s from %.7g to %.7g", g.Column, g.From, g.To))
		}
		if g.RuledOut == nil {
			rising = append(rising, g.Column)
		} else {
			share = max(share, *g.RuledOut)
		}
	}
	switch text := strings.Join(ranges, " and "); {
	case verdict != Consistent:
		return text
	case len(rising) > 0:
		return fmt.Sprintf("%s, where lower-order terms fit better than a faster one, but could hide one along %s", text, strings.Join(rising, " or "))
	default:
		return fmt.Sprintf("%s, where a faster term would show if it reached %.0f%% of the value", text, 100*share)
	}
}
