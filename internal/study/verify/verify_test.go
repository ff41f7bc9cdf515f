package verify

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/law"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

const perHop = "diameter*log(n)"

func TestVerdictsOnMadeUpProtocols(t *testing.T) {
	for name, c := range map[string]struct {
		factor       func(r *rand.Rand, log float64) float64 // on D·log n
		want, ofMean fit.Verdict
		says         string
	}{
		"the law":       {func(r *rand.Rand, _ float64) float64 { return lognormal(r, 0.1) }, fit.Consistent, fit.Consistent, "D: exceeds"},
		"a log above":   {func(r *rand.Rand, log float64) float64 { return log * lognormal(r, 0.1) }, fit.Exceeds, fit.Exceeds, "along n"},
		"a log below":   {func(r *rand.Rand, log float64) float64 { return lognormal(r, 0.1) / log }, fit.Consistent, fit.Consistent, "the bound is loose"},
		"by a schedule": {func(*rand.Rand, float64) float64 { return 1 }, fit.Consistent, fit.Consistent, "a schedule sets this length"},
		"a growing tail": {func(r *rand.Rand, log float64) float64 {
			if r.IntN(4) == 0 {
				return 0.4 * log
			}
			return (12 - 0.4*log) / 3 // which keeps the mean at 3
		}, fit.Exceeds, fit.Consistent, "the slowest runs"},
		"failing in one run of twelve": {func(r *rand.Rand, _ float64) float64 {
			return []float64{math.NaN(), 1}[min(r.IntN(12), 1)]
		}, fit.Inconclusive, "", "too many runs fail"},
	} {
		lab := &madeUp{seconds: costs["by size"], rounds: func(r *rand.Rand, n, d float64) float64 {
			return 1000 * d * math.Log2(n) * c.factor(r, math.Log2(n))
		}}
		if a := lab.settle(t, perHop, 1); a.Verdict != c.want || c.ofMean != "" && a.Parts[0].Verdict != c.ofMean || !strings.Contains(a.String(), c.says) {
			t.Errorf("%s:\n%s", name, a)
		}
	}
}

func TestOneSlowRunIsNoGrowingTail(t *testing.T) {
	for seed := range uint64(5) {
		slowOnes := 0
		lab := &madeUp{seconds: costs["by size and length"], rounds: func(r *rand.Rand, n, d float64) float64 {
			factor := lognormal(r, 0.1)
			if n == 1<<16 && d == leastHops {
				if slowOnes++; slowOnes == 10 {
					factor = 2
				}
			}
			return 1000 * d * math.Log2(n) * factor
		}}
		if a := lab.settle(t, perHop, seed); a.Verdict != fit.Consistent {
			t.Errorf("got\n%s", a)
		}
	}
}

func TestAProtocolTooSlowForTheBudgetGetsAdvice(t *testing.T) {
	for _, seconds := range []func(n, d float64) float64{
		func(_, _ float64) float64 { return 1000 },
		func(n, _ float64) float64 { return math.Pow(n/1024, 6) },
	} {
		a := (&madeUp{seconds: seconds, rounds: func(_ *rand.Rand, _, d float64) float64 { return d }}).settle(t, perHop, 1)
		if a.Verdict != fit.Inconclusive || a.Firm || !strings.Contains(a.String(), "to decide") {
			t.Errorf("got\n%s", a)
		}
	}
}

func TestSeedsGoWhereTheyTellMost(t *testing.T) {
	s, plain, doubted, dear := &survey{cells: map[cell]*measured{}}, cell{1, 1}, cell{2, 1}, cell{3, 1}
	for c, seconds := range map[cell]float64{plain: 1, doubted: 1, dear: 4} {
		s.cells[c] = &measured{cell: c, rows: []table.Row{{Line: c.n}}, seeds: 1, seconds: seconds}
	}
	d := s.deeper(map[int]float64{doubted.n: 1}, 200)
	cost := d[plain] + d[doubted] + 4*d[dear] - 6
	if d[doubted] < 2*d[plain] || d[dear] != d[plain]/2 || cost > 200 || cost < 180 || s.deeper(nil, 0.5) != nil {
		t.Errorf("got %v, for %d seconds", d, cost)
	}
}

func TestABatchsLargestIsThe95thPercentile(t *testing.T) {
	r, values := rand.New(rand.NewPCG(1, 2)), make([]float64, 100_000)
	for i := range values {
		values[i] = r.Float64()
	}
	sum, slowest := 0.0, tail(values)
	for _, i := range slowest {
		sum += values[i]
	}
	if mean := sum / float64(len(slowest)); math.Abs(mean-0.95) > 0.002 {
		t.Errorf("got %g", mean)
	}
}

func TestTheFolderIsASweepThatResumes(t *testing.T) {
	sim := &sweeptest.Fake{After: func(_ *plan.Run, result map[string]any) { result["seconds"] = 0.5 }}
	q := Question{Claims: []law.Claim{{Of: "spread_rounds", Law: perHop}}, Budget: time.Hour, Cores: 2}
	s := Setup{
		Simulator: sim, Dir: t.TempDir(), Limits: sweep.Limits{Cores: 2, Memory: 1 << 28}, Protocol: "sbroadcast", Layout: "knots", Control: "fail",
		Warn: func(text string) { t.Error(text) }, Ran: func() {}, Looked: func(*Answer) {},
	}
	first, err := Run(t.Context(), q, s)
	if err != nil {
		t.Fatal(err)
	}
	// The memory allows no more stations.
	if first.Verdict != fit.Consistent || !first.Firm || first.N != [2]float64{1 << 10, 1 << 18} || first.Control.Failures.Rate != 1 {
		t.Errorf("got\n%s", first)
	}
	if len(first.Figures) != 2 || slices.ContainsFunc(first.Figures, func(path string) bool { _, err := os.Stat(path); return err != nil }) {
		t.Errorf("the figures are %q", first.Figures)
	}
	calls := sim.Calls.Load()
	if again, err := Run(t.Context(), q, s); err != nil || again.Runs != first.Runs || sim.Calls.Load() != calls {
		t.Errorf("%d more runs were done, or %v", sim.Calls.Load()-calls, err)
	}
	s.Flags = map[string]string{"alpha": "4"}
	if _, err := Run(t.Context(), q, s); !usage.Is(err) || strings.Count(sweeptest.Read(t, s.Dir, sweep.CSVName), "\n") != first.Runs+1 {
		t.Errorf("other settings gave %v", err)
	}
}
