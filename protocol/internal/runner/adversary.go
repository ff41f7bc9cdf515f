package protocol

import (
	"cmp"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
)

var adversaries = []string{"one", "all", "random", "late", "none"}

// waking is the adversary's waking of one station, once some rounds have been played.
type waking struct {
	after   int64
	station int32
}

// adversary holds the wakings to come, in order, for a protocol that works in slots.
type adversary struct {
	*run
	origin, slot int64 // slots begin after origin, origin + slot, and so on
	wakings      []waking
}

// newAdversary plans the wakings. Their times count from the present round.
func (r *run) newAdversary(kind string, times []int64, slot int64) *adversary {
	a := &adversary{run: r, origin: r.Round, slot: slot}
	wake := func(v int32, after int64) { a.wakings = append(a.wakings, waking{a.origin + after, v}) }
	switch {
	case times != nil:
		for i, after := range times {
			if after != Never {
				wake(r.everyone[i], after)
			}
		}
	case kind == "one":
		wake(r.source, 0)
	case kind == "late": // just after a slot has begun
		wake(r.source, 1)
	case kind == "all":
		for _, v := range r.everyone {
			wake(v, 0)
		}
	case kind == "random": // the source within one slot, and about √n others within two
		draws := random.New(r.options.Seed, "wake")
		wake(r.source, 1+int64(draws.Below(uint64(slot))))
		for _, i := range random.NewCoin(1/math.Sqrt(float64(r.n))).Heads(nil, draws.With(0), 0, r.n) {
			if v := r.everyone[i]; v != r.source {
				wake(v, 1+int64(draws.Below(uint64(2*slot))))
			}
		}
	}
	slices.SortStableFunc(a.wakings, func(x, y waking) int { return cmp.Compare(x.after, y.after) })
	if r.out.SlotRounds = slot; len(a.wakings) > 0 {
		r.out.FirstWake = new(a.wakings[0].after)
	}
	return a
}

// nextSlot waits for the first slot that some woken station without the signal can begin, and gives
// the signal to all such stations. It returns false if there is no such slot.
func (a *adversary) nextSlot(signal *news) bool {
	for len(a.wakings) > 0 && signal.has(a.wakings[0].station) {
		a.wakings = a.wakings[1:]
	}
	if len(a.wakings) == 0 {
		return false
	}
	begin := a.origin + (max(a.Round, a.wakings[0].after)-a.origin+a.slot-1)/a.slot*a.slot
	a.Wait(engine.Idle, begin-a.Round)
	for ; a.Err == nil && len(a.wakings) > 0 && a.wakings[0].after <= begin; a.wakings = a.wakings[1:] {
		signal.receive(a.wakings[0].station)
	}
	return a.Err == nil
}
