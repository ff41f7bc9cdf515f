package protocol

// wakeupColored is wake-up on a network that has been colored before, with slots of
// O(D log n + log² n) rounds. The adversary's clock starts when that coloring ends.
func wakeupColored(r *run) {
	colors := r.color(r.everyone)
	r.table.Color = colors

	a := r.newAdversary(r.options.Wake, r.options.WakeTimes, r.alertSlot())
	signal := r.newNews()
	awake := a.newRollCall(signal)
	for relayed := 0; !awake.everyoneIsAwake() && a.nextSlot(signal); relayed = len(signal.holders) {
		signal.coloredSlot(relayed, colors, awake.everyoneIsAwake)
	}
	awake.judge()
}

// coloredSlot plays one slot, begun by the holders from the first given on. They color among
// themselves, and then everybody who has the signal spreads it with the sum of its two colors.
func (m *news) coloredSlot(firstHolder int, p []float64, done ending) {
	end := m.Round + m.alertSlot()
	if done() {
		return
	}
	q := m.color(m.holders[firstHolder:])
	m.relay(firstHolder, func(v int32) float64 { return p[v] + q[v] }, end, done)
}
