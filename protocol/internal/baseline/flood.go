package baseline

import "github.com/sinrsim/sinrsim/protocol/internal/runner"

// flood returns the handlers of a broadcast in which a station acts once, when it is informed.
func flood(r *runner.Run, onInformed func(e *runner.Effects, v int32)) runner.Handlers {
	inform := func(e *runner.Effects, v, _ int32) {
		e.Finish(v)
		e.Listen(v, false)
		onInformed(e, v)
	}
	return runner.Handlers{
		Start: runner.Each(func(e *runner.Effects, v int32) {
			if v == r.Source {
				inform(e, v, v)
			}
		}),
		Hear:  inform,
		Flood: true,
	}
}
