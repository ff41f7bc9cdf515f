package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
)

// mis finds a maximal independent set of the communication graph. After a random wait a station
// claims its neighborhood, and becomes a member if it hears no rival for a whole trial. Messages carry
// farther than an edge, so each says where it comes from, and those of strangers are ignored.
func init() {
	const (
		waiting = iota
		resting // it has heard a claim, and lets that trial pass
		claiming
		member
	)
	type state struct{ role int }
	type claim struct {
		from  spatial.Point
		final bool
	}
	type station = protocol.Station[state, claim]
	const claimRate = 1. / 8 // few stations in one place claim at once

	place := func(s *station) spatial.Point { return spatial.Point{s.Input("x"), s.Input("y"), s.Input("z")} }
	trial := func(s *station) int64 { return int64(s.Parameter("mis-trial")*math.Log2(float64(s.Nu()))) + 32 }
	wait := func(s *station, least int64) {
		s.State.role = waiting
		s.Listen(true)
		s.SetTimer(least + int64(16*float64(s.DegreeBound())*s.Random()))
	}
	protocol.Register("mis", protocol.Handlers[state, claim]{
		Start: func(s *station) { wait(s, 1) },
		Timer: func(s *station) {
			switch s.State.role {
			case resting:
				wait(s, trial(s))
			case waiting:
				s.State.role = claiming
				s.Send(claimRate, claim{place(s), false})
				s.SetTimer(trial(s))
			case claiming:
				s.State.role = member
				s.Send(claimRate, claim{place(s), true})
				s.Listen(false)
				s.Finish()
			}
		},
		Hear: func(s *station, c claim) {
			if model := s.Model(); model.Metric.Distance(place(s), c.from) > 1-model.Epsilon {
				return
			}
			s.State.role = resting
			s.Silence()
			s.Listen(false)
			if s.SetTimer(trial(s)); c.final {
				s.SetTimer(0)
				s.Finish()
			}
		},
		Judge: func(r *protocol.Review[state]) {
			isMember := func(v int) bool { return r.State(v).role == member }
			besideMember := func(v int) bool { return slices.ContainsFunc(r.Neighbors(v), isMember) }
			r.Blame("are members beside another", func(v int) bool { return isMember(v) && besideMember(v) })
			r.Blame("have no member beside them", func(v int) bool { return !isMember(v) && !besideMember(v) })
			members := len(slices.DeleteFunc(slices.Collect(r.Stations()), func(v int) bool { return !isMember(v) }))
			r.Count("members", float64(members))
			r.Succeed(fmt.Sprintf("the set of %d is independent and dominating", members))
		},
		Sourceless: true,
		Parallel:   true,
		Inputs:     []protocol.Input{{Name: "x"}, {Name: "y"}, {Name: "z"}},
		Outputs: []protocol.Output[state]{{Name: "member", Value: func(s *state) float64 {
			if s.role == member {
				return 1
			}
			return 0
		}}},
		Parameters: []protocol.Parameter{{Name: "mis-trial", Default: 16, Range: "[0, 1e6]", Help: "a trial lasts 32 rounds and this many times log nu"}},
	})
}
