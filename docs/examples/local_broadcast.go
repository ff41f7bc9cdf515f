package main

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/protocol"
)

// local-broadcast has every station reach all its neighbors, in O(Δ log n) rounds. Each sends its id
// with a probability of the order of 1/Δ, for as long as it takes with high probability.
func init() {
	type state struct{ heard []int } // sorted
	type station = protocol.Station[state, int]

	protocol.Register("local-broadcast", protocol.Handlers[state, int]{
		Start: func(s *station) {
			crowd := float64(s.DegreeBound() + 1)
			s.Send(1/(2*crowd), s.ID())
			s.SetTimer(1 + int64(s.Parameter("local-broadcast-length")*crowd*math.Log2(float64(s.Nu()))))
		},
		Hear: func(s *station, id int) {
			if at, known := slices.BinarySearch(s.State.heard, id); !known {
				s.State.heard = slices.Insert(s.State.heard, at, id)
			}
		},
		Timer: (*station).Finish,
		Judge: func(r *protocol.Review[state]) {
			r.Blame("missed a neighbor", func(v int) bool {
				missed := slices.DeleteFunc(r.Neighbors(v), func(u int) bool { return slices.Contains(r.State(v).heard, u) })
				r.Count("missed_links", float64(len(missed)))
				return len(missed) > 0
			})
			r.Succeed("every station heard all its neighbors")
		},
		Sourceless: true,
		Parallel:   true,
		Outputs:    []protocol.Output[state]{{Name: "heard_from", Value: func(s *state) float64 { return float64(len(s.heard)) }}},
		Parameters: []protocol.Parameter{{Name: "local-broadcast-length", Default: 12, Range: "[0, 1e6]", Help: "the run lasts this many times Δ log nu rounds"}},
	})
}
