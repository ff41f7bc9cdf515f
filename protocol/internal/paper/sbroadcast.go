package paper

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// SBroadcast is broadcast with spontaneous wake-up, in O(D log n + log² n) rounds.
func SBroadcast(r *runner.Run) { colorAndSpread(r, color) }

// SBroadcastUncolored shows what the coloring is for: it is the same spread, as if nobody had quit.
func SBroadcastUncolored(r *runner.Run) {
	colorAndSpread(r, func(r *runner.Run, stations []int32) []float64 {
		colors := huge.Make[float64](r.Slots)
		for _, v := range stations {
			colors[v] = 2 * r.PMax
		}
		return colors
	})
}

func colorAndSpread(r *runner.Run, coloring func(*runner.Run, []int32) []float64) {
	message := r.NewNews()
	message.Receive(r.Source)

	colors := coloring(r, r.Everyone)
	message.Consulted = colors

	message.Air.Send(r.Source, 1) // the source sends alone
	message.Play(r.Round + 1)
	relay(message, 0, func(v int32) float64 { return colors[v] }, math.MaxInt64, message.MayStop)

	r.Table.Color = colors
	message.Judge("were never informed")
}
