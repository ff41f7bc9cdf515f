// Package fit fits growth laws to a table and judges whether the data outgrow them.
//
// Noise is taken to be proportional to the value, as it is for running times. Fit finds the
// law's coefficients (coefficients.go), asks along each swept column (swept.go) whether the
// ratio of data to law grows (growth.go, verdict.go), and ranks rival laws (rivals.go).
package fit

import (
	"cmp"
	"fmt"
	"math"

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
}

// Interval is an estimate with its 95% interval.
type Interval struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

func (i Interval) String() string { return fmt.Sprintf("%.4g (%.4g to %.4g)", i.Value, i.Low, i.High) }

// Coefficient is the fitted factor of one term.
type Coefficient struct {
	Term string `json:"term"`
	Interval
}

// Result is a fitted and judged law. Rows is the sum of Used, Failed and Unusable.
type Result struct {
	Group    string  `json:"group,omitempty"`
	Of       string  `json:"of"`
	Law      string  `json:"law"`
	Verdict  Verdict `json:"verdict"`
	Reason   string  `json:"reason"`
	Rows     int     `json:"rows"`
	Used     int     `json:"used"`
	Failed   int     `json:"failed"`
	Unusable int     `json:"unusable"`

	Coefficients []Coefficient `json:"coefficients"`
	// Scatter is the typical relative distance of a row from the fitted law.
	Scatter float64  `json:"scatter"`
	Growth  []Growth `json:"growth"`
	Ranking []Rank   `json:"ranking"`
	Notes   []string `json:"notes"`

	// Fitted has the fitted law's value for each row used, by the row's line.
	Fitted map[int]float64 `json:"-"`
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
	columns, notes, err := sweptColumns(s, l, o)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Of: o.Of, Law: l.String(),
		Rows: len(t.Rows), Used: len(s.y), Failed: s.failed, Unusable: len(s.unusable),
		Coefficients: []Coefficient{}, Growth: []Growth{}, Ranking: []Rank{},
		Notes: append(s.notes(), notes...),
	}
	if r.Used == 0 {
		r.Verdict, r.Reason = Inconclusive, "no row can be used"
		return r, nil
	}

	m, err := newModel(s, l)
	if err != nil {
		return nil, err
	}
	for j, interval := range m.bootstrap(cmp.Or(o.Resamples, DefaultResamples), o.Seed) {
		r.Coefficients = append(r.Coefficients, Coefficient{l[j].String(), interval})
	}
	if !m.identified() {
		r.Notes = append(r.Notes, "these rows cannot tell the law's terms apart, so other coefficients fit as well")
	}
	r.Scatter = m.scatter()
	r.Fitted = make(map[int]float64, r.Used)
	for i, value := range m.predict(m.coefficients) {
		r.Fitted[s.used.Rows[i].Line] = value
	}

	court := newCourt(s, columns)
	ruling := court.judge(m)
	r.Verdict, r.Reason, r.Growth = ruling.verdict, ruling.reason, append(r.Growth, ruling.growth...)
	r.Ranking, err = rank(court, m, ruling.verdict, o.Rivals)
	return r, err
}

func parseLaw(text string) (law.Law, error) {
	l, err := law.Parse(text)
	if err == nil && len(l) > maxTerms {
		return nil, usage.Errorf("%q has %d terms, but a law may have %d at most", text, len(l), maxTerms)
	}
	return l, err
}

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
