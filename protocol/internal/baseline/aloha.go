package baseline

import (
	"cmp"

	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Aloha floods with one fixed probability, by default 1/Δ. It is at most 1/2, so that two neighbors
// do not send together for ever.
func Aloha(r *runner.Run) {
	p := cmp.Or(r.Options.AlohaP, 1/float64(max(2, r.MaxDegree)))
	r.NewHost().Serve(flood(r, func(e *runner.Effects, v int32) { e.Send(v, p) }))
}
