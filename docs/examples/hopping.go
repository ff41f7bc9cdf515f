package main

import "github.com/sinrsim/sinrsim/protocol"

// hopping is a flood in which every station draws a channel for each round. It gets past a jammer that
// leaves a channel free.
func init() {
	type station = protocol.Station[struct{}, struct{}]

	hop := func(s *station) {
		s.SetChannel(int(s.Random() * s.Parameter("hopping-channels")))
		s.SetTimer(1)
	}
	inform := func(s *station, _ struct{}) {
		s.Finish()
		s.Listen(false)
		s.Send(min(0.5, s.Parameter("hopping-channels")/float64(s.DegreeBound())), struct{}{}) // about one neighbor on each
	}
	protocol.Register("hopping", protocol.Handlers[struct{}, struct{}]{
		Start: func(s *station) {
			if hop(s); s.IsSource() {
				inform(s, struct{}{})
			}
		},
		Hear:       inform,
		Timer:      hop,
		Parallel:   true,
		Parameters: []protocol.Parameter{{Name: "hopping-channels", Default: 4, Range: "[1, 1e6]", Help: "the number of channels"}},
	})
}
