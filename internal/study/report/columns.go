package report

import (
	"maps"
	"slices"

	"github.com/sinrsim/sinrsim/internal/study/law"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Columns names all that a report may read from runs.csv, beside the spec's keys.
func Columns(spec *plan.Spec, claims Claims) []string {
	columns := []string{"point_id", "table", "status", "warning", "success", "version", "protocol", "layout", plan.FileKey, "outside_model", "graph_round"}
	var texts []string
	if len(spec.Figures) == 0 {
		texts = slices.AppendSeq([]string{"rounds"}, maps.Values(measured))
		for _, c := range slices.Concat(slices.Collect(maps.Values(claims))...) {
			texts = append(texts, c.Of, c.Law)
		}
	}
	for _, f := range spec.Figures {
		texts = slices.AppendSeq(slices.Concat(texts, []string{f.Of, f.X, f.Law}, f.Rivals, f.By, f.Along), maps.Keys(f.Where))
	}
	for _, text := range texts {
		expression, _ := law.Parse("(" + text + ")") // it may be a column's name alone, which need not parse
		for _, name := range append(expression.Columns(), text) {
			columns = append(columns, name, plan.Column(name))
		}
	}
	return columns
}
