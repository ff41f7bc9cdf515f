// Package fit fits growth laws to a table and judges whether the data outgrow them.
//
// In the order of the work:
//
//   - sample.go sorts out the rows, and points.go sums up those that repeat one setting.
//   - coefficients.go and intervals.go fit the law, with noise in proportion to the value.
//   - swept.go finds the columns to judge, and growth.go measures data/law along each.
//   - cells.go pools the points, and noise.go says how far a cell's mean may be off.
//   - evidence.go measures how much of the value a faster term makes up, and finding.go weighs that.
//   - court.go rules on the law and its parts, and verdict.go words the answer.
//   - rivals.go ranks other laws, each with the lower-order terms of lower.go.
package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/machine"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

const (
	// DefaultResamples is the size of the bootstrap.
	DefaultResamples = 1000

	maxTerms   = 6 // the solver tries every subset of the terms
	confidence = 0.95
)

// Options says what to fit.
type Options struct {
	Of, Law string
	// Rivals are other laws to rank. Without any, the law's neighbors are ranked.
	Rivals []string
	// Along lists the swept columns. Without any, they are found in the table.
	Along []string
	// Inputs, if known, lists the only columns that can have been swept.
	Inputs    []string
	Resamples int
	Seed      uint64
	// VerdictOnly spares the intervals and the ranking.
	VerdictOnly bool
}

// Interval is an estimate with its 95% interval.
type Interval struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

func (i Interval) String() string { return fmt.Sprintf("%.4g (%.4g to %.4g)", i.Value, i.Low, i.High) }

// Center returns the estimate, or nil for no interval.
func (i *Interval) Center() *float64 {
	if i == nil {
		return nil
	}
	return &i.Value
}

// Coefficient is the fitted factor of one term.
type Coefficient struct {
	Term string `json:"term"`
	Interval
}

// Result is a fitted and judged law. Rows is the sum of Used, Failed and Unusable.
type Result struct {
	Group   string  `json:"group,omitempty"`
	Of      string  `json:"of"`
	Law     string  `json:"law"`
	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason"`
	// Advice says what would settle an inconclusive verdict.
	Advice string `json:"advice,omitempty"`
	// MoreSeeds is the factor on the rows that would settle it, or infinite if only other settings can.
	MoreSeeds float64 `json:"-"`
	// Range says over which range, and how finely, the rows can tell.
	Range    string `json:"range"`
	Rows     int    `json:"rows"`
	Used     int    `json:"used"`
	Failed   int    `json:"failed"`
	Unusable int    `json:"unusable"`
	// Zero counts the unusable rows of settings at which the value is always 0. They keep any bound.
	Zero int `json:"zero"`

	Coefficients []Coefficient `json:"coefficients"`
	// Scatter is the typical relative distance of a row from the fitted law.
	Scatter float64  `json:"scatter"`
	Growth  []Growth `json:"growth"`
	Ranking []Rank   `json:"ranking"`
	Notes   []string `json:"notes"`

	used  *table.Table
	model *model
	// For each point, unless they were thinned: the law with lower-order terms, and a row's part in the doubt.
	curve  curve
	doubts []float64
}

// Fit fits and judges a law. Too little data is the verdict Inconclusive, not an error.
func Fit(t *table.Table, o Options) (*Result, error) {
	l, err := parseLaw(o.Law)
	if err != nil {
		return nil, err
	}
	s, err := newSample(t, o.Of, l)
	if err != nil {
		return nil, err
	}
	o.Along = slices.Clone(o.Along)
	for i, name := range o.Along {
		o.Along[i] = t.Spelling(name)
	}
	if err := s.read(o.Along...); err != nil {
		return nil, err
	}
	r := &Result{
		Of: o.Of, Law: l.String(),
		Rows: len(t.Rows), Used: len(s.y), Failed: s.failed, Unusable: len(s.unusable) + s.zero, Zero: s.zero,
		Coefficients: []Coefficient{}, Growth: []Growth{}, Ranking: []Rank{},
		Notes: s.notes(),
	}
	if r.Used == 0 {
		r.Verdict, r.Reason, r.Advice = Inconclusive, "no row can be used", "runs that succeed, with a value above 0"
		return r, nil
	}
	others := readVaried(s, l, o)
	rivals, err := readRivals(s, o.Rivals)
	if err != nil {
		return nil, err
	}
	s.group(l)
	const bytesPerPoint = 128
	if points := len(s.groups.first); points > maxPoints && !machine.HasRoom(int64(points)*bytesPerPoint) {
		return nil, usage.Errorf("%s has too many distinct rows for the %d MiB of memory %s", t.Name, machine.Memory()>>20, machine.Where())
	}
	all := newPoints(s.columns, s.y, s.groups)
	some := all.thinned()
	judged, err := newModel(some, l, some.evaluate(l, some.size()), nil)
	if err != nil {
		return nil, err
	}
	columns, notes, err := sweptColumns(some, l, o.Along, others)
	if err != nil {
		return nil, err
	}
	if r.Notes = append(r.Notes, notes...); some != all {
		r.Notes = append(r.Notes, fmt.Sprintf("the verdict and the ranking rest on %d of the rows, spread evenly over the range", some.rows()))
	}
	if !judged.identified() {
		r.Notes = append(r.Notes, "these rows cannot tell the law's terms apart, so other coefficients fit as well")
	}
	return r, both(func() error { return r.estimate(s, all, judged, o) }, func() (err error) {
		curve := judged.withLower()
		court := newCourt(s, judged, curve.values, columns)
		ruling := court.judge(judged, true)
		if r.explain(court, judged, ruling); some == all {
			r.curve, r.doubts = curve, court.doubts(ruling)
		}
		if !o.VerdictOnly {
			r.Ranking, err = rank(court, judged, r.Verdict, rivals)
		}
		return err
	})
}

// estimate finds the coefficients and their intervals on all points, given the law's fit to some.
func (r *Result) estimate(s *sample, all *points, m *model, o Options) (err error) {
	if m.points != all {
		if m, err = newModel(all, m.law, s.terms, m.coefficients); err != nil {
			return err
		}
	}
	if r.Scatter, r.used, r.model = m.scatter, s.used, m; o.VerdictOnly {
		return nil
	}
	for j, interval := range m.bootstrap(s.y, cmp.Or(o.Resamples, DefaultResamples), o.Seed) {
		r.Coefficients = append(r.Coefficients, Coefficient{m.law[j].String(), interval})
	}
	return nil
}

// Fitted returns the fitted law's value for each row used, by the row's line.
func (r *Result) Fitted() map[int]float64 {
	if r.model == nil {
		return nil
	}
	return r.byLine(r.model.fitted)
}

// Curve is Fitted for the law with the lower-order terms that the data need. It also returns the law's
// own part of that, and whether there are such terms.
func (r *Result) Curve() (values, leading map[int]float64, lower bool) {
	return r.byLine(r.curve.values), r.byLine(r.curve.leading), len(r.curve.lower) > 0
}

// Doubts says for each row, by its line, how much its noise weighs on the verdict. More rows of its
// setting tell most where this is largest.
func (r *Result) Doubts() map[int]float64 { return r.byLine(r.doubts) }

func (r *Result) byLine(ofPoints []float64) map[int]float64 {
	values := map[int]float64{}
	for i := 0; ofPoints != nil && i < r.Used; i++ {
		values[r.used.Rows[i].Line] = ofPoints[r.model.of[i]]
	}
	return values
}

func parseLaw(text string) (law.Law, error) {
	l, err := law.Parse(text)
	if err == nil && len(l) > maxTerms {
		return nil, usage.Errorf("%q has %d terms, but a law may have %d at most", text, len(l), maxTerms)
	}
	return l, err
}

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
