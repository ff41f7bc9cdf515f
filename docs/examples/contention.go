package main

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/protocol"
)

// contention has all stations send with one probability, and whoever hears another gives up. The task is
// done in the first round with exactly one sender, which no station can tell, so an observer ends the run.
//
// That suffices within a few hops. In a wider network, contenders out of each other's range never give up,
// and seldom leave a round to one of them. So all halve their probability now and then.
func init() {
	type station = protocol.Station[struct{}, struct{}]
	const roundsPerHalving = 64

	protocol.Register("contention", protocol.Handlers[struct{}, struct{}]{
		Start: func(s *station) { s.Send(s.Parameter("contention-p"), struct{}{}) },
		Hear: func(s *station, _ struct{}) {
			s.Silence()
			s.Listen(false)
			s.Finish()
		},
		Rhythm: func(round int64, setup protocol.Setup) float64 {
			halvings := (round - 1) / roundsPerHalving % int64(bits.Len64(uint64(setup.Nu))) // anew past 1/ν
			return math.Ldexp(1, -int(halvings))
		},
		Observe: func(r *protocol.Review[struct{}], round protocol.TracedRound) (end bool) {
			return len(round.Sent) == 1
		},
		Judge: func(r *protocol.Review[struct{}]) {
			if !r.EndedByObserver() {
				r.Fail("no round had exactly one sender")
			}
			r.Succeed(fmt.Sprintf("one station sent alone in round %d", r.Round()))
		},
		Sourceless: true,
		Parallel:   true,
		Parameters: []protocol.Parameter{{Name: "contention-p", Default: 0.1, Range: "(0, 1)", Help: "a contender's first probability of sending"}},
	})
}
