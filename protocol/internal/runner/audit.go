package protocol

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/graph"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Audit holds what the paper's two lemmas bound, measured on the closed balls around every station
// that has a color. A unit ball centered elsewhere can hold more.
type Audit struct {
	Colors int `json:"colors"`
	// Lemma1Max is the largest total of one color within distance 1 of a station.
	Lemma1Max     float64 `json:"lemma1_max"`
	Lemma1Station int     `json:"-"`
	// Lemma2Min is the smallest, over stations, of the largest total of one color within ε/2.
	Lemma2Min     float64 `json:"lemma2_min"`
	Lemma2Station int     `json:"-"`
	// Lemma2Ratio is Lemma2Min over 2·p_max, the total of a lone station.
	Lemma2Ratio float64 `json:"lemma2_ratio"`
	// Holds says that Lemma1Max is at most 1 and Lemma2Ratio at least 1/4.
	Holds bool `json:"lemmas_hold"`
}

const (
	lemma1Limit = 1
	lemma2Limit = 0.25
)

// audit measures the kept coloring, if there is one.
func (r *run) audit() {
	tree := r.net.space.Tree
	colored, classes := tree.NewSet(), map[float64]*kd.Set{}
	for v, color := range r.table.Color {
		if color > 0 {
			if classes[color] == nil {
				classes[color] = tree.NewSet()
			}
			classes[color].Add(int32(v))
			colored.Add(int32(v))
		}
	}
	if len(classes) == 0 {
		return
	}
	// heaviest returns, by slot, the largest total of one color within the radius.
	heaviest := func(radius float64) []float64 {
		totals, balls := make([]float64, len(tree.StationAt)), graph.New(r.Context(), r.net.space, radius, r.net.pool)
		for _, color := range slices.Sorted(maps.Keys(classes)) {
			balls.CountAround(colored, classes[color], func(tile int32, counts *[kd.Lanes]int32) {
				for slot := range kd.Slots(tile, colored.Tile(tile)) {
					totals[slot] = max(totals[slot], color*float64(counts[slot%kd.Lanes]))
				}
			})
		}
		return totals
	}
	unit, near := heaviest(1), heaviest(r.net.model.Epsilon/2)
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
	r.out.Audit = a
}

func (r *run) judgeLemmas() {
	r.audit()
	switch a := r.out.Audit; {
	case a.Lemma1Max > lemma1Limit:
		r.out.Failure = fmt.Sprintf("Lemma 1 fails, with a total of %.3g around one station", a.Lemma1Max)
		r.out.Culprits = []int{a.Lemma1Station}
	case a.Lemma2Ratio < lemma2Limit:
		r.out.Failure = fmt.Sprintf("Lemma 2 fails, with a total of %.3g × 2·p_max around one station", a.Lemma2Ratio)
		r.out.Culprits = []int{a.Lemma2Station}
	}
}
