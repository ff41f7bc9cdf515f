package report

import (
	"fmt"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/law"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

const (
	broadcastLaw = "diameter*log(n) + log(n)^2"
	phasedLaw    = "diameter*log(n)^2"

	coloringCaption = "The coloring's length is fixed by its schedule, so it is no evidence for the bound. " +
		"It can outgrow log² n over a finite range while still bounded by it."
	spreadCaption = "A factor log n is built into the spread probability."
	hopsCaption   = "At a fixed n, more hops also thin a strip out, which slows each hop."
)

// claim is a bound that the paper proves. One without a protocol holds for all.
type claim struct{ protocol, of, law, caption string }

var claims = []claim{
	{"sbroadcast", "spread_rounds", broadcastLaw, spreadCaption},
	{"sbroadcast", "coloring_rounds", "log(n)^2", coloringCaption},
	{"coloring", "coloring_rounds", "log(n)^2", coloringCaption},
	{"nosbroadcast", "spread_rounds", phasedLaw, spreadCaption},
	{"nosbroadcast", "coloring_rounds", phasedLaw, coloringCaption},
	{"wakeup", "rounds", phasedLaw, ""},
	{"wakeup-colored", "spread_rounds", broadcastLaw, spreadCaption},
	{"alert", "spread_rounds", broadcastLaw, spreadCaption},
	{"consensus", "rounds", phasedLaw + " + diameter*log(n)*input_bits + log(n)^2*input_bits", "The first term is the wake-up."},
	{"leader", "rounds", phasedLaw + " + log(n)^3", ""},
	{"", "lemma1_max", "1", "Lemma 1 bounds this total from above by a constant."},
	{"", "1/lemma2_min", "1", "Lemma 2 bounds its total from below by a constant, so the reciprocal must not grow."},
}

// measured has, for some flags, the quantity that they are swept to vary.
var measured = map[string]string{"hops": "diameter", "ratio": "log2_granularity", "max_input": "input_bits"}

// defaultFigures shows, for each table and each number swept in it, the protocols side by side
// and each against its bounds.
func defaultFigures(runs *table.Table, inputs []string) (figures []plan.Figure) {
	for _, name := range tableNames(runs) {
		rows, _ := runs.Where("table", name)
		xs, by := axesOf(rows, inputs)
		for _, x := range xs {
			if hasValues(rows, measured[x]) {
				x = measured[x]
			}
			base := plan.Figure{Runs: []string{name}, X: x, By: by}
			var bounds []plan.Figure
			for _, c := range claims {
				if f, ok := c.figure(base, rows); ok {
					bounds = append(bounds, f)
				}
			}
			if hasValues(rows, "rounds") && (rows.Varies("protocol") || !slices.ContainsFunc(bounds, func(f plan.Figure) bool { return f.Where != nil })) {
				base.Of, base.Title = "rounds", fmt.Sprintf("%s: rounds against %s", name, x)
				figures = append(figures, base)
			}
			figures = append(figures, bounds...)
		}
	}
	return figures
}

func (c claim) figure(f plan.Figure, rows *table.Table) (plan.Figure, bool) {
	f.Of, f.Law, f.Caption = c.of, c.law, c.caption
	f.Title = fmt.Sprintf("%s: %s against %s", f.Runs[0], c.of, f.X)
	if f.X == "diameter" && c.of == "spread_rounds" {
		f.Caption += " " + hopsCaption
	}
	if c.protocol != "" {
		f.Where = map[string][]string{"protocol": {c.protocol}}
		f.Title = fmt.Sprintf("%s: %s of %s against %s", f.Runs[0], c.of, c.protocol, f.X)
		rows, _ = rows.Matching(f.Where)
	}
	needs, _ := law.Parse(c.of + " + " + c.law)
	if c.of == "coloring_rounds" && !slices.Contains(needs.Columns(), f.X) {
		return f, false
	}
	return f, !slices.ContainsFunc(needs.Columns(), func(column string) bool { return !hasValues(rows, column) })
}

func hasValues(rows *table.Table, column string) bool { return len(distinct(rows.Texts(column))) > 0 }

// axesOf sorts the inputs that vary from point to point into numbers, to plot against, and
// words, to fit apart.
func axesOf(rows *table.Table, inputs []string) (xs, by []string) {
	by = []string{"protocol"}
	for _, column := range varied(rows, inputs) {
		if _, err := rows.Numbers(column); err == nil {
			xs = append(xs, column)
		} else if column != "protocol" && column != plan.FileKey {
			by = append(by, column)
		}
	}
	return xs, by
}

// varied returns the inputs that differ between points but within none. A result may fill an
// input's column with what it measured, and that is no axis.
func varied(rows *table.Table, inputs []string) []string {
	points, _ := rows.Split("point_id")
	return slices.DeleteFunc(slices.Clone(inputs), func(column string) bool {
		return !rows.Varies(column) || slices.ContainsFunc(points, func(p table.Group) bool {
			finished, _ := p.Where("status", "ok", "failed")
			return finished.Varies(column)
		})
	})
}
