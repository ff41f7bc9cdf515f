package runner

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Handlers is a protocol from one station's point of view, in slots. Any handler may be nil.
type Handlers struct {
	Start func(v int32)
	Hear  func(v, sender int32)
	Sent  func(v int32)
	Timer func(v int32)
	// Judge replaces the verdict on who has finished.
	Judge func()
}

// Host calls Handlers between the engine's rounds. Its news is who has finished.
type Host struct {
	*News
	timers  timers
	once    *kd.Set // who falls silent after sending; nil until somebody does
	senders []int32
}

// NewHost returns a host whose stations are silent and listening.
func (r *Run) NewHost() *Host { return &Host{News: r.NewNews(), timers: timers{slots: r.Slots}} }

// Finish says that a station has done its task.
func (h *Host) Finish(v int32) { h.Give(v, h.Round) }

// SetTimer replaces a station's timer. With 0 rounds or fewer it has none.
func (h *Host) SetTimer(v int32, rounds int64) { h.timers.set(v, h.Round, rounds) }

// Send sets a station's probability of sending in each round.
func (h *Host) Send(v int32, probability float64) {
	if h.once != nil {
		h.once.Remove(v)
	}
	h.Air.Send(v, probability)
}

// SendOnce is Send until the station has sent.
func (h *Host) SendOnce(v int32, probability float64) {
	if h.once == nil {
		h.once = h.Space.NewSet()
	}
	h.once.Add(v)
	h.Air.Send(v, probability)
}

// Serve plays until all judged stations have finished or nothing more can happen, and then judges.
func (h *Host) Serve(p Handlers) {
	if p.Start != nil {
		for _, v := range h.Everyone {
			p.Start(v)
		}
	}
	for h.Err == nil && !h.EveryoneHasIt() {
		until, timed := h.timers.next()
		if !timed && h.Air.Silent() {
			break
		}
		watched := p.Sent != nil || h.once != nil
		if watched && !h.Air.Silent() {
			until = h.Round + 1
		}
		receptions := h.Air.Play(until)
		if h.senders = h.senders[:0]; watched {
			h.noteSenders(p.Sent != nil)
		}
		if p.Hear != nil {
			for _, heard := range receptions {
				p.Hear(heard.Receiver, heard.Sender)
			}
		}
		for _, v := range h.senders {
			if h.once != nil && h.once.Has(v) {
				h.Send(v, 0)
			}
			if p.Sent != nil {
				p.Sent(v)
			}
		}
		for v := range h.timers.due(h.Round) {
			if p.Timer != nil {
				p.Timer(v)
			}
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
	if own == nil {
		h.Judge("never finished")
		return
	}
	h.Table.InformedRound, h.Out.Informed = h.HeardAt, len(h.Holders)
	if h.Err == nil || h.Err == engine.ErrRoundLimit {
		own()
	}
	if h.Err == engine.ErrRoundLimit && h.Out.Failure == "" { // for some protocols the limit is the only end
		h.Err = nil
	}
}
