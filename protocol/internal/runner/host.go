package runner

// Handlers is a protocol from one station's point of view, in slots. Any handler may be nil.
type Handlers struct {
	Start func(v int32)
	Hear  func(v, sender int32)
	Timer func(v int32)
}

// Host calls Handlers between the engine's rounds. Its news is who has finished.
type Host struct {
	*News
	timers timers
}

// NewHost returns a host whose stations are silent and listening.
func (r *Run) NewHost() *Host { return &Host{News: r.NewNews(), timers: timers{slots: r.Slots}} }

// Finish says that a station has done its task.
func (h *Host) Finish(v int32) { h.Give(v, h.Round) }

// SetTimer replaces a station's timer. With 0 rounds or fewer it has none.
func (h *Host) SetTimer(v int32, rounds int64) { h.timers.set(v, h.Round, rounds) }

// Serve plays until all judged stations have finished or nothing more can happen, and blames those
// that have not.
func (h *Host) Serve(p Handlers) {
	if p.Start != nil {
		for _, v := range h.Everyone {
			p.Start(v)
		}
	}
	for h.Err == nil && !h.EveryoneHasIt() {
		next, timed := h.timers.next()
		if !timed && h.Air.Silent() {
			break
		}
		for _, heard := range h.Air.Play(next) {
			if p.Hear != nil {
				p.Hear(heard.Receiver, heard.Sender)
			}
		}
		for v := range h.timers.due(h.Round) {
			if p.Timer != nil {
				p.Timer(v)
			}
		}
	}
	h.Judge("never finished")
}
