package protocol

import "math"

// wakeup wakes all stations within two slots of the first waking. A station that the adversary has
// woken waits for the next slot, and there acts as a source of NoSBroadcast.
func wakeup(r *run) {
	a := r.newAdversary(r.options.Wake, r.options.WakeTimes, int64(r.diameter)*r.phase())
	signal := r.newNews()
	awake := a.newRollCall(signal)
	for relayed := 0; !awake.everyoneIsAwake() && a.nextSlot(signal); relayed = len(signal.holders) {
		if colors := signal.phases(relayed, r.diameter, math.MaxInt, awake.everyoneIsAwake); colors != nil {
			r.table.Color = colors
		}
	}
	awake.judge()
}
