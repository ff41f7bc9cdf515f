package report

import (
	"fmt"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/law"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Claims has each protocol's bounds, by its name. Those under "" hold for all.
type Claims map[string][]law.Claim

const hopsCaveat = "At a fixed n, more hops also thin a strip out, which slows each hop."

// measured has, for some flags, the quantity that they are swept to vary.
var measured = map[string]string{"hops": "diameter", "ratio": "log2_granularity", "max_input": "input_bits"}

// defaultFigures shows, for each table and each number swept in it, the protocols side by side
// and each against its bounds.
func defaultFigures(runs *table.Table, inputs []string, claims Claims) (figures []plan.Figure) {
	for _, name := range tableNames(runs) {
		rows, _ := runs.Where("table", name)
		xs, by := axesOf(rows, inputs)
		for _, x := range xs {
			if hasValues(rows, measured[x]) {
				x = measured[x]
			}
			base := plan.Figure{Runs: []string{name}, X: x, By: by}
			var bounds []plan.Figure
			for _, protocol := range append(distinct(rows.Texts("protocol")), "") {
				for _, c := range claims[protocol] {
					if f, ok := claimFigure(c, protocol, base, rows); ok {
						bounds = append(bounds, f)
					}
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

func claimFigure(c law.Claim, protocol string, f plan.Figure, rows *table.Table) (plan.Figure, bool) {
	f.Of, f.Law, f.Caption = c.Of, c.Law, c.Caveat
	f.Title = fmt.Sprintf("%s: %s against %s", f.Runs[0], c.Of, f.X)
	if f.X == "diameter" && c.Of == "spread_rounds" {
		f.Caption += " " + hopsCaveat
	}
	if protocol != "" {
		f.Where = map[string][]string{"protocol": {protocol}}
		f.Title = fmt.Sprintf("%s: %s of %s against %s", f.Runs[0], c.Of, protocol, f.X)
		rows, _ = rows.Matching(f.Where)
	}
	needs, err := law.Parse(c.Of + " + " + c.Law)
	if err != nil || c.Of == "coloring_rounds" && !slices.Contains(needs.Columns(), f.X) {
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
