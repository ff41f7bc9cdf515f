package paper

import (
	"math"

	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// SBroadcast is broadcast with spontaneous wake-up, in O(D log n + log² n) rounds.
func SBroadcast(r *runner.Run) {
	message := r.NewNews()
	message.Receive(r.Source)

	colors := color(r, r.Everyone)

	message.Air.Send(r.Source, 1) // the source sends alone
	message.Play(r.Round + 1)
	relay(message, 0, func(v int32) float64 { return colors[v] }, math.MaxInt64, message.EveryoneHasIt)
	message.Air.Release()

	r.Table.Color = colors
	message.Judge("were never informed")
}
