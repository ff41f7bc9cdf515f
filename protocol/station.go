package protocol

import (
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// Handlers is a protocol, written from one station's point of view. State is what a station
// remembers and Message what it sends. Any handler may be nil.
//
// Handlers run between rounds, one at a time: first Hear, then Timer. What they change holds from
// the next round on. The run succeeds in the round in which the last station of the source's
// component calls Finish. It fails at the round limit, or when nobody sends and no timer is set.
//
// A sweep plays several runs at once, so handlers keep their data in State, not in variables.
type Handlers[State, Message any] struct {
	// Start is called for each station before round 1. A station starts silent and listening.
	Start func(s *Station[State, Message])
	// Hear is called for each listening station that heard in the round just played.
	Hear func(s *Station[State, Message], m Message)
	// Timer is called when a station's timer runs out.
	Timer func(s *Station[State, Message])
	// Rhythm multiplies every station's probability in a round by a factor between 0 and 1. Unlike
	// a timer in every round, it costs nothing for each station.
	Rhythm func(round int64, setup Setup) float64

	Parameters []Parameter
}

// Station is one station's view of the run, valid during a handler's call. It shows no position and
// no other station.
type Station[State, Message any] struct {
	// State starts as the zero value and is kept between calls.
	State *State

	host *host[State, Message]
	slot int32
}

// ID returns the station's place in the input, from 0. It is not the id that a file gives it.
func (s *Station[_, _]) ID() int { return s.host.Number(s.slot) }

// IsSource reports whether this is the run's source.
func (s *Station[_, _]) IsSource() bool { return s.slot == s.host.Source }

// Round returns the round just played, or 0 in Start.
func (s *Station[_, _]) Round() int64 { return s.host.Round }

// Nu returns ν, the upper bound on the number of stations that all of them know.
func (s *Station[_, _]) Nu() int64 { return s.host.Nu }

// DiameterBound returns the upper bound on the diameter that all stations know.
func (s *Station[_, _]) DiameterBound() int { return s.host.Diameter }

// Parameter returns the value of one of the protocol's parameters. Any other name ends the run
// with an error.
func (s *Station[_, _]) Parameter(name string) float64 {
	value, known := s.host.out.Parameters[name]
	if !known {
		s.host.Err = usage.Errorf("%s asks for the parameter %q, which it does not declare", s.host.protocol, name)
	}
	return value
}

// Random returns a uniform value in [0, 1) that follows from the run's seed.
func (s *Station[_, _]) Random() float64 {
	h := s.host
	if h.drawn == nil {
		h.drawn, h.private = make([]uint64, h.Slots), random.New(h.Seed, "station")
	}
	h.drawn[s.slot]++
	draws := h.private.With(uint64(s.ID())).With(h.drawn[s.slot])
	return draws.Float64()
}

// Send makes the station send m with the given probability in each round, until told otherwise.
// A station does not hear in a round in which it sends.
func (s *Station[_, Message]) Send(probability float64, m Message) {
	if !(probability >= 0 && probability <= 1) {
		s.host.Err = usage.Errorf("%s gave station %d the probability %g after round %d", s.host.protocol, s.ID(), probability, s.Round())
		return
	}
	s.host.messages[s.slot] = m
	s.host.Air.Send(s.slot, probability)
}

// Silence stops the station's sending.
func (s *Station[_, _]) Silence() { s.host.Air.Send(s.slot, 0) }

// Listen sets whether Hear is called for the station. A run is much faster if stations that have
// nothing more to learn stop listening.
func (s *Station[_, _]) Listen(listen bool) { s.host.Air.Listen(s.slot, listen) }

// SetTimer has Timer called once the given number of rounds have passed. It replaces the station's
// timer; 0 or less cancels it.
func (s *Station[_, _]) SetTimer(rounds int64) { s.host.SetTimer(s.slot, rounds) }

// Finish says that the station has done its task, such as getting the message. The first call's
// round is its informed round. The station goes on as before.
func (s *Station[_, _]) Finish() { s.host.Finish(s.slot) }

// Count adds to a named sum over all stations, which becomes a field of the result and a column of
// a sweep. No station can read it.
func (s *Station[_, _]) Count(name string, amount float64) {
	out := s.host.out
	if out.Counts == nil {
		out.Counts = map[string]float64{}
	}
	if out.Counts[name] += amount; !isFinite(out.Counts[name]) {
		s.host.Err = usage.Errorf("%s made its count %q %g", s.host.protocol, name, out.Counts[name])
	}
}

// SetColor sets the station's color in the station table and the pictures. 0 means none.
func (s *Station[_, _]) SetColor(color float64) {
	table := &s.host.Table
	if table.Color == nil {
		table.Color = make([]float64, s.host.Slots)
	}
	table.Color[s.slot] = color
}
