package compare

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"golang.org/x/perf/benchmath"
	"golang.org/x/perf/benchunit"

	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
)

// Write prints the report as tables.
func (r *Report) Write(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "base: %s\nhead: %s\ncpu:  %s\n\n", r.base.Label, r.head.Label, cmp.Or(r.base.Machine.CPU, "not recorded"))
	fmt.Fprintln(table, "sec/op\tbase\thead\tchange\tp\tn\tverdict")
	for _, c := range r.Times {
		verdict := cmp.Or(map[Verdict]string{Rose: "SLOWER", Fell: "faster"}[c.Verdict], string(c.Verdict))
		fmt.Fprintf(table, "%s\t%s\t%s\n", c.Title(), c.cells(), verdict)
	}
	if len(r.Others) > 0 {
		fmt.Fprintln(table, "\nother metrics that moved\tbase\thead\tchange\tp\tn\tunit")
		for _, c := range r.Others {
			fmt.Fprintf(table, "%s\t%s\t%s\n", c.Title(), c.cells(), c.Unit)
		}
	}
	compared := len(r.Times) - r.Count(OnlyBase) - r.Count(OnlyHead) - r.Count(TooFew)
	fmt.Fprintf(table, "\nMedians with 95%% intervals. Slower by more than %g%% with p ≤ %g: %d of %d.\n",
		r.rule.Threshold, r.rule.Alpha, r.Count(Rose), compared)
	if slices.ContainsFunc(r.Times, func(c Change) bool { return c.Verdict == Rose && c.P > r.rule.Alpha }) {
		fmt.Fprintln(table, "That includes those with a larger p whose intervals lie further apart than the threshold.")
	}
	if r.SameCode() {
		fmt.Fprintln(table, "Both sides are the same code, so this shows only the machine's noise.")
	}
	return table.Flush()
}

func (c Change) cells() string {
	median := func(s benchmath.Summary, n int) string {
		if n == 0 {
			return "-"
		}
		if c.Unit == results.Time {
			return FormatTime(s.Center) + " ± " + s.PctRangeString()
		}
		if strings.HasPrefix(c.Unit, "%") {
			return fmt.Sprintf("%.4g ± %s", s.Center, s.PctRangeString())
		}
		return benchunit.Scale(s.Center, benchunit.ClassOf(c.Unit)) + " ± " + s.PctRangeString()
	}
	test := fmt.Sprintf("%+.1f%%\t%s", c.Percent, FormatP(c.P))
	if c.BaseN == 0 || c.HeadN == 0 {
		test = "-\t-"
	} else if math.IsInf(c.Percent, 0) {
		test = "from 0\t" + FormatP(c.P)
	}
	return fmt.Sprintf("%s\t%s\t%s\t%d+%d", median(c.Base, c.BaseN), median(c.Head, c.HeadN), test, c.BaseN, c.HeadN)
}

// FormatTime writes seconds as 48.47ms or 4.696s.
func FormatTime(seconds float64) string { return benchunit.Scale(seconds, benchunit.Decimal) + "s" }

// FormatP writes a p-value without rounding it to zero.
func FormatP(p float64) string {
	if p < 0.001 {
		return "<0.001"
	}
	return fmt.Sprintf("%.3f", p)
}
