package protocol

import "math"

// backoff floods in the style of local broadcast: an informed station doubles its probability every
// 4·log ν rounds, and cuts it whenever it has heard more than log ν messages.
func backoff(r *run) {
	type state struct {
		p     float64 // 0 until informed
		heard int64
	}
	type station = Station[state, token]
	const highest, cut = 1. / 16, 32
	logNu, lowest := int64(math.Ceil(r.logNu)), 1/(128*float64(r.nu))

	restart := func(s *station, p float64) {
		s.State.p = min(max(p, lowest), highest)
		s.Send(s.State.p, token{})
		s.SetTimer(4 * logNu)
	}
	hear := func(s *station, _ token) {
		if s.State.p == 0 {
			s.Finish()
			restart(s, 1/(4*float64(r.nu)))
		} else if s.State.heard++; s.State.heard > logNu {
			s.State.heard = 0
			restart(s, s.State.p/cut)
		}
	}
	Handlers[state, token]{
		Start: func(s *station) {
			if s.IsSource() {
				hear(s, token{})
			}
		},
		Hear:  hear,
		Timer: func(s *station) { restart(s, 2*s.State.p) },
	}.play(r)
}
