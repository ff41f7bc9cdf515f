package runner

import "github.com/sinrsim/sinrsim/internal/base/huge"

// Effects collects what handlers do, for the host to apply later in the same order. No station can
// tell, since a change holds only from the next round on. So handlers can run beside each other, and
// beside the applying of earlier effects.
type Effects struct {
	// Index is below MostEffects, and differs between any two that are in use at once.
	Index int

	sends     batches[float64] // of probabilities
	once      []int32          // the places in sends of those who send once
	expired   []int32          // whose timers have just run out
	timers    batches[int64]   // of rounds
	listeners []listener
	powers    []power
	sensors   []setting
	channels  []setting
	finished  []int32
	notes     []note
	expected  []int32 // the host's scratch
	_         [64]byte
}

type listener struct {
	v      int32
	listen bool
}

type power struct {
	v     int32
	ratio float64
}

type setting struct{ v, value int32 }

// note is an addition to a count, or else a mistake.
type note struct {
	count   string
	amount  float64
	mistake error
}

// Send sets a station's probability of sending in each round.
func (e *Effects) Send(v int32, probability float64) { e.sends.add(v, probability) }

// Once makes the next Send hold only until the station has sent.
func (e *Effects) Once() { e.once = append(e.once, int32(len(e.sends.stations))) }

// SetTimer replaces a station's timer. With 0 rounds or fewer it has none.
func (e *Effects) SetTimer(v int32, rounds int64) { e.timers.add(v, rounds) }

// Listen sets whether a station gets what it hears.
func (e *Effects) Listen(v int32, listen bool) {
	e.listeners = append(e.listeners, listener{v, listen})
}

// SetPower sets a station's power, as a ratio to the nominal one.
func (e *Effects) SetPower(v int32, ratio float64) { e.powers = append(e.powers, power{v, ratio}) }

// Sense sets the level from which Handlers.Sense is called for a station, or 0 for none.
func (e *Effects) Sense(v int32, threshold int) {
	e.sensors = append(e.sensors, setting{v, int32(threshold)})
}

// SetChannel sets the channel on which a station sends or listens.
func (e *Effects) SetChannel(v, channel int32) { e.channels = append(e.channels, setting{v, channel}) }

// Finish says that a station has done its task.
func (e *Effects) Finish(v int32) { e.finished = append(e.finished, v) }

// Count passes an amount to Handlers.Count.
func (e *Effects) Count(name string, amount float64) {
	e.notes = append(e.notes, note{count: name, amount: amount})
}

// Refuse is Host.Refuse, in its turn.
func (e *Effects) Refuse(mistake error) { e.notes = append(e.notes, note{mistake: mistake}) }

// apply makes the effects happen, and forgets them.
func (h *Host) apply(e *Effects) {
	huge.Prefetch(h.HeardAt, e.finished)
	h.Air.Expect(e.sends.stations)
	for i, b := range e.sends.list {
		h.Air.SendAll(e.sends.of(i), b.value)
	}
	if h.once != nil || len(e.once) > 0 {
		h.noteOnce(e.sends.stations, e.once)
	}
	h.timers.apply(e.expired, &e.timers, h.Round)
	for _, l := range e.listeners {
		h.Air.Listen(l.v, l.listen)
	}
	for _, p := range e.powers {
		h.Air.SetPower(p.v, p.ratio)
	}
	for _, s := range e.sensors {
		h.Air.Sense(s.v, int(s.value))
	}
	for _, c := range e.channels {
		h.Air.SetChannel(c.v, c.value)
	}
	for _, v := range e.finished {
		h.Give(v, h.Round)
	}
	for _, n := range e.notes {
		if n.mistake != nil {
			h.Refuse(n.mistake)
		} else {
			h.handlers.Count(n.count, n.amount)
		}
	}
	e.sends.reset()
	e.timers.reset()
	e.expired, e.once, e.channels = nil, e.once[:0], e.channels[:0]
	e.listeners, e.powers, e.sensors, e.finished, e.notes = e.listeners[:0], e.powers[:0], e.sensors[:0], e.finished[:0], e.notes[:0]
}

func (h *Host) noteOnce(senders, places []int32) {
	if h.once == nil {
		h.once = h.Space.NewSet()
	}
	for place, v := range senders {
		if len(places) > 0 && int(places[0]) == place {
			places = places[1:]
			h.once.Add(v)
		} else {
			h.once.Remove(v)
		}
	}
}
