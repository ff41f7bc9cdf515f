package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/law"
	"github.com/sinrsim/sinrsim/internal/study/report"
)

const (
	// batch is the number of runs whose largest lies, on average, at the 95th percentile.
	batch         = 19
	steadyBatches = 3
	// mostFailures is the rate of failures beyond which a bound on the 95th percentile means nothing.
	mostFailures = 0.05
	// leastRuns without a failure put its rate below 1%.
	leastRuns = 400
)

// Answer is the verdict with all that stands beside it.
type Answer struct {
	Verdict fit.Verdict `json:"verdict"`
	// Firm says that the runs ended because nothing was left open, and not for want of time.
	Firm   bool   `json:"firm"`
	Reason string `json:"reason"`
	Advice string `json:"advice,omitempty"`

	Protocol string  `json:"protocol"`
	Layout   string  `json:"layout"`
	Of       string  `json:"of"`
	Law      string  `json:"law"`
	Runs     int     `json:"runs"`
	Seconds  float64 `json:"seconds"`
	// N and Diameter are the least and the largest that were judged.
	N        [2]float64 `json:"n"`
	Diameter [2]float64 `json:"diameter"`

	// Parts has the column that gets the verdict, and then its parts.
	Parts    []Part   `json:"parts"`
	Failures Failures `json:"failures"`
	// QuitShare is that of the runs in which stations quit a coloring. The others do not test it.
	QuitShare *float64 `json:"quit_share,omitempty"`
	Control   *Control `json:"control,omitempty"`
	Notes     []string `json:"notes"`

	Folder  string   `json:"folder"`
	Figures []string `json:"figures"`

	survey    *survey
	exhausted bool // no cell can have more seeds
}

// Part has the verdicts on one column.
type Part struct {
	Of      string      `json:"of"`
	Law     string      `json:"law"`
	Verdict fit.Verdict `json:"verdict"`
	// Fixed says that a schedule sets all or nearly all of it.
	Fixed bool `json:"fixed"`
	// Tail is the verdict on the 95th percentile.
	Tail fit.Verdict `json:"tail"`
	// Tighter is the law with one logarithm less.
	Tighter        string      `json:"tighter_law"`
	TighterVerdict fit.Verdict `json:"tighter_verdict"`

	mean, tail, tighter *fit.Result
}

// Failures counts the runs that did not succeed. Limit is the upper end of the rate's 95% interval.
type Failures struct {
	Runs   int     `json:"runs"`
	Failed int     `json:"failed"`
	Rate   float64 `json:"rate"`
	Limit  float64 `json:"limit"`

	least float64
}

// Control is how a protocol fares that lacks what the bound is said to need.
type Control struct {
	Protocol string      `json:"protocol"`
	Verdict  fit.Verdict `json:"verdict"`
	Failures Failures    `json:"failures"`
}

func judge(rows *table.Table, of, bound string) (*fit.Result, error) {
	if len(rows.Rows) == 0 {
		return &fit.Result{Verdict: fit.Inconclusive, MoreSeeds: math.Inf(1), Reason: "no run is done", Advice: "a larger --budget"}, nil
	}
	return fit.Fit(rows, fit.Options{Of: of, Law: bound, Along: []string{"n", "diameter"}, VerdictOnly: true})
}

func newAnswer(s *survey, claims []law.Claim) (*Answer, error) {
	a := &Answer{Of: claims[0].Of, Runs: len(s.rows.Rows), Failures: failuresOf(s.rows), Notes: []string{}, Figures: []string{}, survey: s}
	if a.Runs > 0 && !s.rows.Has("diameter") {
		return nil, usage.Errorf("no run has a result; the first says: %s", s.rows.Texts("error")[0])
	}
	for i, claim := range claims {
		p, err := newPart(s, claim)
		if err != nil {
			return nil, err
		}
		if i == 0 || p.mean.Zero < p.mean.Rows { // a protocol may lack a part
			a.Parts = append(a.Parts, p)
		}
	}
	whole := a.Parts[0]
	a.Law, a.Verdict, a.Reason, a.Advice = whole.Law, whole.Verdict, whole.mean.Reason, whole.mean.Advice
	switch {
	case a.Verdict == fit.Exceeds:
	case a.Failures.least > mostFailures:
		a.Verdict, a.Reason = fit.Inconclusive, "too many runs fail for a bound that is to hold with high probability"
		a.Advice = "runs that succeed; the columns failure and error of runs.csv say why these do not"
	case whole.Tail == fit.Exceeds:
		a.Verdict, a.Reason, a.Advice = fit.Exceeds, "the slowest runs outgrow the law: "+whole.tail.Reason, ""
	}
	a.describe(s.rowsOf(s.judged()...))
	return a, nil
}

func newPart(s *survey, claim law.Claim) (p Part, err error) {
	l, err := law.Parse(claim.Law)
	if err != nil {
		return p, err
	}
	p = Part{Of: claim.Of, Law: l.String(), Tighter: l.Times(law.Log("n"), -1).String()}
	rows := s.rowsOf(s.judged()...)
	if p.mean, err = judge(rows, p.Of, p.Law); err != nil {
		return p, err
	}
	if p.tighter, err = judge(rows, p.Of, p.Tighter); err != nil {
		return p, err
	}
	var slowest, steady []table.Row
	repeated, varies := false, false
	for _, c := range s.judged() {
		ok, values := s.successes(c, p.Of)
		for _, i := range tail(values) {
			if slowest = append(slowest, ok[i]); len(values) >= steadyBatches*batch {
				steady = append(steady, ok[i])
			}
		}
		if len(values) > 1 {
			repeated, varies = true, varies || slices.Min(values) < slices.Max(values)
		}
	}
	if p.Fixed, p.tail = claim.Fixed || repeated && !varies, p.mean; varies {
		p.tail, err = judge(rows.With(slowest), p.Of, p.Law)
		if err == nil && p.tail.Verdict == fit.Exceeds && p.mean.Verdict != fit.Exceeds {
			// One slow run in a cell of one batch can look like growth, so the claim needs steadier cells.
			p.tail, err = judge(rows.With(steady), p.Of, p.Law)
		}
	}
	if err == nil {
		p.Verdict, p.Tail, p.TighterVerdict = p.mean.Verdict, p.tail.Verdict, p.tighter.Verdict
	}
	return p, err
}

// successes returns a cell's runs that succeeded, and their values of a column that was judged before.
func (s *survey) successes(c *measured, of string) ([]table.Row, []float64) {
	ok, _ := s.rowsOf(c).Where("status", "ok")
	values, _ := fit.Values(ok, of)
	return ok.Rows, values
}

// tail returns where each whole batch has its largest value. Equal batches keep a cell with few runs from
// seeming to have a shorter tail.
func tail(values []float64) (slowest []int) {
	for from := 0; from+batch <= len(values); from += batch {
		slowest = append(slowest, from+floats.MaxIdx(values[from:from+batch]))
	}
	return slowest
}

func failuresOf(rows *table.Table) Failures {
	if len(rows.Rows) == 0 {
		return Failures{Limit: 1}
	}
	o := report.Tally(rows)
	return Failures{o.Runs, o.Runs - o.OK, float64(o.Runs-o.OK) / float64(o.Runs), 1 - o.Rate.Low, 1 - o.Rate.High}
}

// describe notes what the judged rows cover.
func (a *Answer) describe(rows *table.Table) {
	for _, g := range a.Parts[0].mean.Growth {
		*map[string]*[2]float64{"n": &a.N, "diameter": &a.Diameter}[g.Column] = [2]float64{g.From, g.To}
	}
	if left := a.Runs - len(rows.Rows); left > 0 {
		a.Notes = append(a.Notes, fmt.Sprintf("%d runs on networks too small to be colored are not judged", left))
	}
	if outside := report.Outside(rows); outside != "" {
		a.Notes = append(a.Notes, outside)
	}
	bound, _ := law.Parse(a.Law)
	for _, column := range bound.Columns() {
		if column != "n" && column != "diameter" && len(rows.Rows) > 0 && !rows.Varies(column) {
			a.Notes = append(a.Notes, fmt.Sprintf("%s stays at %s, so growth with it is not tested", column, slices.Max(rows.Texts(column))))
		}
	}
	if quitters := slices.DeleteFunc(rows.Texts("quitters"), func(text string) bool { return text == "" }); len(quitters) > 0 {
		colorings := len(quitters)
		a.QuitShare = new(float64(len(slices.DeleteFunc(quitters, func(text string) bool { return text == "0" }))) / float64(colorings))
	}
}

// results returns every fit that more seeds can change, the one that gives the verdict first.
func (a *Answer) results() (results []*fit.Result) {
	for _, p := range a.Parts {
		results = append(results, p.mean, p.tail, p.tighter)
	}
	return results
}

func (a *Answer) open() []*fit.Result {
	return slices.DeleteFunc(a.results(), func(r *fit.Result) bool { return r.Verdict != fit.Inconclusive })
}

// doubts sums those of the verdict and of all that is open, by a row's line. The verdict counts for half.
func (a *Answer) doubts() map[int]float64 {
	doubts, open := map[int]float64{}, a.open()
	for i, r := range append(a.results()[:1], open...) {
		own, total := r.Doubts(), 0.0
		for _, doubt := range own {
			total += doubt
		}
		if i > 0 {
			total *= float64(len(open))
		}
		for line, doubt := range own {
			doubts[line] += doubt / cmp.Or(total, 1)
		}
	}
	return doubts
}
