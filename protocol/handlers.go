package protocol

import (
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// host gives the runner's host the types of a registered protocol.
type host[State, Message any] struct {
	*runner.Host
	protocol string
	out      *Outcome // takes the counts, and has the parameters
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
	h := &host[State, Message]{Host: r.NewHost(), protocol: r.options.Protocol, out: r.out, states: make([]State, r.Slots), messages: make([]Message, r.Slots)}
	if p.Rhythm != nil {
		setup := Setup{r.Nu, r.Diameter, r.out.Parameters}
		h.Air.Rhythm = func(round int64) float64 {
			factor := p.Rhythm(round, setup)
			if !(factor >= 0 && factor <= 1) {
				r.Err = usage.Errorf("%s has the rhythm %g in round %d, which is not between 0 and 1", h.protocol, factor, round)
			}
			return factor
		}
	}
	var bySlot runner.Handlers
	if p.Start != nil {
		bySlot.Start = func(v int32) { p.Start(h.at(v)) }
	}
	if p.Hear != nil { // A sender is no receiver, so no handler changes a message that is still to be delivered.
		bySlot.Hear = func(v, sender int32) { p.Hear(h.at(v), h.messages[sender]) }
	}
	if p.Timer != nil {
		bySlot.Timer = func(v int32) { p.Timer(h.at(v)) }
	}
	h.Serve(bySlot)
}
