package paper

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// SBroadcast is broadcast with spontaneous wake-up, in O(D log n + log² n) rounds. If the source has stopped
// and nobody spreads, all wait for it to start again.
func SBroadcast(r *runner.Run) { colorAndSpread(r, colorAll) }

// SBroadcastUncolored shows what the coloring is for: it is the same spread, as if nobody had quit.
func SBroadcastUncolored(r *runner.Run) {
	colorAndSpread(r, func(r *runner.Run) []float64 {
		colors := huge.Make[float64](r.Slots)
		for _, v := range r.Everyone {
			colors[v] = 2 * r.PMax
		}
		return colors
	})
}

func colorAndSpread(r *runner.Run, coloring func(*runner.Run) []float64) {
	message := r.NewNews()
	message.Originate()
	r.EndOnce(message.MayStop)

	colors := coloring(r)
	message.Consulted = colors

	for relayed := 0; ; relayed = len(message.Holders) {
		for r.Awaits(r.Source) && r.Err == nil {
			message.Play(math.MaxInt64)
		}
		if !r.Runs(r.Source) {
			break
		}
		message.Air.Send(r.Source, 1) // the source sends alone
		message.Play(r.Round + 1)
		relay(message, relayed, func(v int32) float64 { return colors[v] }, math.MaxInt64, message.MayStop)
		if !r.Awaits(r.Source) || r.Err != nil || message.MayStop() {
			break
		}
	}

	r.Table.Color = colors
	message.Judge("were never informed")
}
