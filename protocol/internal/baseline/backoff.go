package baseline

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Backoff floods in the style of local broadcast: an informed station doubles its probability every
// 4·log ν rounds, and cuts it whenever it has heard more than log ν messages.
func Backoff(r *runner.Run) {
	type state struct {
		p     float64 // 0 until informed
		heard int64
	}
	const highest, cut = 1. / 16, 32
	logNu, lowest := int64(math.Ceil(r.LogNu)), 1/(128*float64(r.Nu))
	h, states := r.NewHost(), huge.Make[state](r.Slots)

	restart := func(e *runner.Effects, v int32, p float64) {
		states[v].p = min(max(p, lowest), highest)
		e.Send(v, states[v].p)
		e.SetTimer(v, 4*logNu)
	}
	hear := func(e *runner.Effects, v, _ int32) {
		if states[v].p == 0 {
			e.Finish(v)
			restart(e, v, 1/(4*float64(r.Nu)))
		} else if states[v].heard++; states[v].heard > logNu {
			states[v].heard = 0
			restart(e, v, states[v].p/cut)
		}
	}
	h.Serve(runner.Handlers{
		Start: runner.Each(func(e *runner.Effects, v int32) {
			if v == r.Source {
				hear(e, v, v)
			}
		}),
		Hear:   hear,
		Flood:  true,
		Forget: func(_ *runner.Effects, v int32) { states[v] = state{} },
		Expect: func(stations []int32) { huge.Prefetch(states, stations) },
		Timer:  runner.Each(func(e *runner.Effects, v int32) { restart(e, v, 2*states[v].p) }),
	})
}
