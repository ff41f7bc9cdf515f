package engine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/spatial"
)

// randomRadio goes through each mix of fading with nominal powers, a spread of them, and a few giants.
func randomRadio(seed uint64, points spatial.Points) radio {
	rng := rand.New(rand.NewPCG(seed, 8))
	r := radio{Law: rule.Law{Alpha: 2.5 + 2*rng.Float64(), Beta: 1 + rng.Float64(), Metric: scene.RandomMetric(rng, points), Fading: seed%2 == 0}}
	if seed%5 == 0 {
		r.Metric = scene.AnyMetric(rng, points)
	}
	if seed%3 == 0 {
		return r
	}
	decades := []float64{0.1, 1, 6}[rng.IntN(3)]
	for range points.Len() {
		power := math.Pow(10, decades*(rng.Float64()-0.5))
		if seed%3 == 1 {
			if power = 1; rng.IntN(50) == 0 {
				power = 1000
			}
		}
		r.powers = append(r.powers, power)
	}
	return r
}

// sameAsTheReference plays a random script under many radios: with the reference for everybody in every
// round, and with all shortcuts.
func sameAsTheReference(t *testing.T, seeds uint64, stations int, script func(*Engine, *rand.Rand) string) {
	for seed := range seeds {
		points := scene.Random(rand.New(rand.NewPCG(seed, 2)), stations)
		play := func(workers int, reference bool) string {
			r := randomRadio(seed, points)
			r.reference = reference
			e := r.newEngine(t.Context(), t, points, workers, Config{Seed: seed})
			return fmt.Sprint(script(e, rand.New(rand.NewPCG(seed, 3))), e.Round, e.Transmissions, e.Err)
		}
		if play(1, true) != play(1+int(seed%5), false) {
			t.Fatalf("seed %d: the shortcuts change the result", seed)
		}
	}
}

func TestShortcutsChangeNoTestUnderAnyRadio(t *testing.T) {
	mixed := 0
	if sameAsTheReference(t, heavy.Size[uint64](6, 24), 200, randomTests(&mixed)); mixed < heavy.Size(15, 60) {
		t.Errorf("only %d tests had both outcomes", mixed)
	}
}

func TestATestFollowsAChangeOfPower(t *testing.T) {
	e := newEngine(t.Context(), t, spatial.Points{X: []float64{0, 1.5}}, 1, Config{})
	for power, want := range []int{1, 1, 1, 2, 2} { // 1.5³ is 3.375
		passed := e.tree.FullSet()
		e.NewAir().SetPower(e.tree.SlotOf[0], float64(1+power))
		if e.Run(Test{Senders: e.tree.SlotOf[:1], Probability: 1, Rounds: 2, Need: 2}, passed); passed.Len() != want {
			t.Errorf("with the power %d, %d stations pass", 1+power, passed.Len())
		}
	}
}

// Powers change all the time, and now and then that of a sender in a round that has been foreseen.
func TestLookingAheadChangesNoRoundUnderAnyRadio(t *testing.T) {
	looked := 0
	sameAsTheReference(t, heavy.Size[uint64](6, 12), 400, func(e *Engine, rng *rand.Rand) string {
		var seen strings.Builder
		air := e.NewAir()
		for _, slot := range e.tree.SlotOf {
			air.Send(slot, 0.05)
			air.Listen(slot, rng.IntN(2) == 0)
		}
		for e.Round < 120 {
			for _, p := range air.Play(e.Round + 1) {
				fmt.Fprintln(&seen, e.Round, p.Station, e.tree.StationAt[p.Sender()])
			}
			if e.Round > 60 && rng.IntN(2) == 0 {
				air.SetPower(e.tree.SlotOf[rng.IntN(e.tree.Len())], math.Pow(1000, rng.Float64()))
			}
			looked += min(1, len(air.ahead.rounds))
		}
		return seen.String()
	})
	if looked < 100 {
		t.Errorf("only %d rounds were foreseen", looked)
	}
}

// Each station changes its threshold now and then, so the lowest one rises and falls.
func TestLevelsWakeThoseWhoseThresholdTheyReach(t *testing.T) {
	woken := 0
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 9))
		points := scene.Random(rng, 150)
		r := randomRadio(seed, points)
		e := r.newEngine(t.Context(), t, points, 1+rng.IntN(3), Config{Seed: seed})
		air, thresholds := e.NewAir(), make([]int, points.Len())
		sendAll(air.Send, e.tree.SlotOf, 0.03)
		for e.Round < 60 {
			for range 1 + rng.IntN(40) {
				station := rng.IntN(20)
				thresholds[station] = rng.IntN(2) * (1 + rng.IntN(30))
				air.Sense(e.tree.SlotOf[station], thresholds[station])
			}
			air.Play(e.Round + 1)
			var wantWoken, wantLevels []Reading
			for station, slot := range e.tree.SlotOf {
				if level := plainLevel(e, air.Sent, slot); level > 0 {
					if wantLevels = append(wantLevels, Reading{slot, level}); thresholds[station] > 0 && int(level) >= thresholds[station] {
						wantWoken = append(wantWoken, Reading{slot, level})
					}
				}
			}
			levels := air.Levels(nil, e.running)
			slices.SortFunc(levels, func(a, b Reading) int { return int(e.tree.StationAt[a.Slot] - e.tree.StationAt[b.Slot]) })
			if woken += len(wantWoken); !slices.Equal(air.Sensed, wantWoken) || !slices.Equal(levels, wantLevels) {
				t.Fatalf("seed %d, round %d: %v woke, want %v; or the levels differ", seed, e.Round, air.Sensed, wantWoken)
			}
		}
	}
	if woken < 500 {
		t.Errorf("only %d stations woke", woken)
	}
}

// A busy round hands its senders to the kernel as a set. The sparse round after it, whether it is foreseen or
// not, must not hand over that set again.
func TestASparseRoundAfterABusyOne(t *testing.T) {
	const stations = 10_000
	for workers := 1; workers <= 2; workers++ {
		e := newEngine(t.Context(), t, scene.Rounds[0].Points(stations), workers, Config{})
		air := e.NewAir()
		sendAll(air.Send, e.tree.SlotOf, 0.9)
		for e.Round < 70 { // until the cohort no longer seems to grow
			air.Play(70)
		}
		if air.draw.ordered == nil {
			t.Fatal("the busy round was not handed over as a set")
		}
		air.Silence()
		sendAll(air.Send, e.tree.SlotOf[:30], 0.9)
		if air.Play(e.Round + 1); workers > 1 && len(air.ahead.rounds) == 0 {
			t.Fatal("the sparse round was not foreseen")
		}
		levels := map[int32]int32{}
		for _, r := range air.Levels(nil, e.running) {
			levels[r.Slot] = r.Level
		}
		for _, slot := range e.tree.SlotOf {
			if want := plainLevel(e, air.Sent, slot); levels[slot] != want {
				t.Fatalf("on %d workers, slot %d has the level %d, want %d", workers, slot, levels[slot], want)
			}
		}
	}
}

// plainLevel sums the definition. A sender gets 0.
func plainLevel(e *Engine, senders []int32, slot int32) int32 {
	law, total := e.Resolver.Law, 1.0
	for _, sender := range senders {
		gain := math.Pow(law.Metric.Distance(e.tree.At(slot), e.tree.At(sender)), -law.Alpha)
		if sender == slot {
			return 0
		} else if e.Powers != nil {
			gain *= e.Powers[sender]
		}
		total += law.Beta * gain
	}
	return int32(min(10*math.Log10(total), rule.MostLevel))
}
