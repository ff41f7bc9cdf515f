package runner

import (
	"cmp"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
)

// Adversaries are the kinds that NewAdversary knows.
var Adversaries = []string{"one", "all", "random", "late", "none"}

// Waking is the adversary's waking of one station, once some rounds have been played.
type Waking struct {
	After   int64
	Station int32
}

// Adversary holds the wakings to come, in order, for a protocol that works in slots.
type Adversary struct {
	*Run
	origin, slot int64 // slots begin after origin, origin + slot, and so on
	Wakings      []Waking
}

// NewAdversary plans the wakings. Their times count from the present round.
func (r *Run) NewAdversary(kind string, times []int64, slot int64) *Adversary {
	return &Adversary{Run: r, origin: r.Round, slot: slot, Wakings: r.PlanWakings(r.Seed, kind, times, r.Round, slot)}
}

// PlanWakings returns an adversary's wakings in order, with their times counted from origin. It needs no engine.
func (r *Run) PlanWakings(seed uint64, kind string, times []int64, origin, slot int64) (wakings []Waking) {
	wake := func(v int32, after int64) { wakings = append(wakings, Waking{origin + after, v}) }
	switch {
	case times != nil:
		for i, after := range times {
			if after != Never {
				wake(r.Everyone[i], after)
			}
		}
	case kind == "one":
		wake(r.Source, 0)
	case kind == "late": // just after a slot has begun
		wake(r.Source, 1)
	case kind == "all":
		wakings = make([]Waking, 0, r.N)
		for _, v := range r.Everyone {
			wake(v, 0)
		}
	case kind == "random": // the source within one slot, and about √n others within two
		draws := random.New(seed, "wake")
		wake(r.Source, 1+int64(draws.Below(uint64(slot))))
		for _, i := range random.NewCoin(1/math.Sqrt(float64(r.N))).Heads(nil, draws.With(0), 0, r.N) {
			if v := r.Everyone[i]; v != r.Source {
				wake(v, 1+int64(draws.Below(uint64(2*slot))))
			}
		}
	}
	slices.SortStableFunc(wakings, func(x, y Waking) int { return cmp.Compare(x.After, y.After) })
	if r.Out.SlotRounds = slot; len(wakings) > 0 {
		r.Out.FirstWake = new(wakings[0].After)
	}
	return wakings
}

// NextSlot waits for the first slot that some woken station without the signal can begin, and gives
// the signal to all such stations. It returns false if there is no such slot. A waking is lost on a station
// that does not run from then to the slot.
func (a *Adversary) NextSlot(signal *News) bool {
	needless := func(w Waking) bool { // with a roster, a station may yet lose the signal
		return (a.Roster == nil || w.After <= a.Round) && (signal.Has(w.Station) || !a.RunsSince(w.Station, w.After))
	}
	for before := len(signal.Holders); a.Err == nil && len(signal.Holders) == before; {
		for len(a.Wakings) > 0 && needless(a.Wakings[0]) {
			a.Wakings = a.Wakings[1:]
		}
		if len(a.Wakings) == 0 {
			return false
		}
		begin := a.origin + (max(a.Round, a.Wakings[0].After)-a.origin+a.slot-1)/a.slot*a.slot
		a.Wait(engine.Idle, begin-a.Round)
		for ; a.Err == nil && len(a.Wakings) > 0 && a.Wakings[0].After <= begin; a.Wakings = a.Wakings[1:] {
			if w := a.Wakings[0]; !needless(w) {
				signal.Receive(w.Station)
			}
		}
	}
	return a.Err == nil
}
