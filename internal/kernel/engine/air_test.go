package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
)

// A seed's result rests on these places: a newcomer goes to the end, and the last member fills a gap.
func TestAirSeatsStationsAsAPlainListDoes(t *testing.T) {
	e, rng := newEngine(t.Context(), t, scene.Rounds[0].Points(200), 1, Config{}), rand.New(rand.NewPCG(1, 7))
	air, lists, probabilities := e.NewAir(), map[float64][]int32{}, map[int32]float64{}
	for step := range 20000 {
		if rng.IntN(500) == 0 {
			air.Silence()
			clear(lists)
			clear(probabilities)
		}
		slot, p := e.tree.SlotOf[rng.IntN(e.tree.Len())], float64(rng.IntN(exactCohorts/2))/exactCohorts
		if old := probabilities[slot]; p != old {
			if list := lists[old]; old > 0 {
				list[slices.Index(list, slot)] = list[len(list)-1]
				lists[old] = list[:len(list)-1]
			}
			if probabilities[slot] = p; p > 0 {
				lists[p] = append(lists[p], slot)
			}
		}
		air.Send(slot, p)
		silent := true
		for _, g := range air.cohorts {
			if silent = silent && len(g.slots) == 0; !slices.Equal(g.slots, lists[g.probability]) {
				t.Fatalf("step %d: the cohort of %g is %v, want %v", step, g.probability, g.slots, lists[g.probability])
			}
		}
		if air.Silent() != silent {
			t.Fatalf("step %d: Silent is not %v", step, silent)
		}
	}
}

// Each batch begins with members of one cohort, in any order and perhaps twice, and may end with others.
func TestSendAllIsSendForEach(t *testing.T) {
	e, rng := newEngine(t.Context(), t, scene.Rounds[0].Points(200), 1, Config{}), rand.New(rand.NewPCG(1, 8))
	for trial := range 40 {
		bulk, single, kinds := e.NewAir(), e.NewAir(), []int{4, 2 * exactCohorts}[trial%2]
		bulk.placeBits += uint(rng.IntN(2) * 22) // as in a layout so large that seats lack room for a cohort's number
		for step := range 300 {
			var slots []int32
			if len(single.cohorts) > 0 {
				members := single.cohorts[rng.IntN(len(single.cohorts))].slots
				for range rng.IntN(len(members) + 1) {
					slots = append(slots, members[rng.IntN(len(members))])
				}
			}
			for range rng.IntN(2) * rng.IntN(100) {
				slots = append(slots, e.tree.SlotOf[rng.IntN(e.tree.Len())])
			}
			for _, air := range []*Air{bulk, single} {
				if air.ahead.onlyGrown = true; step%100 == 99 {
					air.Silence()
				}
				for _, g := range air.cohorts {
					g.settled = len(g.slots)
				}
			}
			probability := float64(rng.IntN(kinds)) / float64(kinds)
			sendAll(single.Send, slots, probability)
			bulk.Expect(slots)
			bulk.SendAll(slots, probability)
			alike := func(a, b *cohort) bool { return slices.Equal(a.slots, b.slots) && a.settled == b.settled }
			if !slices.EqualFunc(bulk.cohorts, single.cohorts, alike) || !slices.Equal(bulk.thinning, single.thinning) ||
				bulk.senders != single.senders || bulk.ahead.onlyGrown != single.ahead.onlyGrown {
				t.Fatalf("trial %d: the airs differ after step %d", trial, step)
			}
		}
	}
}

func TestBusyRoundsListTheSameSendersBySlot(t *testing.T) {
	e := newEngine(t.Context(), t, scene.Rounds[0].Points(blockSize+5000), 3, Config{})
	air := e.NewAir()
	for round, p := range []float64{1, 0.5, 0.06, 0.2} {
		sendAll(air.Send, e.tree.SlotOf, p)
		got := slices.Clone(air.draw.shared(int64(round)))
		if want := slices.Sorted(slices.Values(air.draw.alone())); !slices.Equal(got, want) {
			t.Errorf("p = %g: %d senders are not the %d that were drawn, in order", p, len(got), len(want))
		}
	}
}

// The rounds are played twice, so that the second time finds its memory there.
func TestWarmRoundsAllocateNothing(t *testing.T) {
	e := newEngine(t.Context(), t, scene.Rounds[0].Points(8000), 1, Config{})
	air, everyone, passed := e.NewAir(), e.tree.FullSet(), e.tree.NewSet()
	allocations := testing.AllocsPerRun(1, func() {
		e.Round = 0
		air.Silence()
		for _, p := range []float64{0.001, 0.03, 0.5} {
			sendAll(air.Send, e.tree.SlotOf, p)
			for range 5 {
				air.Play(e.Round + 1)
			}
			passed.CopyFrom(everyone)
			e.Run(Test{Senders: e.tree.SlotOf, Probability: p, Rounds: 10, Need: 2}, passed)
		}
	})
	if allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}
