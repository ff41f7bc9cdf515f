package paper

import (
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Alert tells every station of a colored network, in one slot, whether anybody raised an alert.
// Those whom the adversary would wake raise it, all before the slot.
func Alert(r *runner.Run) {
	colors := colorAll(r)
	var raisers []int32
	for _, w := range r.NewAdversary(r.Options.Wake, r.Options.WakeTimes, r.AlertSlot()).Wakings {
		raisers = append(raisers, w.Station)
	}

	signal := alertAll(r, raisers, colors)

	s := &r.Table
	s.Color, s.InformedRound = colors, signal.HeardAt
	s.Input, s.Decision, s.Decided = make([]runner.Value, r.Slots), make([]runner.Value, r.Slots), make([]bool, r.Slots)
	for _, v := range raisers {
		s.Input[v].Low = 1
	}
	for _, v := range signal.HoldersFrom(0) {
		s.Decision[v].Low = 1
	}
	for v := range s.Decided {
		s.Decided[v] = r.Err == nil && r.Runs(int32(v))
	}
	r.Out.FirstWake, r.Out.Informed = nil, signal.Count
	judgeAlert(r, signal)
}

// alertAll plays one whole slot, after which a station has the signal or takes it that none was
// raised. A station without a color takes no part.
func alertAll(r *runner.Run, raisers []int32, colors []float64) *runner.News {
	end, signal := r.Round+r.AlertSlot(), r.NewNews()
	for v := range int32(r.Slots) {
		if colors[v] == 0 {
			signal.Air.Listen(v, false)
		}
	}
	for _, v := range raisers {
		signal.Receive(v)
	}
	coloredSlot(signal, 0, colors, playToTheEnd)
	signal.Air.Release()
	r.Wait(engine.Spread, end-r.Round)
	return signal
}

// judgeAlert wants all or none of the component alerted. An alert is never invented, but it may
// come from another component.
func judgeAlert(r *runner.Run, signal *runner.News) {
	blameUndecided(r)
	if signal.Missing < r.Reachable {
		r.Blame("missed the alert", func(v int32) bool { return !signal.Has(v) })
	}
}

func blameUndecided(r *runner.Run) {
	s := &r.Table
	if v := r.Witness(); s.Decided[v] {
		r.Out.Decision = new(s.Decision[v])
	}
	r.Blame("never decided", func(v int32) bool { return !s.Decided[v] })
}
