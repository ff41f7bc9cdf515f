package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

func newEngine(ctx context.Context, t *testing.T, points spatial.Points, size int, c Config) *Engine {
	return radio{Law: rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}}.newEngine(ctx, t, points, size, c)
}

// radio is a law with the stations' powers, if they are not nominal.
type radio struct {
	rule.Law
	powers    []float64
	reference bool
}

func (r radio) newEngine(ctx context.Context, t *testing.T, points spatial.Points, size int, c Config) *Engine {
	workers := pool.New(size)
	t.Cleanup(workers.Close)
	isa, _ := simd.Choose("auto")
	c.Reference = r.reference
	c.Resolver = setup.On(walk.Network{Space: kd.Index(points, r.Metric, isa, !r.reference, workers), Law: r.Law, Pool: workers}, r.reference)
	if tree := c.Resolver.Space.Tree; r.powers != nil {
		c.Powers = make([]float64, len(tree.StationAt))
		for station, slot := range tree.SlotOf {
			c.Powers[slot] = r.powers[station]
		}
	}
	return New(ctx, c)
}

// sameWithoutShortcuts plays a random script with a trace, which resolves everybody in every round,
// and then without one. The script returns all that it saw.
func sameWithoutShortcuts(t *testing.T, seeds uint64, stations int, script func(*Engine, *rand.Rand) string) {
	if testing.Short() || !heavy.On() {
		seeds /= 4
	}
	traced := func(int64, Stage, []int32, []walk.Reply) error { return nil }
	for seed := range seeds {
		points := scene.Random(rand.New(rand.NewPCG(seed, 2)), stations)
		play := func(workers int, c Config) string {
			e := newEngine(t.Context(), t, points, workers, c)
			return fmt.Sprint(script(e, rand.New(rand.NewPCG(seed, 3))), e.Round, e.Rounds, e.Transmissions, e.Err)
		}
		want := play(1, Config{Seed: seed, Trace: traced})
		for _, workers := range []int{1, 2 + int(seed%4)} {
			if play(workers, Config{Seed: seed}) != want {
				t.Fatalf("seed %d: the shortcuts change the result on %d workers", seed, workers)
			}
		}
	}
}

// randomTests returns a script of tests, and counts those that had both outcomes.
func randomTests(mixed *int) func(*Engine, *rand.Rand) string {
	return func(e *Engine, rng *rand.Rand) string {
		var seen strings.Builder
		for range 6 {
			test := Test{Stage: Density, Probability: math.Pow(3000, -rng.Float64()), Rounds: 1 + rng.Int64N(70)}
			test.Need = 1 + rng.Int64N(1+test.Rounds/5)
			candidates := e.tree.NewSet()
			for _, slot := range e.tree.SlotOf {
				if rng.IntN(4) > 0 {
					test.Senders = append(test.Senders, slot)
				}
				if rng.IntN(2) == 0 {
					candidates.Add(slot)
				}
			}
			before := candidates.Len()
			if e.Run(test, candidates); candidates.Len() > 0 && candidates.Len() < before {
				*mixed++
			}
			for _, slot := range e.tree.SlotOf {
				fmt.Fprint(&seen, candidates.Has(slot))
			}
		}
		return seen.String()
	}
}

func TestShortcutsChangeNoTest(t *testing.T) {
	mixed := 0
	if sameWithoutShortcuts(t, 40, 1500, randomTests(&mixed)); mixed < 30 {
		t.Errorf("only %d tests had both outcomes", mixed)
	}
}

func TestLookingAheadChangesNoRound(t *testing.T) {
	looked := 0
	sameWithoutShortcuts(t, 24, 3000, func(e *Engine, rng *rand.Rand) string {
		var seen strings.Builder
		air, kinds := e.NewAir(), []int{1, 3, 3 * exactCohorts}[rng.IntN(3)]
		change := func(slot int32) {
			air.Send(slot, 0.03*float64(rng.IntN(kinds+1))/float64(kinds))
			air.Listen(slot, rng.IntN(10) == 0)
		}
		for _, slot := range e.tree.SlotOf {
			change(slot)
		}
		for e.Round < 200 {
			for _, p := range air.Play(200) {
				fmt.Fprintln(&seen, e.Round, p.Station, e.tree.StationAt[p.Sender()])
			}
			for range rng.IntN(3) {
				change(e.tree.SlotOf[rng.IntN(e.tree.Len())])
			}
			looked += min(1, len(air.ahead.rounds))
		}
		return seen.String()
	})
	if looked < 100 {
		t.Errorf("only %d rounds were foreseen", looked)
	}
}

// Only a network of several blocks shares its draws and merges, and keeps blocks that look ahead settled.
func TestShortcutsChangeNothingAmongSeveralBlocks(t *testing.T) {
	const stations = 2*blockSize + 5000
	sameWithoutShortcuts(t, 4, stations, func(e *Engine, rng *rand.Rand) string {
		var seen strings.Builder
		passed := e.tree.FullSet()
		e.Run(Test{Senders: e.tree.SlotOf, Probability: 0.002, Rounds: 12, Need: 2}, passed)
		for tile, lanes := range passed.Tiles() {
			fmt.Fprintln(&seen, tile, lanes)
		}
		for _, probability := range []float64{0.0005, 0.02} {
			air, end := e.NewAir(), e.Round+int64(0.02/probability)+3
			for i, slot := range e.tree.SlotOf {
				air.Send(slot, probability)
				air.Listen(slot, i%50 == 0)
			}
			guest := e.tree.SlotOf[rng.IntN(stations)]
			for e.Round < end {
				fmt.Fprintln(&seen, air.Play(e.Round+1))
				if e.Round%5 == 0 { // a cohort of its own appears, makes way for another, and goes
					air.Send(guest, []float64{0.03, 0.04, 0}[e.Round/5%3])
				}
			}
		}
		return seen.String()
	})
}

func TestEachStationSendsWithItsProbability(t *testing.T) {
	const stations, rounds = 3 * exactCohorts, 4000
	sent := make([]float64, stations)
	count := func(_ int64, _ Stage, senders []int32, _ []walk.Reply) error {
		for _, station := range senders {
			sent[station]++
		}
		return nil
	}
	e := newEngine(t.Context(), t, scene.Rounds[0].Points(stations), 1, Config{Trace: count})
	air, probability := e.NewAir(), func(station int) float64 { return float64(station) / (stations - 1) }
	for station, slot := range e.tree.SlotOf {
		air.Send(slot, 0.5)
		air.Send(slot, probability(station))
	}
	for e.Round < rounds {
		air.Play(rounds)
	}
	for station, got := range sent {
		if p := probability(station); math.Abs(got-rounds*p) > 4.5*math.Sqrt(rounds*p*(1-p)) {
			t.Errorf("station %d sent in %g of %d rounds, with probability %.3f", station, got, rounds, p)
		}
	}
}

func TestEndings(t *testing.T) {
	points := scene.Rounds[0].Points(100)
	e := newEngine(t.Context(), t, points, 1, Config{MaxRounds: 1 << 50})
	if e.NewAir().Play(1 << 60); e.Err != ErrRoundLimit || e.Round != 1<<50 {
		t.Errorf("silence ended in round %d with %v", e.Round, e.Err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	e = newEngine(ctx, t, points, 2, Config{Progress: func(Stage) { cancel() }})
	e.Run(Test{Senders: e.tree.SlotOf, Probability: 0.1, Rounds: 1 << 40, Need: 1 << 39}, e.tree.FullSet())
	if !errors.Is(e.Err, context.Canceled) || e.Round > 1000 {
		t.Errorf("an interrupted test ended in round %d with %v", e.Round, e.Err)
	}
}
