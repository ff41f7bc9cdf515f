package protocol

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Handlers is a protocol, written from one station's point of view. State is what a station
// remembers and Message what it sends. Any handler may be nil.
//
// Handlers run between rounds, one at a time: first Hear, then Sent, then Timer. What they change
// holds from the next round on. The run ends in the round in which the last station of the source's
// component calls Finish, or when nobody sends and no timer is set, or at the round limit. Without a
// Judge, only the first is a success.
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

	// Sent is called for each station that sent in the round just played. It does not learn who heard.
	Sent func(s *Station[State, Message])
	// Judge is called after the last round, however the run ended, and alone decides its success.
	Judge func(r *Review[State])
	// Sourceless says that the task is every station's, in all components. The run then waits for all
	// of them to finish, and its summary and pictures show no source.
	Sourceless bool
	// Inputs are what each station knows of itself from the start.
	Inputs []Input
	// Outputs are what each station has computed in the end.
	Outputs []Output[State]
	// Counts names sums that a result has even if nobody called Count for them.
	Counts []string
}

// Output is a number for each station. It becomes a column of the station table, and a map in
// pictures and replays.
type Output[State any] struct {
	// Name is lower-case letters, digits and '_', and none of id, x, y, z, color and informed_round.
	Name string
	// Value is called with each station's final state. NaN stands for no value.
	Value func(state *State) float64
}

// Outputs returns the names of a protocol's outputs.
func Outputs(protocol string) []string {
	if d := lookup(protocol); d != nil {
		return slices.Clone(d.outputs)
	}
	return nil
}

// host gives the runner's host the types of a registered protocol.
type host[State, Message any] struct {
	*runner.Host
	run      *run
	states   []State
	messages []Message
	private  random.Stream
	drawn    []uint64 // by slot: its private draws so far
	station  Station[State, Message]
}

func (h *host[State, Message]) at(v int32) *Station[State, Message] {
	h.station = Station[State, Message]{State: &h.states[v], host: h, slot: v}
	return &h.station
}

func (p Handlers[State, Message]) play(r *run) {
	h := &host[State, Message]{Host: r.NewHost(), run: r, states: make([]State, r.Slots), messages: make([]Message, r.Slots)}
	for _, name := range p.Counts {
		r.count(name, 0)
	}
	if p.Rhythm != nil {
		setup := r.setup()
		h.Air.Rhythm = func(round int64) float64 {
			factor := p.Rhythm(round, setup)
			if !(factor >= 0 && factor <= 1) {
				r.refuse("has the rhythm %g in round %d, which is not between 0 and 1", factor, round)
			}
			return factor
		}
	}
	bySlot := runner.Handlers{Start: h.bySlot(p.Start), Sent: h.bySlot(p.Sent), Timer: h.bySlot(p.Timer)}
	if p.Hear != nil { // A sender is no receiver, so no handler changes a message that is still to be delivered.
		bySlot.Hear = func(v, sender int32) { p.Hear(h.at(v), h.messages[sender]) }
	}
	if p.Judge != nil {
		bySlot.Judge = func() {
			p.Judge(&Review[State]{run: r, states: h.states, edges: r.Space.Ball(1 - r.Model.Epsilon), everyone: r.Space.FullSet()})
		}
	}
	h.Serve(bySlot)
	for _, output := range p.Outputs {
		h.collect(output)
	}
}

func (h *host[State, Message]) bySlot(handler func(*Station[State, Message])) func(v int32) {
	if handler == nil {
		return nil
	}
	return func(v int32) { handler(h.at(v)) }
}

func (h *host[State, _]) collect(output Output[State]) {
	values := make([]float64, h.N)
	for station, v := range h.Everyone {
		if values[station] = output.Value(&h.states[v]); math.IsInf(values[station], 0) {
			h.run.refuse("gave station %d the output %s = %g", station, output.Name, values[station])
		}
	}
	table := &h.run.out.Stations
	table.Outputs = append(table.Outputs, Column{output.Name, values})
}

func (r *run) setup() Setup {
	return Setup{Nu: r.Nu, DiameterBound: r.Diameter, Parameters: r.out.Parameters, DegreeBound: r.degreeBound(), Model: r.Model}
}

func (r *run) degreeBound() int { return cmp.Or(r.options.DegreeBound, r.MaxDegree, 1) }

func (r *run) count(name string, amount float64) {
	if r.out.Counts == nil {
		r.out.Counts = map[string]float64{}
	}
	if r.out.Counts[name] += amount; !isFinite(r.out.Counts[name]) {
		r.refuse("made its count %q %g", name, r.out.Counts[name])
	}
}

func (r *run) parameter(name string) float64 {
	value, known := r.out.Parameters[name]
	if !known {
		r.refuse("asks for the parameter %q, which it does not declare", name)
	}
	return value
}

func (r *run) input(name string, v int32) float64 {
	for _, g := range r.inputs {
		switch {
		case g.name != name:
		case g.axis >= 0:
			return r.Space.At(v)[g.axis]
		case g.values == nil:
			return math.NaN()
		default:
			return g.values[r.Number(v)]
		}
	}
	r.refuse("asks for the input %q, which it does not declare", name)
	return 0
}

// refuse ends the run with the protocol's first mistake.
func (r *run) refuse(format string, args ...any) {
	if r.Err == nil || r.Err == engine.ErrRoundLimit {
		r.Err = usage.Errorf("%s %s", r.options.Protocol, fmt.Sprintf(format, args...))
	}
}
