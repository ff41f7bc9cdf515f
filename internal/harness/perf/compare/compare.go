// Package compare judges two sets of benchmark results, by their medians and a rank test.
package compare

import (
	"math"
	"slices"

	"golang.org/x/perf/benchmath"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
)

// MinSamples is the fewest samples that give a median a 95% interval.
const MinSamples = 6

// Rule says which changes count.
type Rule struct {
	Threshold float64  // in percent of the old median
	Alpha     float64  // the largest significant p-value
	Ignore    []string // keys of "key: value" lines that make no difference
}

// Validate reports a rule that makes no sense.
func (r Rule) Validate() error {
	if !(r.Threshold >= 0) || math.IsInf(r.Threshold, 1) {
		return usage.Errorf("--threshold must be a percentage of 0 or more, not %g", r.Threshold)
	}
	if !(r.Alpha > 0 && r.Alpha < 1) {
		return usage.Errorf("--alpha must lie between 0 and 1, not %g", r.Alpha)
	}
	return nil
}

// CanTell reports whether samples of these sizes could ever differ significantly. At best they do not
// overlap, which two of all their orderings do by chance.
func (r Rule) CanTell(n, m int) bool {
	return math.Log(2)-combin.LogGeneralizedBinomial(float64(n+m), float64(n)) <= math.Log(r.Alpha)
}

// Verdict is the judgment of one metric.
type Verdict string

// The verdicts. For a time, Rose is a slowdown.
const (
	Same     Verdict = "no clear change"
	Noisy    Verdict = "too noisy to tell" // a rise past the threshold is neither shown nor ruled out
	Small    Verdict = "within the threshold"
	Rose     Verdict = "rose"
	Fell     Verdict = "fell"
	TooFew   Verdict = "too few samples"
	OnlyBase Verdict = "only in base"
	OnlyHead Verdict = "only in head"
)

// Change is one metric, before and after.
type Change struct {
	*results.Metric
	Base, Head   benchmath.Summary
	BaseN, HeadN int
	Percent, P   float64
	Verdict      Verdict
}

func sample(values []float64) *benchmath.Sample {
	return benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds)
}

// Summarize returns the median of some values, with its 95% interval.
func Summarize(values []float64) benchmath.Summary {
	if len(values) == 0 {
		return benchmath.Summary{}
	}
	return benchmath.AssumeNothing.Summary(sample(values), 0.95)
}

// Judge compares two samples by the Mann-Whitney U test, which assumes no distribution.
func (r Rule) Judge(base, head []float64) Change {
	c := Change{Base: Summarize(base), Head: Summarize(head), BaseN: len(base), HeadN: len(head)}
	if len(base) == 0 || len(head) == 0 {
		if c.Verdict = OnlyBase; len(base) == 0 {
			c.Verdict = OnlyHead
		}
		return c
	}
	if c.Head.Center != c.Base.Center {
		c.Percent = 100 * (c.Head.Center - c.Base.Center) / math.Abs(c.Base.Center)
	}
	c.P = pValue(base, head)
	significant, limit := c.P <= r.Alpha, 1+r.Threshold/100
	switch {
	case !r.CanTell(len(base), len(head)):
		c.Verdict = TooFew
	// One outlier on each side can keep p above alpha, however far apart the intervals lie.
	case c.Percent > r.Threshold && (significant || c.Head.Lo > c.Base.Hi*limit):
		c.Verdict = Rose
	case c.Percent < -r.Threshold && (significant || c.Head.Hi < c.Base.Lo*(1-r.Threshold/100)):
		c.Verdict = Fell
	case c.Head.Hi > c.Base.Lo*limit && !(c.Percent < r.Threshold && differs(head, base, limit)):
		c.Verdict = Noisy
	case significant:
		c.Verdict = Small
	default:
		c.Verdict = Same
	}
	return c
}

// differs reports whether the 95% interval of the ratio of head to base leaves out a factor.
func differs(head, base []float64, factor float64) bool {
	scaled := slices.Clone(base)
	floats.Scale(factor, scaled)
	return pValue(scaled, head) <= 0.05
}
