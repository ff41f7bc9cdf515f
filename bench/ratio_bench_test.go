package bench_test

import (
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// ratios are the costs that must stay in proportion: a case, and the base that it is held against.
var ratios = []struct {
	name       string
	work, base work
}{
	{"steep-plane", rounds("standard", alpha(20)), rounds("standard")},
	{"steep-space", rounds("cube", alpha(20)), rounds("cube", alpha(3))},
	{"spot", rounds("standard", spot, alpha(8)), rounds("standard", spot)},
	{"crowd", rounds("standard", sending(0.85), stations(1e7)), rounds("standard", sending(0.85), stations(1e6))},
	{"size", rounds("standard", stations(1e7)), rounds("standard", stations(1e6))},
	{"one-worker", whole(1, nil), whole(2, nil)},

	{"powers", rounds("standard", spread(10)), rounds("standard")},
	{"fading", rounds("standard", fading), rounds("standard")},
	{"torus", rounds("standard", torus), rounds("standard")},
	{"levels", rounds("standard", levels), rounds("standard")},
	{"giants", rounds("standard", giants), rounds("standard")},
	{"wide-powers", rounds("standard", spread(60)), rounds("standard")},
	{"log-normal", rounds("standard", drawn("log-normal")), rounds("standard")},
	{"loud-edge", rounds("standard", drawn("loud edge")), rounds("standard")},
	{"giants-fading", rounds("standard", drawn("giants"), fading), rounds("standard", drawn("giants"))},
	{"pareto-fading", rounds("standard", drawn("Pareto"), fading), rounds("standard", drawn("Pareto"))},
	{"busy-torus", rounds("cube", sending(0.5), torus), rounds("cube", sending(0.5))},
	{"levels-size", rounds("standard", levels, alpha(2.01), stations(1e6)), rounds("standard", levels, alpha(2.01), stations(1e5))},
	{"levels-torus-size", rounds("cube", levels, torus, stations(1e6)), rounds("cube", levels, torus, stations(1e5))},
	{"sparse-fading", rounds("sparse", fading), rounds("sparse")},
	{"whole-powers", whole(2, func(s *bench.Spec) { s.PowerSpread = 10 }), whole(2, nil)},
	{"whole-fading", whole(2, func(s *bench.Spec) { s.Fading = kernel.Rayleigh }), whole(2, nil)},
	{"whole-torus", whole(2, func(s *bench.Spec) { s.Metric = spatial.Torus{} }), whole(2, nil)},

	{"channels", rounds("standard", channels(16)), rounds("standard")},
	{"two-channels", rounds("standard", channels(2)), rounds("standard")},
	{"many-channels", rounds("standard", channels(4096)), rounds("standard")},
	{"channels-playoff", rounds("playoff", channels(16)), rounds("playoff")},
	{"channels-fading", rounds("standard", fading, channels(16)), rounds("standard", fading)},
	{"jammers", rounds("standard", jammers), rounds("standard")},

	{"manhattan-size", rounds("standard", manhattan), rounds("standard", manhattan, stations(1<<16))},
	{"chebyshev-size", rounds("standard", chebyshev), rounds("standard", chebyshev, stations(1<<16))},
	{"own-size", rounds("standard", own), rounds("standard", own, stations(1<<16))},
	{"whole-manhattan", whole(2, func(s *bench.Spec) { s.Metric = spatial.Manhattan{} }), whole(2, nil)},
	{"whole-chebyshev", whole(2, func(s *bench.Spec) { s.Metric = spatial.Chebyshev{} }), whole(2, nil)},
	{"whole-own", whole(2, func(s *bench.Spec) { s.Metric = hexagonal{} }), whole(2, nil)},
}

// BenchmarkRatio times each case in turns with its base. It reports the case's time, and the median
// of its cost per station over the base's.
func BenchmarkRatio(b *testing.B) {
	for _, r := range ratios {
		b.Run("scene="+r.name, func(b *testing.B) { benchmarkRatio(b, r.work, r.base, 1) })
	}
	for _, r := range movingRatios {
		b.Run("scene="+r.name, func(b *testing.B) { benchmarkRatio(b, r.work, r.base, r.turns) })
	}
}

// benchmarkRatio makes each sample of so many turns.
func benchmarkRatio(b *testing.B, prepare, prepareBase work, turns int) {
	work, n := prepare(b)
	base, baseN := prepareBase(b)
	var total time.Duration
	var times []float64
	for turn := 0; b.Loop(); {
		var baseTook, took time.Duration
		for end := turn + turns; turn < end; turn++ {
			baseTook += base(turn)
			took += work(turn)
		}
		total, times = total+took/time.Duration(turns), append(times, float64(took)/float64(n)/(float64(baseTook)/float64(baseN)))
	}
	slices.Sort(times)
	b.ReportMetric(float64(total)/float64(b.N), "ns/op")
	b.ReportMetric(float64(total)/float64(b.N)/float64(n), "ns/station")
	b.ReportMetric((times[b.N/2]+times[(b.N-1)/2])/2, "x-base")
}

// work prepares something on some stations, and returns the way to time it once.
type work func(*testing.B) (once func(turn int) time.Duration, stations int)

func whole(workers int, change func(*bench.Spec)) work {
	return func(b *testing.B) (func(int) time.Duration, int) {
		spec := wholeSpec(b, workers)
		if change != nil {
			change(&spec)
		}
		return func(int) time.Duration {
			debug.FreeOSMemory()
			start := time.Now()
			runWhole(b, spec)
			return time.Since(start)
		}, spec.N
	}
}

// variant is a scene with changes.
type variant struct {
	scene.Scene
	n        int
	model    kernel.Model
	wraps    bool
	levels   bool
	powers   func(n int) []float64
	speed    float64 // of every station, in ranges a round
	channels int
	jammed   bool
	regular  int // so many of the first stations send in every round
}

// rounds counts the receptions of a scene's rounds, on one worker.
func rounds(name string, changes ...func(*variant)) work {
	return func(b *testing.B) (func(int) time.Duration, int) {
		v := variant{Scene: scene.Named(name), n: scene.Stations(), model: kernel.DefaultModel()}
		v.model.Alpha = v.Alpha
		for _, change := range changes {
			change(&v)
		}
		points := v.Points(v.n)
		if v.wraps {
			_, high := points.Bounds()
			v.model.Metric = spatial.Torus{Period: high}
		}
		resolver, err := kernel.NewResolver(points, v.model, kernel.Options{Workers: 1, SIMD: benchSIMD(b).String()})
		if err != nil {
			b.Fatal(err)
		}
		b.Cleanup(resolver.Close)
		all := v.rounds()
		for i := 0; v.jammed && i < len(all); i++ {
			all[i].Jammers = scatterJammers(points)
		}
		once := func(turn int) time.Duration {
			round, start := all[turn%len(all)], time.Now()
			if round.Number = int64(turn); v.levels {
				_, err = resolver.Levels(round)
			} else {
				_, err = resolver.CountRound(round)
			}
			if err != nil {
				b.Fatal(err)
			}
			return time.Since(start)
		}
		if v.speed > 0 {
			once = v.afterMoves(b, resolver, points, once)
		}
		once(len(all) - 1) // the buffers grow
		return once, v.n
	}
}

func (v variant) rounds() (all []kernel.Round) {
	var powers []float64
	if v.powers != nil {
		powers = v.powers(v.n)
	}
	// Fewer rounds where they are large, since drawing them takes longer than resolving them.
	for _, chosen := range v.Senders(v.n, min(8, 1+1e6/(1+int(v.Sending*float64(v.n))))) {
		senders := make([]int, v.regular)
		for i := range senders {
			senders[i] = i
		}
		others, _ := slices.BinarySearch(chosen, v.regular)
		all = append(all, kernel.Round{Senders: append(senders, chosen[others:]...), Powers: powers, Channels: v.drawChannels(len(all))})
	}
	return all
}

func alpha(a float64) func(*variant)       { return func(v *variant) { v.model.Alpha = a } }
func sending(share float64) func(*variant) { return func(v *variant) { v.Sending = share } }

// stations sets the size that goes with the usual 2^20, so that SINRSIM_BENCH_N scales all alike.
func stations(n int64) func(*variant) {
	return func(v *variant) { v.n = max(2, int(n*int64(scene.Stations())>>20)) }
}

func spread(decibels float64) func(*variant) {
	return func(v *variant) { v.powers = func(n int) []float64 { return scene.Powers(n, decibels) } }
}

func drawn(law string) func(*variant) {
	return func(v *variant) {
		v.powers = func(n int) []float64 { return scene.DrawPowers(rand.New(rand.NewPCG(9, 11)), law, v.Points(n)) }
	}
}

func fading(v *variant)    { v.model.Fading = kernel.Rayleigh }
func manhattan(v *variant) { v.model.Metric = spatial.Manhattan{} }
func chebyshev(v *variant) { v.model.Metric = spatial.Chebyshev{} }
func own(v *variant)       { v.model.Metric = hexagonal{} }
func torus(v *variant)     { v.wraps = true }
func levels(v *variant)    { v.levels = true }

func spot(v *variant) {
	stations(1 << 18)(v)
	v.Points, v.Sending, v.regular = scene.Spot, 0, v.n/2
}

// giants has 16 stations send in every round, 30 dB above the rest.
func giants(v *variant) {
	v.regular = min(16, v.n)
	v.powers = func(n int) []float64 {
		return append(slices.Repeat([]float64{1000}, v.regular), scene.Powers(n-v.regular, 0)...)
	}
}
