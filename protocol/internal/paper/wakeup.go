package paper

import (
	"math"

	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Wakeup wakes all stations within two slots of the first waking. A station that the adversary has
// woken waits for the next slot, and there acts as a source of NoSBroadcast.
func Wakeup(r *runner.Run) {
	a := r.NewAdversary(r.Options.Wake, r.Options.WakeTimes, int64(r.Diameter)*r.Phase())
	signal := r.NewNews()
	awake := a.NewRollCall(signal)
	for relayed := 0; !awake.MayStop() && a.NextSlot(signal); relayed = len(signal.Holders) {
		if colors := playPhases(signal, relayed, r.Diameter, math.MaxInt, awake.MayStop); colors != nil {
			r.Table.Color = colors
		}
	}
	awake.Judge()
}
