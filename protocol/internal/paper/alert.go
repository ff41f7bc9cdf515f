package protocol

import "github.com/sinrsim/sinrsim/internal/kernel/engine"

// alert tells every station of a colored network, in one slot, whether anybody raised an alert.
// Those whom the adversary would wake raise it, all before the slot.
func alert(r *run) {
	colors := r.color(r.everyone)
	var raisers []int32
	for _, w := range r.newAdversary(r.options.Wake, r.options.WakeTimes, r.alertSlot()).wakings {
		raisers = append(raisers, w.station)
	}

	signal := r.alertAll(raisers, colors)

	s := &r.table
	s.Color, s.InformedRound = colors, signal.heardAt
	s.Input, s.Decision, s.Decided = make([]Value, r.slots), make([]Value, r.slots), make([]bool, r.slots)
	for _, v := range raisers {
		s.Input[v].Low = 1
	}
	for _, v := range signal.holders {
		s.Decision[v].Low = 1
	}
	for v := range s.Decided {
		s.Decided[v] = r.Err == nil
	}
	r.out.FirstWake, r.out.Informed = nil, len(signal.holders)
	r.judgeAlert(signal)
}

// alertAll plays one whole slot, after which a station has the signal or takes it that none was
// raised. A station without a color takes no part.
func (r *run) alertAll(raisers []int32, colors []float64) *news {
	end, signal := r.Round+r.alertSlot(), r.newNews()
	for v := range int32(r.slots) {
		if colors[v] == 0 {
			signal.air.Listen(v, false)
		}
	}
	for _, v := range raisers {
		signal.receive(v)
	}
	signal.coloredSlot(0, colors, playToTheEnd)
	r.Wait(engine.Spread, end-r.Round)
	return signal
}

// judgeAlert wants all or none of the component alerted. An alert is never invented, but it may
// come from another component.
func (r *run) judgeAlert(signal *news) {
	r.blameUndecided()
	if signal.missing < r.measures.Reachable {
		r.blame("missed the alert", func(v int32) bool { return !signal.has(v) })
	}
}

func (r *run) blameUndecided() {
	s := &r.table
	if s.Decided[r.source] {
		r.out.Decision = new(s.Decision[r.source])
	}
	r.blame("never decided", func(v int32) bool { return !s.Decided[v] })
}
