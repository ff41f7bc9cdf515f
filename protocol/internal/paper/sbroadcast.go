package protocol

import "math"

// sbroadcast is broadcast with spontaneous wake-up, in O(D log n + log² n) rounds.
func sbroadcast(r *run) {
	message := r.newNews()
	message.receive(r.source)

	colors := r.color(r.everyone)

	message.air.Send(r.source, 1) // the source sends alone
	message.play(r.Round + 1)
	message.relay(0, func(v int32) float64 { return colors[v] }, math.MaxInt64, message.everyoneHasIt)

	r.table.Color = colors
	message.judge("were never informed")
}
