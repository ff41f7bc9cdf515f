package protocol

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kernel/engine"
)

// rollCall is the simulator's view of who is awake, by the adversary's doing or by the signal.
type rollCall struct {
	*adversary
	signal  *news
	planned []waking
	// sleepers are the judged stations that may lack the signal, with the latest waking last.
	sleepers []waking
}

func (a *adversary) newRollCall(signal *news) *rollCall {
	c := &rollCall{adversary: a, signal: signal, planned: a.wakings}
	woken := make([]bool, a.slots)
	for _, w := range a.wakings {
		if woken[w.station] = true; a.isJudged(w.station) {
			c.sleepers = append(c.sleepers, w)
		}
	}
	for v := range a.judged() {
		if !woken[v] {
			c.sleepers = append(c.sleepers, waking{math.MaxInt64, v})
		}
	}
	return c
}

// lastWaking returns the round by which all will be awake if nobody else gets the signal.
func (c *rollCall) lastWaking() int64 {
	for ; len(c.sleepers) > 0; c.sleepers = c.sleepers[:len(c.sleepers)-1] {
		if last := c.sleepers[len(c.sleepers)-1]; !c.signal.has(last.station) {
			return last.after
		}
	}
	return 0
}

// everyoneIsAwake also has the engine stop at the round in which that will come true by itself.
func (c *rollCall) everyoneIsAwake() bool {
	c.StopAfter(c.lastWaking())
	return c.lastWaking() <= c.Round
}

// judge counts a station as awake from its waking or from the signal, whichever came first.
func (c *rollCall) judge() {
	if c.Err == engine.ErrStopped {
		c.Err = nil
	}
	for _, w := range c.planned {
		if w.after <= c.Round {
			c.signal.give(w.station, w.after)
			c.signal.heardAt[w.station] = min(c.signal.heardAt[w.station], w.after)
		}
	}
	c.signal.judge("never woke")
}
