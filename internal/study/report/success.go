package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/fit"
)

// Outcomes counts how runs ended. Every run that is not OK counts against the rate.
type Outcomes struct {
	Runs    int          `json:"runs"`
	OK      int          `json:"ok"`
	Failed  int          `json:"failed"`
	Timeout int          `json:"timeout"`
	Error   int          `json:"error"`
	Rate    fit.Interval `json:"rate"`
}

// Rate is the success of one protocol on one layout, in one [[runs]] table.
type Rate struct {
	Table    string `json:"table"`
	Protocol string `json:"protocol"`
	Layout   string `json:"layout"` // empty unless the spec names a layout or a file
	Outcomes
}

func successRates(runs *table.Table) (rates []Rate, err error) {
	for _, name := range tableNames(runs) {
		rows, err := runs.Where("table", name)
		if err != nil {
			return nil, err
		}
		groups, err := rows.Split(slices.DeleteFunc([]string{"protocol", "layout", "file"}, func(c string) bool { return !rows.Has(c) })...)
		if err != nil {
			return nil, err
		}
		for _, g := range groups {
			rates = append(rates, Rate{name, g.Texts("protocol")[0], cmp.Or(g.Texts("file")[0], g.Texts("layout")[0]), Tally(g.Table)})
		}
	}
	return rates, nil
}

func (r *Report) writeSuccess(w io.Writer) error {
	rows := [][]string{{"table", "protocol", "layout", "runs", "ok", "failed", "timeout", "error", "rate_low", "rate_high"}}
	for _, s := range r.Success {
		row := []string{table.Guard(s.Table), table.Guard(s.Protocol), table.Guard(s.Layout)}
		for _, count := range []int{s.Runs, s.OK, s.Failed, s.Timeout, s.Error} {
			row = append(row, strconv.Itoa(count))
		}
		rows = append(rows, append(row, fmt.Sprintf("%.4f", s.Rate.Low), fmt.Sprintf("%.4f", s.Rate.High)))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// Tally counts how some runs ended.
func Tally(runs *table.Table) Outcomes {
	counts := map[string]int{}
	for _, status := range runs.Texts("status") {
		counts[status]++
	}
	return Outcomes{len(runs.Rows), counts["ok"], counts["failed"], counts["timeout"], counts["error"], wilson(counts["ok"], len(runs.Rows))}
}

// wilson is the 95% score interval, which stays sensible at 0 and 100%.
func wilson(successes, trials int) fit.Interval {
	n, z := float64(trials), distuv.UnitNormal.Quantile(0.975)
	p := float64(successes) / n
	center, reach := p+z*z/(2*n), z*math.Sqrt(p*(1-p)/n+z*z/(4*n*n))
	return fit.Interval{Value: p, Low: max(0, (center-reach)/(1+z*z/n)), High: min(1, (center+reach)/(1+z*z/n))}
}

// Percent prints the rate with its interval.
func (o Outcomes) Percent() string {
	value := 100 * o.Rate.Value
	if o.OK < o.Runs {
		value = min(value, 99.9) // a failure is never rounded away
	}
	return fmt.Sprintf("%.1f%% (%.1f to %.1f)", value, 100*o.Rate.Low, 100*o.Rate.High)
}
