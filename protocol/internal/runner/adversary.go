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
	a := &Adversary{Run: r, origin: r.Round, slot: slot}
	wake := func(v int32, after int64) { a.Wakings = append(a.Wakings, Waking{a.origin + after, v}) }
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
		a.Wakings = make([]Waking, 0, r.N)
		for _, v := range r.Everyone {
			wake(v, 0)
		}
	case kind == "random": // the source within one slot, and about √n others within two
		draws := random.New(r.Seed, "wake")
		wake(r.Source, 1+int64(draws.Below(uint64(slot))))
		for _, i := range random.NewCoin(1/math.Sqrt(float64(r.N))).Heads(nil, draws.With(0), 0, r.N) {
			if v := r.Everyone[i]; v != r.Source {
				wake(v, 1+int64(draws.Below(uint64(2*slot))))
			}
		}
	}
	slices.SortStableFunc(a.Wakings, func(x, y Waking) int { return cmp.Compare(x.After, y.After) })
	if r.Out.SlotRounds = slot; len(a.Wakings) > 0 {
		r.Out.FirstWake = new(a.Wakings[0].After)
	}
	return a
}

// NextSlot waits for the first slot that some woken station without the signal can begin, and gives
// the signal to all such stations. It returns false if there is no such slot.
func (a *Adversary) NextSlot(signal *News) bool {
	for len(a.Wakings) > 0 && signal.Has(a.Wakings[0].Station) {
		a.Wakings = a.Wakings[1:]
	}
	if len(a.Wakings) == 0 {
		return false
	}
	begin := a.origin + (max(a.Round, a.Wakings[0].After)-a.origin+a.slot-1)/a.slot*a.slot
	a.Wait(engine.Idle, begin-a.Round)
	for ; a.Err == nil && len(a.Wakings) > 0 && a.Wakings[0].After <= begin; a.Wakings = a.Wakings[1:] {
		signal.Receive(a.Wakings[0].Station)
	}
	return a.Err == nil
}
