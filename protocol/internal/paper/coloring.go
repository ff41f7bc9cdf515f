package protocol

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// coloring colors all stations. It succeeds if the audit finds both lemmas to hold.
func coloring(r *run) {
	r.table.Color = r.color(r.everyone)
	if r.Err == nil {
		r.out.Informed = r.n
		r.judgeLemmas()
	}
}

// color is StabilizeProbability. It returns each station's color, which is 0 for those that took
// no part, and for all if the run is cut short.
func (r *run) color(participants []int32) []float64 {
	tree := r.net.space.Tree
	colors, active, passing := huge.Make[float64](r.slots), tree.NewSet(), tree.NewSet()
	senders := append(huge.Make[int32](len(participants))[:0], participants...)
	for _, v := range participants {
		active.Add(v)
	}
	for p := r.startP; p < r.PMax; p *= 2 {
		for range r.Repeats {
			passing.CopyFrom(active)
			r.Run(engine.Test{
				Stage: engine.Density, Senders: senders, Probability: p,
				Rounds: r.densityRounds, Need: r.densityNeed,
			}, passing)
			r.Run(engine.Test{
				Stage: engine.Playoff, Senders: senders, Probability: p * r.PlayoffBoost,
				Rounds: r.playoffRounds, Need: r.playoffNeed,
			}, passing)
			if r.Err != nil {
				return make([]float64, r.slots)
			}
			if !passing.AnyIn(&tree.Nodes[0]) {
				continue
			}
			for tile, lanes := range passing.Tiles() { // they quit with color p
				active.SetTile(tile, active.Tile(tile)&^lanes)
				for v := range kd.Slots(tile, lanes) {
					colors[v] = p
				}
			}
			senders = slices.DeleteFunc(senders, passing.Has)
		}
	}
	for tile, lanes := range active.Tiles() {
		for v := range kd.Slots(tile, lanes) {
			colors[v] = 2 * r.PMax
		}
	}
	return colors
}
