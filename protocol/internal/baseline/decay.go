package baseline

import (
	"math"

	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Decay floods in the style of Bar-Yehuda, Goldreich and Itai: all informed stations send with
// probability 2^-j, with j cycling through 1..⌈log ν⌉+1.
func Decay(r *runner.Run) {
	cycle := int64(math.Ceil(r.LogNu)) + 1
	h := r.NewHost()
	h.Air.Rhythm = func(round int64) float64 { return math.Ldexp(0.5, -int((round-1)%cycle)) }
	h.Serve(flood(r, func(e *runner.Effects, v int32) { e.Send(v, 1) }))
}
