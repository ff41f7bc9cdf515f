package protocol

import (
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// host runs Handlers on the engine.
type host[State, Message any] struct {
	*news    // who has finished
	states   []State
	messages []Message
	timers   timers
	private  random.Stream
	drawn    []uint64 // by slot: its private draws so far
	station  Station[State, Message]
}

func (h *host[State, Message]) at(v int32) *Station[State, Message] {
	h.station = Station[State, Message]{State: &h.states[v], host: h, slot: v}
	return &h.station
}

func (p Handlers[State, Message]) play(r *run) {
	h := &host[State, Message]{news: r.newNews(), states: make([]State, r.slots), messages: make([]Message, r.slots)}
	h.timers.slots = r.slots
	if p.Rhythm != nil {
		setup := Setup{r.nu, r.diameter, r.out.Parameters}
		h.air.Rhythm = func(round int64) float64 {
			factor := p.Rhythm(round, setup)
			if !(factor >= 0 && factor <= 1) {
				r.Err = usage.Errorf("%s has the rhythm %g in round %d, which is not between 0 and 1", r.options.Protocol, factor, round)
			}
			return factor
		}
	}
	for _, v := range r.everyone {
		if p.Start != nil {
			p.Start(h.at(v))
		}
	}
	for r.Err == nil && !h.everyoneHasIt() {
		next, timed := h.timers.next()
		if !timed && h.air.Silent() {
			break
		}
		// A sender is no receiver, so no handler changes a message that is still to be delivered.
		for _, heard := range h.air.Play(next) {
			if p.Hear != nil {
				p.Hear(h.at(heard.Receiver), h.messages[heard.Sender])
			}
		}
		for v := range h.timers.due(r.Round) {
			if p.Timer != nil {
				p.Timer(h.at(v))
			}
		}
	}
	h.judge("never finished")
}
