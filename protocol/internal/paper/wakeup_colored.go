package paper

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// WakeupColored is wake-up on a network that has been colored before, with slots of
// O(D log n + log² n) rounds. The adversary's clock starts when that coloring ends.
func WakeupColored(r *runner.Run) {
	colors := colorAll(r)
	r.Table.Color = colors

	a := r.NewAdversary(r.Options.Wake, r.Options.WakeTimes, r.AlertSlot())
	signal := r.NewNews()
	awake := a.NewRollCall(signal)
	for relayed := 0; !awake.MayStop() && a.NextSlot(signal); relayed = len(signal.Holders) {
		coloredSlot(signal, relayed, colors, awake.MayStop)
	}
	awake.Judge()
}

// coloredSlot plays one slot, begun by the holders from the first given on. They color among
// themselves, and then everybody who has the signal spreads it with the sum of its two colors.
func coloredSlot(m *runner.News, firstHolder int, p []float64, done ending) {
	end := m.Round + m.AlertSlot()
	if done() {
		return
	}
	q := color(m.Run, m.HoldersFrom(firstHolder), false)
	defer huge.Release(q)
	defer forget(m.Run, q, 0)()
	relay(m, firstHolder, func(v int32) float64 { return p[v] + q[v] }, end, done)
}
