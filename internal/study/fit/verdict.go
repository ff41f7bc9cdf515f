package fit

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Verdict says whether the data outgrow a law.
type Verdict string

// The verdicts, from best to worst.
const (
	Consistent   Verdict = "consistent"
	Inconclusive Verdict = "inconclusive"
	Exceeds      Verdict = "exceeds"
)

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
	// Advice says what would settle an inconclusive verdict.
	Advice string `json:"advice,omitempty"`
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

func worst(verdicts []Verdict) Verdict {
	if len(verdicts) == 0 {
		return Inconclusive
	}
	return slices.MaxFunc(verdicts, func(a, b Verdict) int { return a.severity() - b.severity() })
}

// explain gives a ruling's reasons, and the measures along each axis.
func (r *Result) explain(c *court, m *model, ruling ruling) {
	r.Verdict = ruling.verdict()
	var names, reasons, advice []string
	for i, a := range c.axes {
		g := a.explain(m, ruling.findings[i], ruling.verdicts[i])
		if factor, repeatsHelp := ruling.findings[i].lack(); g.Verdict == Inconclusive && repeatsHelp && a.whole != nil {
			r.MoreSeeds = max(r.MoreSeeds, factor)
		} else if g.Verdict == Inconclusive {
			r.MoreSeeds = math.Inf(1)
		}
		if r.Growth = append(r.Growth, g); g.Verdict == r.Verdict {
			names, reasons = append(names, g.Column), append(reasons, fmt.Sprintf("along %s, %s", g.Column, g.Reason))
			if g.Advice != "" && !slices.Contains(advice, g.Advice) {
				advice = append(advice, g.Advice)
			}
		}
	}
	r.Reason, r.Advice, r.Range = strings.Join(reasons, "; "), strings.Join(advice, "; and "), describeRange(r.Verdict, r.Growth)
	if len(c.axes) == 0 {
		r.Reason = "no column is swept over a range that could show growth; if one is, name it with --along"
		r.Advice = fmt.Sprintf("a column with %d or more values that span a factor of %d", minValues, minSpan)
	} else if r.Verdict == Consistent {
		r.Reason = "the data do not outgrow the law along " + strings.Join(names, " or ")
	}
}

func (a axis) explain(m *model, f finding, verdict Verdict) Growth {
	g := Growth{Column: a.name, Verdict: verdict, Reason: a.problem}
	if a.logs != nil {
		g.From, g.To = a.from, a.to
	}
	if a.whole == nil {
		g.Advice = fmt.Sprintf("%d or more positive values of %s that span a factor of %d, with a few rows each", minValues, a.name, minSpan)
		return g
	}
	if g.Exponent, g.Margin = a.whole.measure(m), a.whole.margin; a.upper != nil {
		g.Upper = a.upper.measure(m)
	}
	for _, share := range []float64{0.1, 0.25, maxShare} {
		if verdict == Consistent && g.RuledOut == nil && f.rulesOut(share) {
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
		g.Reason, g.Advice = a.lost, "a value for those rows, as from a higher limit on their rounds or time"
	case grows:
		g.Reason, g.Advice = fmt.Sprintf("data/law grows by a factor of %.3g, but these rows cannot tell whether it levels off", factor), a.advise(f)
	default:
		g.Reason, g.Advice = "the rows are too few or too noisy to rule growth in or out", a.advise(f)
	}
	return g
}

// advise says what would settle an open finding. An error falls with the root of the rows, and a
// bend grows with the square of the range's logarithm.
func (a axis) advise(f finding) string {
	const mostRepeats = 50
	factor, repeatsHelp := f.lack()
	if !(factor <= mostRepeats) {
		return fmt.Sprintf("more values of %s, well beyond %.7g", a.name, a.to)
	}
	far, _ := strconv.ParseFloat(fmt.Sprintf("%.2g", max(2*a.to, a.from*math.Pow(a.to/a.from, math.Pow(factor, 0.25)))), 64)
	wider := fmt.Sprintf("%s up to about %.10g", a.name, far)
	if !repeatsHelp {
		return "more values of " + wider
	}
	return fmt.Sprintf("about %.0f times as many seeds, or %s", math.Ceil(factor), wider)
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
