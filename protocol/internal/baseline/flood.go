package baseline

import "github.com/sinrsim/sinrsim/protocol/internal/runner"

// flood returns the handlers of a broadcast in which a station acts once, when it is informed.
func flood(h *runner.Host, onInformed func(v int32)) runner.Handlers {
	inform := func(v, _ int32) {
		h.Receive(v)
		onInformed(v)
	}
	return runner.Handlers{
		Start: func(v int32) {
			if v == h.Source {
				inform(v, v)
			}
		},
		Hear: inform,
	}
}
