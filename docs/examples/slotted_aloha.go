package main

import (
	"fmt"

	"github.com/sinrsim/sinrsim/protocol"
)

// slotted-aloha has every station send in each slot with probability G/(Δ+1), for the load G. A
// station's throughput is the share of its silent slots in which it heard. Stations on one spot cannot
// capture each other's signal, so there it is the collision channel's, about G·e^-G.
func init() {
	type state struct{ listened, heard float64 }
	type station = protocol.Station[state, struct{}]
	throughput := func(s *state) float64 { return s.heard / max(s.listened, 1) }

	protocol.Register("slotted-aloha", protocol.Handlers[state, struct{}]{
		Start: func(s *station) {
			slots := int64(s.Parameter("slotted-aloha-slots"))
			s.State.listened = float64(slots)
			s.Send(min(1, s.Parameter("slotted-aloha-load")/float64(s.DegreeBound()+1)), struct{}{})
			s.SetTimer(slots)
		},
		Sent:  func(s *station) { s.State.listened-- },
		Hear:  func(s *station, _ struct{}) { s.State.heard++ },
		Timer: (*station).Finish,
		Judge: func(r *protocol.Review[state]) {
			r.Blame("were cut short", func(v int) bool { return r.FinishedRound(v) == protocol.Never })
			r.Blame("have neighbors but never heard", func(v int) bool { return r.State(v).heard == 0 && len(r.Neighbors(v)) > 0 })
			mean := 0.0
			for v := range r.Stations() {
				mean += throughput(r.State(v)) / float64(r.N())
			}
			r.Count("throughput", mean)
			r.Succeed(fmt.Sprintf("nobody starved, and the mean throughput is %.4f", mean))
		},
		Sourceless: true,
		Parallel:   true,
		Outputs:    []protocol.Output[state]{{Name: "throughput", Value: throughput}},
		Parameters: []protocol.Parameter{
			{Name: "slotted-aloha-load", Default: 1, Range: "[0, inf)", Help: "G, the sends in a slot among Δ+1 stations"},
			{Name: "slotted-aloha-slots", Default: 1000, Range: "[1, 1e15]", Help: "the run's length"},
		},
	})
}
