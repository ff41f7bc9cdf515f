package protocol

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Station is one station's view of the run, valid during a handler's call. It shows no other
// station, and no position unless that is among the protocol's Inputs.
type Station[State, Message any] struct {
	// State starts as the zero value and is kept between calls.
	State *State

	message *Message
	caller
}

// caller is the part of a Station that needs no types of the protocol's. It does the work of the methods that
// handlers call most, so that what is left of them is small enough to be inlined.
type caller struct {
	host    *hosting
	effects *runner.Effects
	nu      int64
	slot    int32
	sender  int32   // in Hear; otherwise nobody
	recent  setting // the parameter last asked for
}

const (
	nobody = -1
	noName = "\x00" // no flag can have it
)

// ID returns the station's place in the input, from 0. It is not the id that a file gives it.
func (s *Station[_, _]) ID() int { return s.host.Number(s.slot) }

// IsSource reports whether this is the run's source.
func (s *Station[_, _]) IsSource() bool { return s.slot == s.host.Source }

// Round returns the round just played, or 0 before the first.
func (s *Station[_, _]) Round() int64 { return s.host.Round }

// Nu returns ν, the upper bound on the number of stations that all of them know.
func (s *Station[_, _]) Nu() int64 { return s.nu }

// DiameterBound returns the upper bound on the diameter that all stations know.
func (s *Station[_, _]) DiameterBound() int { return s.host.Diameter }

// DegreeBound returns the upper bound on Δ, the most neighbors of any station, that all stations know.
// It is at least 1.
func (s *Station[_, _]) DegreeBound() int { return s.host.degreeBound() }

// Model returns the radio model, which all stations know.
func (s *Station[_, _]) Model() kernel.Model { return s.host.Model }

// Input returns the station's value of one of the protocol's inputs. Any other name ends the run with
// an error.
func (s *Station[_, _]) Input(name string) float64 { return s.checked(s.host.input(name, s.slot)) }

// Parameter returns the value of one of the protocol's parameters. Any other name ends the run
// with an error.
func (s *Station[_, _]) Parameter(name string) float64 {
	if name != s.recent.name {
		s.lookUp(name)
	}
	return s.recent.value
}

// Random returns a uniform value in [0, 1) that follows from the run's seed.
func (s *Station[_, _]) Random() float64 {
	h := s.host
	h.makeDrawn.Do(func() { h.drawn = huge.Make[uint64](h.Slots) })
	h.drawn[s.slot]++
	draws := h.private.With(uint64(s.ID())).With(h.drawn[s.slot])
	return draws.Float64()
}

// Send makes the station send m with the given probability in each round, until told otherwise.
// A station does not hear in a round in which it sends.
func (s *Station[_, Message]) Send(probability float64, m Message) {
	*s.message = m
	s.send(probability)
}

// SendOnce is Send, but the station falls silent once it has sent. With probability 1 and no Rhythm,
// it sends in the next round alone.
func (s *Station[_, Message]) SendOnce(probability float64, m Message) {
	*s.message = m
	s.effects.Once()
	s.send(probability)
}

// Silence stops the station's sending.
func (s *Station[_, _]) Silence() { s.effects.Send(s.slot, 0) }

// Listen sets whether Hear is called for the station. A run is much faster if stations that have
// nothing more to learn stop listening.
func (s *Station[_, _]) Listen(listen bool) { s.effects.Listen(s.slot, listen) }

// SetTimer has Timer called once the given number of rounds have passed. It replaces the station's
// timer; 0 or less cancels it.
func (s *Station[_, _]) SetTimer(rounds int64) { s.setTimer(rounds) }

// Finish says that the station has done its task, such as getting the message. The first call's
// round is its informed round. The station goes on as before.
func (s *Station[_, _]) Finish() { s.effects.Finish(s.slot) }

// Count adds to a named sum over all stations, which becomes a field of the result and a column of
// a sweep. No station can read it.
func (s *Station[_, _]) Count(name string, amount float64) { s.effects.Count(name, amount) }

// SetColor sets the station's color in the station table and the pictures. 0 means none.
func (s *Station[_, _]) SetColor(color float64) {
	h := s.host
	h.makeColors.Do(func() { h.Table.Color = make([]float64, h.Slots) })
	h.Table.Color[s.slot] = color
}

func (c *caller) send(probability float64) {
	if !(probability >= 0 && probability <= 1) {
		c.effects.Refuse(c.host.mistake("gave station %d the probability %g after round %d", c.host.Number(c.slot), probability, c.host.Round))
		probability = 0
	}
	c.effects.Send(c.slot, probability)
}

func (c *caller) setTimer(rounds int64) { c.effects.SetTimer(c.slot, rounds) }

func (c *caller) lookUp(name string) { c.recent = setting{name, c.checked(c.host.parameter(name))} }

func (c *caller) checked(value float64, mistake error) float64 {
	if mistake != nil {
		c.effects.Refuse(mistake)
	}
	return value
}
