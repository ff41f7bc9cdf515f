package kernel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

func randomPowers(rng *rand.Rand, n int, decibels float64) []float64 {
	powers := make([]float64, n)
	for i := range powers {
		powers[i] = math.Pow(10, decibels*(rng.Float64()-0.5)/10)
	}
	return powers
}

func TestEveryRadioGivesTheReference(t *testing.T) {
	const n = 200
	notTheNearest := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 5))
		points, model := scene.Random(rng, n), randomModel(rng)
		model.Metric, model.Fading = scene.RandomMetric(rng, points), kernel.Fading(seed%2)
		r, _ := kernel.NewResolver(points, model, kernel.Options{Workers: 1 + rng.IntN(2)})
		for number, powers := range [][]float64{randomPowers(rng, n, 60), nil, randomPowers(rng, n, 6)} {
			round := kernel.Round{Senders: rng.Perm(n)[:rng.IntN(20)], Powers: powers, Seed: seed, Number: int64(number)}
			want, _ := kernel.ReferenceRound(points, model, round)
			wantLevels, _ := kernel.ReferenceLevels(points, model, round)
			count, _ := r.CountRound(round)
			levels, _ := r.Levels(round)
			if got, err := r.ResolveRound(round); err != nil || !slices.Equal(got, want) || count != len(want) || !slices.Equal(levels, wantLevels) {
				t.Fatalf("seed %d, round %d: the resolver differs from the reference (%v)", seed, number, err)
			}
			for station, sender := range byReceiver(n, want) {
				e, _ := kernel.ExplainRound(points, model, round, station)
				if e.Hears != (sender >= 0) || e.Hears && e.Sender != sender || !e.Sends && e.Level != int(levels[station]) {
					t.Fatalf("seed %d: station %d hears %d at level %d, but the explanation is %+v", seed, station, sender, levels[station], e)
				}
				if model.Fading == kernel.NoFading && !e.Sends && math.Abs(e.Margin) > 1e-6 && e.Hears != (e.Margin > 0) {
					t.Fatalf("seed %d: the verdict and the margin disagree in %+v", seed, e)
				}
				if e.Hears && e.Sender != e.Nearest {
					notTheNearest++
				}
			}
		}
		r.Close()
	}
	if notTheNearest < 100 {
		t.Errorf("only %d stations heard another sender than the nearest", notTheNearest)
	}
}

// The kernel draws once for a listener. The model draws for every link, and so does this test.
func TestFadingHasTheLawOfADrawForEachLink(t *testing.T) {
	heavy.Only(t)
	const n, senders, rounds = 12, 4, 40_000
	for seed := range uint64(4) {
		rng := rand.New(rand.NewPCG(seed, 6))
		points := spatial.NewPoints(n, 2)
		for i := range n {
			points.Set(i, spatial.Point{2.5 * rng.Float64(), 2.5 * rng.Float64()})
		}
		model := kernel.Model{Alpha: 2.5 + float64(seed)/2, Beta: 1 + float64(seed%2), Fading: kernel.Rayleigh}
		round := kernel.Round{Senders: []int{0, 1, 2, 3}, Powers: randomPowers(rng, n, 10*float64(seed/2)), Seed: seed}
		r, _ := kernel.NewResolver(points, model, kernel.Options{Workers: 1})
		defer r.Close()

		// Events are "u hears v", "u and the station before both hear", and "u hears twice in a row".
		var keyed, plain [n][senders + 2]float64
		tally := func(counts *[n][senders + 2]float64, heard, before []int) {
			for u := senders; u < n; u++ {
				if heard[u] < 0 {
					continue
				}
				counts[u][heard[u]]++
				if heard[u-1] >= 0 {
					counts[u][senders]++
				}
				if before != nil && before[u] >= 0 {
					counts[u][senders+1]++
				}
			}
		}
		var lastKeyed, lastPlain []int
		for round.Number = range int64(rounds) {
			receptions, _ := r.ResolveRound(round)
			byKey, byLink := byReceiver(n, receptions), drawEachLink(rng, points, model, round)
			tally(&keyed, byKey, lastKeyed)
			tally(&plain, byLink, lastPlain)
			lastKeyed, lastPlain = byKey, byLink
		}
		seen := 0
		for u := range n {
			for event, a := range keyed[u] {
				b := plain[u][event]
				if math.Abs(a-b) > 4.5*math.Sqrt(a+b) {
					t.Errorf("seed %d, station %d, event %d: %g times, against %g with a draw for each link", seed, u, event, a, b)
				}
				if b > 100 {
					seen++
				}
			}
		}
		if seen < 20 {
			t.Errorf("seed %d: only %d events were common", seed, seen)
		}
	}
}

func drawEachLink(rng *rand.Rand, points spatial.Points, model kernel.Model, round kernel.Round) []int {
	heard, gains := slices.Repeat([]int{-1}, points.Len()), make([]float64, len(round.Senders))
	for u := range heard {
		if slices.Contains(round.Senders, u) {
			continue
		}
		total := 0.0
		for i, v := range round.Senders {
			gains[i] = rng.ExpFloat64() * round.Powers[v] * math.Pow(spatial.Euclidean{}.Distance(points.At(u), points.At(v)), -model.Alpha)
			total += gains[i]
		}
		for i, gain := range gains {
			if gain >= 1+model.Beta*(total-gain) {
				heard[u] = round.Senders[i]
			}
		}
	}
	return heard
}

func TestPlainCallsUnderFadingAreRoundsOfSeedZero(t *testing.T) {
	points, model := scene.Rounds[0].Points(500), kernel.Model{Alpha: 3, Beta: 1, Fading: kernel.Rayleigh}
	senders := scene.Rounds[0].Senders(500, 1)[0]
	r, _ := kernel.NewResolver(points, model, kernel.Options{Workers: 1})
	defer r.Close()
	first, _ := kernel.Reference(points, model, senders)
	second, _ := kernel.ReferenceRound(points, model, kernel.Round{Senders: senders, Number: 2})
	for i, want := range [][]kernel.Reception{first, second} {
		if got, _ := r.Resolve(senders); !slices.Equal(got, want) || slices.Equal(first, second) {
			t.Errorf("call %d is not round %[1]d with its own draws", i+1)
		}
	}
}

func TestLevelsAreDecibelsOverTheNoise(t *testing.T) {
	points := spatial.Points{X: []float64{0, 1, 0.1, 0, 50}}
	levels, err := kernel.ReferenceLevels(points, kernel.Model{Alpha: 3, Beta: 2}, kernel.Round{Senders: []int{0}, Powers: []float64{4, 0, 0, 0, 0}})
	if want := []int16{kernel.NoLevel, 9, 39, kernel.MostLevel, 0}; err != nil || !slices.Equal(levels, want) { // of 9 and 8001
		t.Errorf("got %v, %v; want %v", levels, err, want)
	}
}

func TestBadPowersAreRefused(t *testing.T) {
	points := spatial.Points{X: []float64{0, 0.5}}
	r, _ := kernel.NewResolver(points, kernel.DefaultModel(), kernel.Options{})
	defer r.Close()
	for want, powers := range map[string][]float64{
		"1 powers for 2": {1}, "power -1;": {-1, 1}, "power NaN;": {math.NaN(), 1}, "power 1e+16;": {1e16, 1},
	} {
		round := kernel.Round{Senders: []int{0}, Powers: powers}
		_, fast := r.ResolveRound(round)
		_, plain := kernel.ReferenceRound(points, kernel.DefaultModel(), round)
		if fast == nil || plain == nil || !strings.Contains(fast.Error(), want) || fast.Error() != plain.Error() {
			t.Errorf("%v: got %v and %v", powers, fast, plain)
		}
	}
}
