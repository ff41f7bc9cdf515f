package baseline

import (
	"cmp"
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Knockout floods by elimination: an informed station sends with a constant probability, and on
// hearing another falls silent until the next epoch. A crowd thus thins itself out, at a pace that
// depends on its granularity and hardly on its size.
func Knockout(r *runner.Run) {
	p := cmp.Or(r.Options.KnockoutP, 0.25)
	epoch := int64(math.Ceil(cmp.Or(r.Options.KnockoutEpoch, 4) * r.LogNu))
	h, informed := r.NewHost(), huge.Make[bool](r.Slots)
	hear := func(e *runner.Effects, v, _ int32) {
		if !informed[v] {
			informed[v] = true
			e.Finish(v)
			e.Send(v, p)
		} else if left := (epoch - h.Round%epoch) % epoch; left > 0 {
			e.Send(v, 0)
			e.Listen(v, false)
			e.SetTimer(v, left)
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
		Forget: func(_ *runner.Effects, v int32) { informed[v] = false },
		Timer: runner.Each(func(e *runner.Effects, v int32) {
			e.Send(v, p)
			e.Listen(v, true)
		}),
	})
}
