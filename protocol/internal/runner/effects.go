package runner

// Effects collects what handlers do, for the host to apply later in the same order. No station can
// tell, since a change holds only from the next round on. So handlers can run beside each other, and
// beside the applying of earlier effects.
type Effects struct {
	// Index is below MostEffects, and differs between any two that are in use at once.
	Index int

	senders   []int32 // whose sending changes
	sends     []send  // and how
	timers    []timer
	listeners []listener
	powers    []power
	sensors   []sensor
	finished  []int32
	notes     []note
	_         [64]byte
}

type send struct {
	probability float64
	once        bool
}

type timer struct {
	v      int32
	rounds int64
}

type listener struct {
	v      int32
	listen bool
}

type power struct {
	v     int32
	ratio float64
}

type sensor struct{ v, threshold int32 }

// note is an addition to a count, or else a mistake.
type note struct {
	count   string
	amount  float64
	mistake error
}

// Send sets a station's probability of sending in each round.
func (e *Effects) Send(v int32, probability float64) {
	e.senders, e.sends = append(e.senders, v), append(e.sends, send{probability, false})
}

// SendOnce is Send until the station has sent.
func (e *Effects) SendOnce(v int32, probability float64) {
	e.senders, e.sends = append(e.senders, v), append(e.sends, send{probability, true})
}

// SetTimer replaces a station's timer. With 0 rounds or fewer it has none.
func (e *Effects) SetTimer(v int32, rounds int64) { e.timers = append(e.timers, timer{v, rounds}) }

// Listen sets whether a station gets what it hears.
func (e *Effects) Listen(v int32, listen bool) {
	e.listeners = append(e.listeners, listener{v, listen})
}

// SetPower sets a station's power, as a ratio to the nominal one.
func (e *Effects) SetPower(v int32, ratio float64) { e.powers = append(e.powers, power{v, ratio}) }

// Sense sets the level from which Handlers.Sense is called for a station, or 0 for none.
func (e *Effects) Sense(v int32, threshold int) {
	e.sensors = append(e.sensors, sensor{v, int32(threshold)})
}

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
	h.Air.Expect(e.senders)
	for i, v := range e.senders {
		h.send(v, e.sends[i])
	}
	for _, t := range e.timers {
		h.timers.set(t.v, h.Round, t.rounds)
	}
	for _, l := range e.listeners {
		h.Air.Listen(l.v, l.listen)
	}
	for _, p := range e.powers {
		h.Air.SetPower(p.v, p.ratio)
	}
	for _, s := range e.sensors {
		h.Air.Sense(s.v, int(s.threshold))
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
	e.senders, e.sends, e.timers, e.listeners, e.finished, e.notes = e.senders[:0], e.sends[:0], e.timers[:0], e.listeners[:0], e.finished[:0], e.notes[:0]
	e.powers, e.sensors = e.powers[:0], e.sensors[:0]
}

func (h *Host) send(v int32, s send) {
	if s.once {
		if h.once == nil {
			h.once = h.Space.NewSet()
		}
		h.once.Add(v)
	} else if h.once != nil {
		h.once.Remove(v)
	}
	h.Air.Send(v, s.probability)
}
