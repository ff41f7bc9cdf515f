package engine

import (
	"fmt"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/sinr"
)

// Each change comes right after a look ahead, and is aimed at the round foreseen next.
func TestForeseenRoundsYieldToChanges(t *testing.T) {
	const stations, p = 2*blockSize + 2000, 0.001
	points := scene.Rounds[0].Points(stations)
	fast := newEngine(t.Context(), t, points, 2, Config{})
	plain := newEngine(t.Context(), t, points, 1, Config{Trace: func(int64, Stage, []int32, []sinr.Pair) error { return nil }})
	slots := fast.tree.SlotOf
	type send func(slot int32, probability float64)
	for name, c := range map[string]struct{ before, after func(send send, next []int32) }{
		"a sender leaves a full block": {
			func(send send, _ []int32) { sendAll(send, slots, p) },
			func(send send, next []int32) { send(next[0], 0) },
		},
		"a block fills up": {
			func(send send, _ []int32) { sendAll(send, slots[:blockSize/2], p) },
			func(send send, _ []int32) { sendAll(send, slots[blockSize/2:blockSize], p) },
		},
		// The blocks stay as many. A settled one moves to the senders' place, and a new one, as silent
		// as it was, takes its own.
		"a group gives way to another": {
			func(send send, _ []int32) {
				sendAll(send, slots[blockSize:blockSize+100], 0.5)
				sendAll(send, slots[:blockSize], 1e-12)
			},
			func(send send, _ []int32) {
				sendAll(send, slots[blockSize:blockSize+100], 0)
				send(slots[blockSize], 2e-12)
			},
		},
	} {
		airs := []*Air{fast.NewAir(), plain.NewAir()}
		both := func(slot int32, probability float64) {
			airs[0].Send(slot, probability)
			airs[1].Send(slot, probability)
		}
		play := func() {
			var seen [2]string
			for i, air := range airs {
				seen[i] = fmt.Sprint(air.Play(air.e.Round+1), air.e.Transmissions)
			}
			if seen[0] != seen[1] {
				t.Fatalf("%s: round %d differs", name, fast.Round)
			}
		}
		c.before(both, nil)
		ahead := &airs[0].ahead
		for play(); ahead.first != fast.Round || len(ahead.rounds) < 2; play() {
			if fast.Round > 1000 {
				t.Fatalf("%s: no round was foreseen", name)
			}
		}
		c.after(both, ahead.rounds[1].senders)
		play()
	}
}

func sendAll(send func(int32, float64), slots []int32, probability float64) {
	for _, slot := range slots {
		send(slot, probability)
	}
}
