package kernel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

func randomModel(rng *rand.Rand) kernel.Model {
	return kernel.Model{Alpha: 1.5 + 4.5*rng.Float64(), Beta: math.Pow(10, max(0, 2*rng.Float64()-1)), Epsilon: 0.05 + 0.9*rng.Float64()}
}

// resolve returns whom each station hears on the fast path, or -1.
func resolve(t *testing.T, points spatial.Points, model kernel.Model, senders []int) []int {
	t.Helper()
	r, err := kernel.NewResolver(points, model, kernel.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	receptions, err := r.Resolve(senders)
	if err != nil {
		t.Fatal(err)
	}
	return byReceiver(points.Len(), receptions)
}

func byReceiver(n int, receptions []kernel.Reception) []int {
	heard := slices.Repeat([]int{-1}, n)
	for _, r := range receptions {
		heard[r.Receiver] = r.Sender
	}
	return heard
}

// sinrOverBeta is the textbook's ratio, with noise 1 and power β, for one sender.
func sinrOverBeta(points spatial.Points, m kernel.Model, senders []int, sender, listener int) float64 {
	signal, rest := 0.0, 1.0
	for _, s := range senders {
		if power := m.Beta * math.Pow(m.Metric.Distance(points.At(s), points.At(listener)), -m.Alpha); s == sender {
			signal = power
		} else {
			rest += power
		}
	}
	return signal / rest / m.Beta
}

func TestEveryPathIsTheTextbookFormula(t *testing.T) {
	receptions := 0
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 4))
		points, model := scene.Random(rng, 200), randomModel(rng)
		model.Metric = scene.RandomMetric(rng, points)
		senders := rng.Perm(200)[:1+rng.IntN(12)]
		plain, _ := kernel.Reference(points, model, senders)
		heard := byReceiver(200, plain)
		if receptions += len(plain); !slices.Equal(heard, resolve(t, points, model, senders)) {
			t.Fatalf("seed %d: the resolver differs from the reference", seed)
		}
		for listener := range heard {
			e, _ := kernel.Explain(points, model, senders, listener)
			if e.Hears != (heard[listener] >= 0) || e.Sends != slices.Contains(senders, listener) {
				t.Fatalf("seed %d: station %d hears %d, but the explanation is %+v", seed, listener, heard[listener], e)
			}
			for _, sender := range senders {
				// The textbook's formula overflows among close stations, and rounds otherwise on a tie.
				ratio := sinrOverBeta(points, model, senders, sender, listener)
				if e.Sends || e.Distance < 1e-40 || !(math.Abs(ratio-1) > 1e-12) {
					continue
				}
				if ratio > 1 != (heard[listener] == sender) || sender == e.Nearest && math.Abs(e.Margin-10*math.Log10(ratio)) > 1e-6 {
					t.Fatalf("seed %d: station %d hears %d by %g dB, and %d arrives at %g β", seed, listener, heard[listener], e.Margin, sender, ratio)
				}
			}
		}
	}
	if receptions < 2000 {
		t.Errorf("only %d receptions were checked", receptions)
	}
}

func TestDecidedCases(t *testing.T) {
	for _, c := range []struct {
		name string
		x    []float64 // station 0 listens and the others send
		want int
	}{
		{"at the full range", []float64{0, 1}, 1},
		{"just beyond it", []float64{0, 1 + 0x1p-52}, -1},
		{"on the spot of one sender", []float64{5, 5 + 1e-9, 5}, 2},
		{"on the spot of two", []float64{5, 5, 5}, -1},
		{"between two, so near that the noise underflows", []float64{0, -1e-200, 1e-200}, -1},
		{"where the gains overflow", []float64{0, 0x1p-999, 0x1p-1000}, 2},
	} {
		if got := resolve(t, spatial.Points{X: c.x}, kernel.DefaultModel(), []int{1, 2}[:len(c.x)-1])[0]; got != c.want {
			t.Errorf("a listener %s hears %d, want %d", c.name, got, c.want)
		}
	}
}

func TestAWarmRoundAllocatesNothing(t *testing.T) {
	for _, s := range scene.Rounds {
		r, _ := kernel.NewResolver(s.Points(20_000), kernel.Model{Alpha: s.Alpha, Beta: 1}, kernel.Options{Workers: 1})
		senders := s.Senders(20_000, 1)[0]
		if allocations := testing.AllocsPerRun(3, func() { r.Resolve(senders) }); allocations > 0 {
			t.Errorf("%s: %g allocations", s.Name, allocations)
		}
		r.Close()
	}
}

func TestMistakesLeaveTheResolverUsable(t *testing.T) {
	points := spatial.Points{X: []float64{0, 0.5, 9}}
	r, _ := kernel.NewResolver(points, kernel.DefaultModel(), kernel.Options{})
	defer r.Close()
	for want, senders := range map[string][]int{"sender 3 is not": {0, 3}, "sender -1 is not": {-1}, "0 is listed twice": {0, 2, 0}} {
		_, fast := r.Resolve(senders)
		_, plain := kernel.Reference(points, kernel.DefaultModel(), senders)
		if fast == nil || plain == nil || !strings.Contains(fast.Error(), want) || fast.Error() != plain.Error() {
			t.Errorf("%v: got %v and %v", senders, fast, plain)
		}
		if count, err := r.Count([]int{2, 0}); count != 1 || err != nil {
			t.Errorf("after %v: got %d, %v", senders, count, err)
		}
	}
	for _, bad := range []spatial.Points{{}, {X: []float64{math.NaN()}}, {X: []float64{1e200}}, {X: []float64{0, 1}, Y: []float64{0}}} {
		if _, err := kernel.NewResolver(bad, kernel.DefaultModel(), kernel.Options{}); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}
