package runner

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kernel/engine"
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
	return c
}

// lastWaking returns the round by which all will be awake if nobody else gets the signal.
func (c *RollCall) lastWaking() int64 {
	for ; len(c.sleepers) > 0; c.sleepers = c.sleepers[:len(c.sleepers)-1] {
		if last := c.sleepers[len(c.sleepers)-1]; !c.signal.Has(last.Station) {
			return last.After
		}
	}
	return 0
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
	if c.Err == engine.ErrStopped {
		c.Err = nil
	}
	for _, w := range c.planned {
		if w.After <= c.Round {
			c.signal.Give(w.Station, w.After)
			c.signal.HeardAt[w.Station] = min(c.signal.HeardAt[w.Station], w.After)
		}
	}
	c.signal.Judge("never woke")
}
