package report

import (
	"encoding/json"
	"testing"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

func TestAReportNeedsNoOtherColumns(t *testing.T) {
	const path = "../../../results/study/runs.csv"
	all, err := table.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	inputs := sweep.Inputs(all)
	claims := Claims{"sbroadcast": {{Of: "spread_rounds", Law: "diameter*log(n)"}}, "": {{Of: "1/lemma2_min", Law: "1"}}}
	own := plan.Figure{
		Of: "rounds - idle_rounds", X: "max-degree", Law: "nu*window", Rivals: []string{"reachable"}, Along: []string{"eccentricity"},
		By: []string{"diameter-exact"}, Where: map[string][]string{"protocol": {"decay"}, "components": {"1"}},
	}
	for _, spec := range []*plan.Spec{{}, {Figures: []plan.Figure{own}}} {
		some, err := table.ReadColumns(path, func([]string) []string { return append(Columns(spec, claims), inputs...) })
		if err != nil || len(some.Columns) >= len(all.Columns) {
			t.Fatalf("no column was left out, or %v", err)
		}
		var texts [2][]byte
		for i, runs := range []*table.Table{all, some} {
			r, err := New(t.Context(), runs, inputs, spec, claims)
			if err != nil || !r.Figures[0].Drawable() {
				t.Fatalf("nothing to draw, or %v", err)
			}
			texts[i], _ = json.Marshal(r)
		}
		if len(texts[0]) == 0 || string(texts[0]) != string(texts[1]) {
			t.Errorf("with %d figures, the report differs without the other columns", len(spec.Figures))
		}
	}
}
