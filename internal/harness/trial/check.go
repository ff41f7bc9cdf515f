package trial

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

var repeat = flag.Int("repeat", 1, "multiplies the number of seeded cases")

// Seeds returns how many of a test's seeded cases to run: all among the heavy cases, and else a quarter.
func Seeds(all int) int {
	if testing.Short() || !heavy.On() {
		all = (all + 3) / 4
	}
	return all * *repeat
}

// Subject is a way to resolve rounds.
type Subject struct {
	New        func(walk.Network) *dispatch.Resolver
	ISAs       []simd.ISA
	MostSilent float64 // the share of a test's rounds that may have no answer
}

// EachSeed checks some seeded rounds, which must not all be silent, and sums the stages' counts.
func (s Subject) EachSeed(t *testing.T, seeds int, build func(*rand.Rand) Round) (total walk.Stats) {
	t.Helper()
	silent, seeds := 0, Seeds(seeds)
	for seed := range seeds {
		rng := rand.New(rand.NewPCG(uint64(seed), uint64(len(t.Name()))))
		answers, stats := s.Check(t, rng, build(rng))
		silent += 1 - min(1, answers)
		total.Add(stats)
	}
	if silent == seeds || float64(silent) > s.MostSilent*float64(seeds) {
		t.Errorf("%d of %d rounds were silent, so little was tested", silent, seeds)
	}
	return total
}

// Check compares each instruction set with the reference, on 1 to 8 workers by lot.
func (s Subject) Check(t *testing.T, rng *rand.Rand, c Round) (answers int, stats walk.Stats) {
	t.Helper()
	want := c.Want()
	for _, isa := range s.ISAs {
		workers := pool.New(1 + rng.IntN(8))
		n, round := c.Index(isa, workers)
		r := s.New(n)
		answers, stats = c.Compare(t, rng, r, round, want), r.Stats()
		workers.Close()
	}
	return answers, stats
}

// Compare holds a resolver to the wanted answers, and returns their number. If the question is who is heard,
// it also asks whether.
func (c Round) Compare(t *testing.T, rng *rand.Rand, r *dispatch.Resolver, round walk.Round, want []int32) (answers int) {
	t.Helper()
	rng.Shuffle(len(round.Senders), func(i, j int) { round.Senders[i], round.Senders[j] = round.Senders[j], round.Senders[i] })
	for _, round.Asks = range map[rule.Asks][]rule.Asks{rule.Who: {rule.Who, rule.Whether}, rule.Level: {rule.Level}}[c.Asks] {
		answers = 0
		for station, answer := range Answers(t, r, round) {
			if answer != want[station] && (answer != someone || want[station] == rule.None) {
				t.Fatalf("simd %s, %d workers, asking %d, %v: station %d at %v gets %d, want %d",
					r.SIMD, r.Pool.Size(), round.Asks, c, station, c.Points.At(station), answer, want[station])
			}
			if answer != rule.None {
				answers++
			}
		}
	}
	return answers
}

// someone stands for any answer to rule.Whether.
const someone = math.MaxInt32

// Answers resolves a round, and returns its answers by station, with senders as station numbers.
func Answers(t *testing.T, r *dispatch.Resolver, round walk.Round) []int32 {
	t.Helper()
	got, byWorker := slices.Repeat([]int32{rule.None}, r.Len()), r.Resolve(round)
	for i := range byWorker {
		for _, hit := range byWorker[i].Hits {
			for slot := range kd.Slots(hit.Tile, hit.Lanes) {
				if got[r.StationAt[slot]] != rule.None {
					t.Fatalf("simd %s: station %d is answered twice", r.SIMD, r.StationAt[slot])
				}
				got[r.StationAt[slot]] = someone
			}
		}
	}
	if round.Asks == rule.Whether {
		return got
	}
	for slot, answer := range walk.All(byWorker) {
		if got[r.StationAt[slot]] = answer; round.Asks == rule.Who {
			got[r.StationAt[slot]] = r.StationAt[answer]
		}
	}
	return got
}
