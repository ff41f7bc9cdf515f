package runner

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/graph"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Audit is protocol.Audit, which explains the fields.
type Audit struct {
	Colors        int
	Lemma1Max     float64
	Lemma1Station int
	Lemma2Min     float64
	Lemma2Station int
	Lemma2Ratio   float64
	Holds         bool
	Outside       string
}

const (
	lemma1Limit = 1
	lemma2Limit = 0.25
)

// AuditColoring measures the kept coloring, if there is one, on the stations that run and where they are.
func (r *Run) AuditColoring() {
	space := r.Reindex()
	tree := space.Tree
	colored, classes := tree.NewSet(), map[float64]*kd.Set{}
	for v, color := range r.Table.Color {
		if color > 0 && r.Runs(int32(v)) {
			slot := tree.SlotOf[r.Number(int32(v))]
			if classes[color] == nil {
				classes[color] = tree.NewSet()
			}
			classes[color].Add(slot)
			colored.Add(slot)
		}
	}
	if len(classes) == 0 {
		return
	}
	// heaviest returns, by slot, the largest total of one color within the radius.
	heaviest := func(radius float64) []float64 {
		totals, balls := make([]float64, len(tree.StationAt)), graph.New(r.Context(), space, radius, r.Pool)
		for _, color := range slices.Sorted(maps.Keys(classes)) {
			balls.CountAround(colored, classes[color], func(tile int32, counts *[kd.Lanes]int32) {
				for slot := range kd.Slots(tile, colored.Tile(tile)) {
					totals[slot] = max(totals[slot], color*float64(counts[slot%kd.Lanes]))
				}
			})
		}
		return totals
	}
	unit, near := heaviest(1), heaviest(r.Model.Epsilon/2)
	a := &Audit{Colors: len(classes), Lemma2Min: math.Inf(1)}
	for v, slot := range tree.SlotOf {
		if !colored.Has(slot) {
			continue
		}
		if unit[slot] > a.Lemma1Max {
			a.Lemma1Max, a.Lemma1Station = unit[slot], v
		}
		if near[slot] < a.Lemma2Min {
			a.Lemma2Min, a.Lemma2Station = near[slot], v
		}
	}
	a.Lemma2Ratio = a.Lemma2Min / (2 * r.PMax)
	a.Holds = a.Lemma1Max <= lemma1Limit && a.Lemma2Ratio >= lemma2Limit
	r.Out.Audit = a
}

// JudgeLemmas fails the run unless the audit finds both lemmas to hold.
func (r *Run) JudgeLemmas() {
	r.AuditColoring()
	switch a := r.Out.Audit; {
	case a == nil: // nobody runs
	case a.Lemma1Max > lemma1Limit:
		r.Out.Failure = fmt.Sprintf("Lemma 1 fails, with a total of %.3g around one station", a.Lemma1Max)
		r.Out.Culprits = []int{a.Lemma1Station}
	case a.Lemma2Ratio < lemma2Limit:
		r.Out.Failure = fmt.Sprintf("Lemma 2 fails, with a total of %.3g × 2·p_max around one station", a.Lemma2Ratio)
		r.Out.Culprits = []int{a.Lemma2Station}
	}
}
