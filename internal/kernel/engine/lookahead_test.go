package engine

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
)

// Each change comes right after a look ahead, and is aimed at the round foreseen next.
func TestForeseenRoundsYieldToChanges(t *testing.T) {
	const stations, p = 2*blockSize + 2000, 0.001
	points := scene.Rounds[0].Points(stations)
	fast := newEngine(t.Context(), t, points, 2, Config{})
	plain := newEngine(t.Context(), t, points, 1, Config{Trace: func(int64, Stage, []int32, []walk.Reply) error { return nil }})
	slots := fast.tree.SlotOf
	type send = func(slot int32, probability float64)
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
		"a cohort gives way to another": {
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

// A cohort grows in bursts, across the end of a block, so that some rounds have room for the
// newcomers and some just lack it. In the end all fall silent and others take their places.
func TestForeseenRoundsHaveRoomOnlyForSilentNewcomers(t *testing.T) {
	const stations, p = blockSize + 3000, 0.01
	points, foreseen := scene.Rounds[0].Points(stations), 0
	play := func(workers int, c Config) (seen []string) {
		e, rng := newEngine(t.Context(), t, points, workers, c), rand.New(rand.NewPCG(1, 5))
		air, size := e.NewAir(), blockSize-3000
		for i, slot := range e.tree.SlotOf {
			air.Listen(slot, i%100 == 0)
		}
		for sendAll(air.Send, e.tree.SlotOf[:size], p); size < stations; {
			seen = append(seen, fmt.Sprint(air.Play(e.Round+1), e.Transmissions))
			gain := min(rng.IntN(20), stations-size)
			if next := int(e.Round + 1 - air.ahead.first); next < len(air.ahead.rounds) {
				foreseen++
			}
			sendAll(air.Send, e.tree.SlotOf[size:size+gain], p)
			size += gain
		}
		for range 40 {
			air.Silence()
			sendAll(air.Send, e.tree.SlotOf[rng.IntN(100):][:3000], p)
			for range 1 + rng.IntN(20) {
				seen = append(seen, fmt.Sprint(air.Play(e.Round+1), e.Transmissions))
			}
		}
		return seen
	}
	if !slices.Equal(play(2, Config{}), play(1, Config{})) {
		t.Error("looking ahead changes a round")
	}
	if foreseen < 100 {
		t.Errorf("only %d rounds were foreseen", foreseen)
	}
}

func TestNextSenderIsTheFirstThatADrawFinds(t *testing.T) {
	var l lookahead
	g, rng := &cohort{coin: random.NewCoin(0.005), slots: make([]int32, 2*blockSize)}, rand.New(rand.NewPCG(1, 6))
	for trial := range uint64(300) {
		size, draws := blockSize-100+rng.IntN(200), random.New(trial, "test")
		limit := size + rng.IntN(400)
		want := limit
		for _, place := range drawBlock(drawBlock(nil, g.coin, draws, 0, 2*blockSize), g.coin, draws, 1, 2*blockSize) {
			if int(place) >= size {
				want = min(want, int(place))
			}
		}
		if g.slots = g.slots[:size]; l.nextSender(g, draws, limit) != want {
			t.Fatalf("trial %d: the next sender after %d places is not %d", trial, size, want)
		}
	}
}
