package verify

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

var (
	diameterName = pattern.New(`\bdiameter\b`)
	plainly      = strings.NewReplacer("data/law", "the ratio to the bound", "the data do", "the runs do", "the law", "the bound", "diameter", "D", " rows", " runs")
	plainLog     = pattern.New(`\blog\((\w+)\)([²³]?)`)
)

// typeset writes a law as a paper would: D·log² n.
func typeset(bound string) string {
	return plainLog().ReplaceAllString(diameterName().ReplaceAllString(law.Typeset(bound), "D"), "log$2 $1")
}

func quantity(of string) string {
	return cmp.Or(map[string]string{"spread_rounds": "rounds of spreading", "coloring_rounds": "rounds of coloring"}[of], of)
}

// String returns the answer as one screen of text.
func (a *Answer) String() string {
	var text strings.Builder
	w, p := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0), message.NewPrinter(language.English)
	item := func(title, format string, args ...any) {
		for _, line := range wrap(p.Sprintf(format, args...)) {
			fmt.Fprintf(w, "%s\t%s\n", title, line)
			title = ""
		}
	}
	bound := "O(" + strings.Replace(typeset(a.Law), "a constant", "1", 1) + ")"
	item("claim", "%s on %s: %s = %s, for n stations and D hops", a.Protocol, a.Layout, quantity(a.Of), bound)
	item("verdict", "%s: %s", a.Verdict, plainly.Replace(a.Reason))
	if a.Advice != "" {
		item("to decide", "%s", plainly.Replace(a.Advice))
	}
	if a.N[0] > 0 {
		item("tested", "n from %.0f to %.0f and D from %.0f to %.0f, in %d runs and %.0f s", a.N[0], a.N[1], a.Diameter[0], a.Diameter[1], a.Runs, a.Seconds)
	}
	fmt.Fprint(w, "\npart\tbound\tmean\t95th percentile\twith a logarithm less\n")
	var fixed []string
	for _, part := range a.Parts {
		name := cmp.Or(map[string]string{"rounds": "total", "spread_rounds": "spread", "coloring_rounds": "coloring"}[part.Of], part.Of)
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s: %s\n", name, typeset(part.Law), part.Verdict, part.Tail, typeset(part.Tighter), part.TighterVerdict)
		if part.Fixed {
			fixed = append(fixed, name)
		}
	}
	fmt.Fprintln(w)
	if len(fixed) > 0 {
		item("fixed", "%s: a schedule sets this length, or nearly all of it, so it is no evidence. The evidence is that runs succeed", strings.Join(fixed, ", "))
	}
	item("failures", "%d of %d runs; the rate is at most %s%%, with 95%% confidence", a.Failures.Failed, a.Failures.Runs, roundUp(100*a.Failures.Limit))
	if a.QuitShare != nil {
		item("coloring", "stations quit it in %.0f%% of the runs; the others do not test it", 100**a.QuitShare)
	}
	if c := a.Control; c != nil {
		item("control", "%d of %d runs fail without the coloring (%s, %s)", c.Failures.Failed, c.Failures.Runs, c.Protocol, c.Verdict)
	}
	if whole := a.Parts[0]; a.Verdict == fit.Consistent && whole.TighterVerdict == fit.Consistent {
		item("note", "the bound is loose here: %s holds too", typeset(whole.Tighter))
	}
	if !a.Firm && !a.exhausted {
		item("note", "the budget ended before all was firm; the same command goes on from these runs")
	}
	for _, note := range a.Notes {
		item("note", "%s", note)
	}
	fmt.Fprintf(w, "runs\t%s\n", a.Folder)
	for i, path := range a.Figures {
		fmt.Fprintf(w, "%s\t%s\n", map[int]string{0: "figures"}[i], path)
	}
	w.Flush()
	return text.String()
}

// roundUp keeps two digits of an upper limit.
func roundUp(x float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return fmt.Sprintf("%.3g", math.Ceil(x/unit-1e-9)*unit)
}

func wrap(text string) (lines []string) {
	const width = 88
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && len([]rune(lines[last]+word)) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
