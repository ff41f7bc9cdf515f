package runner

import (
	"cmp"
	"math"
	"slices"
)

// RollCall is the simulator's view of who is awake, by the adversary's doing or by the signal.
type RollCall struct {
	*Adversary
	signal  *News
	planned []Waking
	// sleepers are the judged stations that may lack the signal, with the latest waking last.
	sleepers []Waking
}

// NewRollCall follows who is awake from now on.
func (a *Adversary) NewRollCall(signal *News) *RollCall {
	c := &RollCall{Adversary: a, signal: signal, planned: a.Wakings, sleepers: make([]Waking, 0, a.Reachable)}
	woken := make([]bool, a.Slots)
	for _, w := range a.Wakings {
		if woken[w.Station] = true; a.IsJudged(w.Station) {
			c.sleepers = append(c.sleepers, w)
		}
	}
	for v := range a.Judged() {
		if !woken[v] {
			c.sleepers = append(c.sleepers, Waking{math.MaxInt64, v})
		}
	}
	if a.Roster != nil {
		c.followStarts()
	}
	return c
}

// followStarts puts a station that starts afresh among the sleepers again.
func (c *RollCall) followStarts() {
	wakes := slices.Repeat([]int64{Never}, c.Slots)
	for _, w := range c.planned {
		wakes[w.Station] = w.After
	}
	c.Watch(func(v int32, start bool) {
		if !start || !c.IsJudged(v) {
			return
		}
		if wakes[v] < c.Round {
			c.sleepers = append(c.sleepers, Waking{math.MaxInt64, v})
			return
		}
		place, _ := slices.BinarySearchFunc(c.sleepers, wakes[v], func(w Waking, after int64) int { return cmp.Compare(w.After, after) })
		c.sleepers = slices.Insert(c.sleepers, place, Waking{wakes[v], v})
	})
	c.EndOnce(c.MayStop)
}

// lastWaking returns the round by which all will be awake if nobody else gets the signal.
func (c *RollCall) lastWaking() int64 {
	for ; len(c.sleepers) > 0; c.sleepers = c.sleepers[:len(c.sleepers)-1] {
		if last := c.sleepers[len(c.sleepers)-1]; !c.signal.Has(last.Station) && c.Runs(last.Station) {
			return max(last.After, c.lastStart)
		}
	}
	if c.Reachable == 0 {
		return math.MaxInt64
	}
	return c.lastStart
}

// MayStop is News.MayStop for a wake-up. It also has the engine stop at the round in which all will
// be awake without the signal.
func (c *RollCall) MayStop() bool {
	if c.Options.Unwatched {
		return false
	}
	c.StopAfter(c.lastWaking())
	return c.lastWaking() <= c.Round
}

// Judge counts a station as awake from its waking or from the signal, whichever came first.
func (c *RollCall) Judge() {
	for _, w := range c.planned {
		if w.After <= c.Round && c.RunsSince(w.Station, w.After) {
			c.signal.Give(w.Station, w.After)
			c.signal.HeardAt[w.Station] = min(c.signal.HeardAt[w.Station], w.After)
		}
	}
	c.signal.Judge("never woke")
}
