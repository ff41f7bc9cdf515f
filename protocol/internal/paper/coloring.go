package paper

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Coloring colors all stations. It succeeds if the audit finds both lemmas to hold.
func Coloring(r *runner.Run) {
	r.Table.Color = color(r, r.Everyone)
	if r.Err == nil {
		r.Out.Informed = r.N
		r.JudgeLemmas()
	}
}

// color is StabilizeProbability. It returns each station's color, which is 0 for those that took
// no part, and for all if the run is cut short.
func color(r *runner.Run, participants []int32) []float64 {
	tree := r.Space.Tree
	colors, active, passing := huge.Make[float64](r.Slots), tree.NewSet(), tree.NewSet()
	senders := append(huge.Make[int32](len(participants))[:0], participants...)
	defer huge.Release(senders)
	if len(participants) == r.N {
		active = tree.FullSet()
	} else {
		for _, v := range participants {
			active.Add(v)
		}
	}
	for p := r.StartP; p < r.PMax; p *= 2 {
		for range r.Repeats {
			passing.CopyFrom(active)
			r.Engine.Run(engine.Test{
				Stage: engine.Density, Senders: senders, Probability: p,
				Rounds: r.DensityRounds, Need: r.DensityHeard,
			}, passing)
			r.Engine.Run(engine.Test{
				Stage: engine.Playoff, Senders: senders, Probability: p * r.PlayoffBoost,
				Rounds: r.PlayoffRounds, Need: r.PlayoffHeard,
			}, passing)
			if r.Err != nil {
				return make([]float64, r.Slots)
			}
			if !passing.AnyIn(&tree.Nodes[0]) {
				continue
			}
			r.NoteQuitters(passing)
			for tile, lanes := range passing.Tiles() { // they quit with color p
				active.SetTile(tile, active.Tile(tile)&^lanes)
				for v := range kd.Slots(tile, lanes) {
					colors[v] = p
				}
			}
			senders = slices.DeleteFunc(senders, passing.Has)
		}
	}
	r.Pool.Spans(tree.Tiles(), 1<<12, func(_, from, to int) {
		for tile := int32(from); tile < int32(to); tile++ {
			for v := range kd.Slots(tile, active.Tile(tile)) {
				colors[v] = 2 * r.PMax
			}
		}
	})
	return colors
}
