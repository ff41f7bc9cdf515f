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
	r.Table.Color = colorAll(r)
	if r.Err == nil {
		r.Out.Informed = len(r.Running(r.Everyone))
		r.JudgeLemmas()
	}
}

// colorAll colors all stations. One that starts afresh has never quit: it joins the coloring at the next
// pair of tests, and after the last it has 2·p_max.
func colorAll(r *runner.Run) []float64 {
	colors := color(r, r.Running(r.Everyone), true)
	forget(r, colors, 2*r.PMax)
	return colors
}

// forget gives a station that starts afresh a fresh color, until unwatch is called.
func forget(r *runner.Run, colors []float64, fresh float64) (unwatch func()) {
	return r.Watch(func(v int32, start bool) {
		if start {
			colors[v] = fresh
		}
	})
}

// color is StabilizeProbability, which stations that start may join or not. It returns each station's
// color, which is 0 for those that took no part or stopped, and for all if the run is cut short.
func color(r *runner.Run, participants []int32, mayJoin bool) []float64 {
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
	var joining []int32
	stopped := false
	defer r.Watch(func(v int32, start bool) {
		if !start {
			active.Remove(v)
			colors[v], stopped = 0, true
		} else if mayJoin {
			joining = append(joining, v)
		}
	})()
	leave := func() {
		if stopped {
			senders, stopped = slices.DeleteFunc(senders, func(v int32) bool { return !active.Has(v) }), false
		}
	}
	join := func() {
		leave()
		for _, v := range joining {
			if r.Runs(v) && !active.Has(v) {
				active.Add(v)
				senders = append(senders, v)
			}
		}
		joining = joining[:0]
	}
	for p := r.StartP; p < r.PMax; p *= 2 {
		for range r.Repeats {
			join()
			passing.CopyFrom(active)
			r.Engine.Run(engine.Test{
				Stage: engine.Density, Senders: senders, Probability: p,
				Rounds: r.DensityRounds, Need: r.DensityHeard,
			}, passing)
			leave()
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
	join()
	r.Pool.Spans(tree.Tiles(), 1<<12, func(_, from, to int) {
		for tile := int32(from); tile < int32(to); tile++ {
			for v := range kd.Slots(tile, active.Tile(tile)) {
				colors[v] = 2 * r.PMax
			}
		}
	})
	return colors
}
