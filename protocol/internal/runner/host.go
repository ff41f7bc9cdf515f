package runner

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Handler acts for some stations in turn. A call for each would cost as much as a light protocol's own work.
type Handler func(e *Effects, stations []int32)

// Each returns the Handler that acts for one station at a time.
func Each(act func(e *Effects, v int32)) Handler {
	return func(e *Effects, stations []int32) {
		for _, v := range stations {
			act(e, v)
		}
	}
}

// Handlers is a protocol from one station's point of view, in slots. Any handler may be nil.
type Handlers struct {
	Start Handler
	Hear  func(e *Effects, v, sender int32)
	Sense func(e *Effects, v int32, level int)
	Sent  Handler
	Timer Handler
	// Forget clears what the protocol keeps for a station that starts afresh, before its Start.
	Forget func(e *Effects, v int32)
	// Levels lets handlers call Host.Level.
	Levels bool
	// Flood promises that only those who have finished send, on channel 0 and at their first power, and that
	// others finish only by hearing. The run then ends once it is cut off.
	Flood bool
	// Parallel lets handlers of different stations run at once.
	Parallel bool
	// Expect is told the stations whose handlers come next, so that it can prefetch their memory.
	Expect func(stations []int32)
	Count  func(name string, amount float64)
	// Judge replaces the verdict on who has finished.
	Judge func()
	// Observe is called after the handlers of each round with a sender. It may end the run, which then
	// waits for nobody to finish.
	Observe func() (end bool)
}

// Host calls Handlers between the engine's rounds. Its news is who has finished.
type Host struct {
	*News
	EndedByObserver bool

	handlers Handlers
	effects  [MostEffects]Effects
	pipeline pipeline
	_        [64]byte
	timers   timers
	once     *kd.Set // who falls silent after sending; nil until somebody does
	senders  []int32
	meter    meter
	lives
}

// NewHost returns a host whose stations are silent and listening.
func (r *Run) NewHost() *Host {
	h := &Host{News: r.NewNews(), timers: timers{slots: r.Slots}}
	for i := range h.effects {
		h.effects[i].Index = i
	}
	return h
}

// Effects returns the one with the given index.
func (h *Host) Effects(index int) *Effects { return &h.effects[index] }

// Refuse ends the run with a protocol's mistake, unless it has made one before.
func (h *Host) Refuse(mistake error) {
	if h.Err == nil || h.Err == engine.ErrRoundLimit {
		h.Err = mistake
	}
}

// Serve plays until all judged stations have finished, nothing more can happen or the observer ends it, and then judges.
func (h *Host) Serve(p Handlers) {
	if p.Expect == nil {
		p.Expect = func([]int32) {}
	}
	h.handlers = p
	var stations []int32
	var handler Handler
	var receptions []walk.Reply
	each := func(e *Effects, from, to int) {
		for at, list := -huge.Ahead, stations[from:to]; at < len(list); at += huge.Step {
			p.Expect(huge.Part(list, at+huge.Ahead))
			handler(e, huge.Part(list, at))
		}
	}
	callEach := func(call Handler, among []int32) {
		if handler, stations = call, among; call != nil {
			h.callAll(len(among), each)
		}
	}
	timer := func(e *Effects, from, to int) {
		if e.expired = stations[from:to]; p.Timer != nil {
			each(e, from, to)
		}
	}
	hear := func(e *Effects, from, to int) {
		for at, list := -huge.Ahead, receptions[from:to]; at < len(list); at += huge.Step {
			e.expected = e.expected[:0]
			for _, heard := range huge.Part(list, at+huge.Ahead) {
				e.expected = append(e.expected, heard.Receiver, heard.Sender())
			}
			p.Expect(e.expected)
			for _, heard := range huge.Part(list, at) {
				p.Hear(e, heard.Receiver, heard.Sender())
			}
		}
	}
	sense := func(e *Effects, from, to int) {
		for _, woken := range h.Air.Sensed[from:to] {
			p.Sense(e, woken.Slot, int(woken.Level))
		}
	}

	start := func(starters []int32) {
		h.starting = true
		callEach(p.Start, starters)
		h.starting = false
	}

	start(h.firstStarters())
	for h.Err == nil && !h.EveryoneHasIt() && !h.EndedByObserver {
		until, timed := h.timers.next()
		if (!timed && h.Air.Idle() || h.Reachable == 0) && !h.startsAhead() {
			break
		}
		watched := p.Sent != nil || h.once != nil
		if (watched || p.Observe != nil) && !h.Air.Silent() {
			until = h.Round + 1
		}
		look := h.nextLook()
		receptions = h.Air.Play(min(until, look))
		if h.senders = h.senders[:0]; watched {
			h.noteSenders(p.Sent != nil)
		}
		if p.Levels {
			h.measureLevels(receptions)
		}
		if h.asleep != nil {
			start(h.wake(receptions))
		}
		if p.Hear != nil {
			h.callAll(len(receptions), hear)
		}
		h.callAll(len(h.Air.Sensed), sense)
		for _, v := range h.senders {
			if h.once != nil && h.once.Has(v) {
				h.once.Remove(v)
				h.Air.Send(v, 0)
			}
		}
		callEach(p.Sent, h.senders)
		handler, stations = p.Timer, h.timers.due(h.Round)
		h.callAll(len(stations), timer)
		if p.Observe != nil && len(h.Air.Sent) > 0 && h.Err == nil {
			h.EndedByObserver = p.Observe()
		}
		if h.Roster != nil && !h.EndedByObserver {
			start(h.settle())
		}
		if h.Round == look && h.Missing > 0 && h.isCutOff() {
			h.Blame("are cut off for good", func(v int32) bool { return !h.Has(v) })
			break
		}
	}
	h.judge(p.Judge)
}

// noteSenders keeps the last round's senders, or only those that send once, in the order of their numbers.
func (h *Host) noteSenders(all bool) {
	for _, v := range h.Air.Sent {
		if all || h.once.Has(v) {
			h.senders = append(h.senders, h.Space.StationAt[v])
		}
	}
	slices.Sort(h.senders)
	for i, number := range h.senders {
		h.senders[i] = h.Everyone[number]
	}
}

func (h *Host) judge(own func()) {
	if own == nil && !h.EndedByObserver {
		h.Judge("never finished")
		return
	}
	h.Table.InformedRound, h.Out.Informed = h.HeardAt, h.Count
	if own != nil && (h.Err == nil || h.Err == engine.ErrRoundLimit) {
		own()
	}
	if h.Err == engine.ErrRoundLimit && h.Out.Failure == "" { // for some protocols the limit is the only end
		h.Err, h.Out.AtLimit = nil, true
	}
}
