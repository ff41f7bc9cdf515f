package protocol

import (
	"cmp"
	"fmt"
	"math"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// hosting is one run of a registered protocol, as far as that needs no types of the protocol's.
type hosting struct {
	*runner.Host
	run        *run
	parameters []setting
	private    random.Stream
	drawn      []uint64 // by slot: its private draws so far
	// Few protocols need these arrays, and parallel handlers may be the first to ask.
	makeDrawn, makeColors sync.Once
	radio
}

type setting struct {
	name  string
	value float64
}

// host gives the runner's host the types of a registered protocol.
type host[State, Message any] struct {
	hosting
	cells    []cell[State, Message] // by slot
	stations [runner.MostEffects]struct {
		Station[State, Message]
		_ [64]byte
	}
}

// cell keeps what a handler needs in one cache line.
type cell[State, Message any] struct {
	state   State
	message Message
}

func (h *host[State, Message]) at(e *runner.Effects, v int32) *Station[State, Message] {
	s, c := &h.stations[e.Index].Station, &h.cells[v]
	s.State, s.message, s.slot, s.sender = &c.state, &c.message, v, nobody
	return s
}

func (p Handlers[State, Message]) play(r *run) {
	h := &host[State, Message]{cells: huge.Make[cell[State, Message]](r.Slots)}
	h.Host, h.run, h.private = r.NewHost(), r, random.New(r.Seed, "station")
	for name, value := range r.out.Parameters {
		h.parameters = append(h.parameters, setting{name, value})
	}
	for i := range h.stations {
		h.stations[i].caller = caller{host: &h.hosting, effects: h.Effects(i), nu: r.Nu, recent: setting{name: noName}}
	}
	r.message = func(v int32) any { return h.cells[v].message }
	for _, name := range p.Counts {
		h.count(name, 0)
	}
	if p.Rhythm != nil {
		h.setRhythm(p.Rhythm)
	}
	bySlot := runner.Handlers{
		Start: h.bySlot(p.Start), Sent: h.bySlot(p.Sent), Timer: h.bySlot(p.Timer), Levels: p.Levels, Parallel: p.Parallel, Count: h.count, Forget: h.forget,
		Expect: func(stations []int32) { huge.Prefetch(h.cells, stations) },
	}
	if p.Hear != nil { // A sender is no receiver, so no handler changes a message that is still to be delivered.
		bySlot.Hear = func(e *runner.Effects, v, sender int32) {
			s := h.at(e, v)
			s.sender = sender
			p.Hear(s, h.cells[sender].message)
		}
	}
	if h.senses, h.measures = p.Sense != nil, p.Levels; h.senses {
		bySlot.Sense = func(e *runner.Effects, v int32, level int) { p.Sense(h.at(e, v), level) }
	}
	review := sync.OnceValue(h.newReview)
	if p.Observe != nil {
		bySlot.Observe = func() bool { return p.Observe(review(), r.traced) }
	}
	if p.Judge != nil {
		bySlot.Judge = func() {
			review().judging = true
			p.Judge(review())
		}
	}
	if h.Serve(bySlot); h.EndedByObserver && p.Judge == nil {
		r.out.Achieved = cmp.Or(r.out.Achieved, "the observer ended the run")
	}
	r.extras = h.extras()
	for _, output := range p.Outputs {
		h.collect(output)
	}
}

func (h *host[State, _]) newReview() *Review[State] {
	state := func(v int32) *State { return &h.cells[v].state }
	return &Review[State]{host: &h.hosting, state: state, indexed: Never}
}

func (h *host[State, Message]) bySlot(handler func(*Station[State, Message])) runner.Handler {
	if handler == nil {
		return nil
	}
	return func(e *runner.Effects, stations []int32) {
		h.stations[e.Index].serve(handler, h.cells, stations)
	}
}

// serve stands apart from its closure, which would have far more to reload after each call.
func (s *Station[State, Message]) serve(handler func(*Station[State, Message]), cells []cell[State, Message], stations []int32) {
	s.sender = nobody
	for _, v := range stations {
		c := &cells[v]
		s.State, s.message, s.slot = &c.state, &c.message, v
		handler(s)
	}
}

func (h *host[State, _]) collect(output Output[State]) {
	values := make([]float64, h.N)
	for station, v := range h.Everyone {
		if values[station] = output.Value(&h.cells[v].state); math.IsInf(values[station], 0) {
			h.Refuse(h.mistake("gave station %d the output %s = %g", station, output.Name, values[station]))
		}
	}
	table := &h.run.out.Stations
	table.Outputs = append(table.Outputs, Column{output.Name, values})
}

func (h *hosting) setRhythm(rhythm func(int64, Setup) float64) {
	setup := h.setup()
	h.Air.Rhythm = func(round int64) float64 {
		factor := rhythm(round, setup)
		if !(factor >= 0 && factor <= 1) {
			h.Refuse(h.mistake("has the rhythm %g in round %d, which is not between 0 and 1", factor, round))
		}
		return factor
	}
}

func (h *hosting) setup() Setup {
	return Setup{Nu: h.Nu, DiameterBound: h.Diameter, Parameters: h.run.out.Parameters, DegreeBound: h.degreeBound(), Model: h.Model}
}

func (h *hosting) degreeBound() int { return cmp.Or(h.run.options.DegreeBound, h.MaxDegree, 1) }

func (h *hosting) count(name string, amount float64) {
	out := h.run.out
	if out.Counts == nil {
		out.Counts = map[string]float64{}
	}
	if out.Counts[name] += amount; !isFinite(out.Counts[name]) {
		h.Refuse(h.mistake("made its count %q %g", name, out.Counts[name]))
	}
}

// parameter searches a list, which for the few that a protocol has is far faster than a map.
func (h *hosting) parameter(name string) (float64, error) {
	for i := range h.parameters {
		if p := &h.parameters[i]; p.name == name {
			return p.value, nil
		}
	}
	return 0, h.mistake("asks for the parameter %q, which it does not declare", name)
}

func (h *hosting) input(name string, v int32) (float64, error) {
	for _, g := range h.run.inputs {
		switch {
		case g.name != name:
		case g.axis >= 0:
			return h.At(v)[g.axis], nil
		case g.values == nil:
			return math.NaN(), nil
		default:
			return g.values[h.Number(v)], nil
		}
	}
	return 0, h.mistake("asks for the input %q, which it does not declare", name)
}

func (h *hosting) mistake(format string, args ...any) error {
	return usage.Errorf("%s %s", h.run.options.Protocol, fmt.Sprintf(format, args...))
}
