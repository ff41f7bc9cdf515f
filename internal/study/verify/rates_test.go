package verify

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

var (
	trials    = flag.Int("trials", 60, "how many protocols the test of error rates draws")
	ratesSeed = flag.Uint64("rates-seed", 1, "their seed")
)

// madeUp is a lab whose rounds and costs follow formulas, on a clock of its own with two cores.
type madeUp struct {
	rounds  func(r *rand.Rand, n, d float64) float64 // NaN for a failure
	seconds func(n, d float64) float64
	random  *rand.Rand

	rows  table.Table
	cells []cell
	done  design
	clock float64
}

func (*madeUp) allows(cell) error                      { return nil }
func (m *madeUp) cellsOf(*table.Table) ([]cell, error) { return m.cells, nil }
func (m *madeUp) elapsed() time.Duration               { return time.Duration(m.clock * float64(time.Second)) }

func (m *madeUp) run(_ context.Context, d design, within time.Duration) (*table.Table, error) {
	end := m.clock + within.Seconds()
	m.clock += 0.3
	for _, c := range slices.SortedFunc(maps.Keys(d), compareCells) {
		for ; m.done[c] < d[c]; m.done[c]++ {
			n, hops := float64(c.n), float64(c.hops)
			seconds := m.seconds(n, hops) * (0.8 + 0.4*m.random.Float64())
			if m.clock += (seconds + overhead) / 2; m.clock > end {
				m.clock = end
				return m.rows.With(m.rows.Rows), nil
			}
			rounds, status := math.Ceil(m.rounds(m.random, n, hops)), "ok"
			if math.IsNaN(rounds) {
				status = "failed"
			}
			row := table.Row{Line: len(m.cells) + 2, Cells: []string{status}}
			for _, x := range []float64{n, hops, float64(m.done[c] + 1), seconds, rounds} {
				row.Cells = append(row.Cells, strconv.FormatFloat(x, 'g', -1, 64))
			}
			m.rows.Rows, m.cells = append(m.rows.Rows, row), append(m.cells, c)
		}
	}
	return m.rows.With(m.rows.Rows), nil
}

func (m *madeUp) settle(t *testing.T, bound string, seed uint64) *Answer {
	m.random, m.done = rand.New(rand.NewPCG(seed, 1)), design{}
	m.rows.Columns = []string{"status", "n", "diameter", "repetition", "seconds", "rounds"}
	q := Question{Claims: []law.Claim{{Of: "rounds", Law: bound}}, Budget: 3 * time.Minute, Cores: 2}
	a, err := settle(t.Context(), q, m, &table.Table{}, func(*survey) error { return nil }, func(*Answer) {})
	if err != nil || m.elapsed() > q.Budget {
		t.Fatalf("%v after %v", err, m.elapsed())
	}
	return a
}

// costs are like those of SBroadcast, of NoSBroadcast and of a light protocol on knots.
var costs = map[string]func(n, d float64) float64{
	"by size":            func(n, d float64) float64 { return 4e-6*n + 2e-4*d*math.Pow(n/1024, 0.5) },
	"by size and length": func(n, d float64) float64 { return (1e-6*n + 2e-3) * d },
	"light":              func(n, _ float64) float64 { return 6e-7 * n },
}

// testbed is what protocols are drawn from. A noise is a factor of mean 1.
type testbed struct {
	laws   []string
	noises map[string]func(r *rand.Rand, d float64) float64
}

func lognormal(r *rand.Rand, size float64) float64 {
	return math.Exp(size*r.NormFloat64() - size*size/2)
}

// The procedure was developed on the first, and the second had no part in that. Keep it so.
var testbeds = map[string]testbed{
	"tuning": {
		[]string{"diameter*log(n) + log(n)^2", "diameter*log(n)", "diameter*log(n)^2", "diameter"},
		map[string]func(*rand.Rand, float64) float64{
			"none":                func(*rand.Rand, float64) float64 { return 1 },
			"lognormal, 10%":      func(r *rand.Rand, _ float64) float64 { return lognormal(r, 0.1) },
			"a wait for each hop": func(r *rand.Rand, d float64) float64 { return lognormal(r, 1/math.Sqrt(d)) },
		},
	},
	"held-out": {
		[]string{"diameter*log(n)^2 + log(n)^3", "diameter + log(n)^2", "diameter*log(n)^3", "log(n)^2", "diameter^2*log(n)", "diameter*log(diameter)*log(n) + log(n)"},
		map[string]func(*rand.Rand, float64) float64{
			"normal, 2%":              func(r *rand.Rand, _ float64) float64 { return 1 + 0.02*r.NormFloat64() },
			"a floor, and a 30% tail": func(r *rand.Rand, _ float64) float64 { return 0.7 + 0.3*r.ExpFloat64() },
			"a last phase":            func(r *rand.Rand, d float64) float64 { return 1 + (2*r.Float64()-1)/d },
			"two speeds":              func(r *rand.Rand, _ float64) float64 { return (0.8 + 0.4*float64(r.IntN(2))) * lognormal(r, 0.03) },
		},
	},
}

// truths are the kinds of mean. The first half is within the law, and the second a logarithm above it.
var truths = []string{
	"The law", "The law with an offset", "The law plus a lower order", "The law in another unit of n", "The law plus the law over D, with an offset",
	"Times log n", "Times log n, with an offset", "Times log n, plus the law", "Times log D", "Times log n, plus the law over D",
}

func oneOf[T any](r *rand.Rand, all []T) T { return all[r.IntN(len(all))] }

func drawMean(r *rand.Rand, l law.Law, kind int) func(n, d float64) float64 {
	// Each term is 1,000 to 10,000 rounds in the middle of the grid.
	at := func(t law.Term, n, d float64) float64 {
		return t.Eval(func(column string) float64 { return map[bool]float64{true: n, false: d}[column == "n"] })
	}
	var factors []float64
	for _, t := range l {
		factors = append(factors, math.Pow(10, 3+r.Float64())/at(t, 1<<14, 32))
	}
	x := r.Float64()
	return func(n, d float64) (mean float64) {
		u, unit := math.Log2(n), 1.0
		if kind == 3 {
			unit = math.Exp2(2 + 6*x)
		}
		for j, t := range l {
			mean += factors[j] * at(t, n/unit, d)
		}
		return mean * []float64{1, (1 - 9*x/u) * (1 - 1/d), 1 + 20*x/u, 1, 1 + 20*(1-9*x/u)/d, u, (u - 9*x) * (1 - 1/d), u + 14*x, math.Log2(d), u + 280*x/d}[kind]
	}
}

// TestErrorRates gives the figures in docs/verify.md when run with -v -trials 1000 -rates-seed 2.
func TestErrorRates(t *testing.T) {
	heavy.Only(t)
	for name, bed := range testbeds {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			counts := map[string]map[string]float64{}
			for trial := range *trials {
				r, kind := rand.New(rand.NewPCG(*ratesSeed, uint64(trial))), trial%len(truths)
				bound, noise, cost := oneOf(r, bed.laws), oneOf(r, slices.Sorted(maps.Keys(bed.noises))), oneOf(r, slices.Sorted(maps.Keys(costs)))
				l, _ := law.Parse(bound)
				mean := drawMean(r, l, kind)
				lab := &madeUp{seconds: costs[cost], rounds: func(r *rand.Rand, n, d float64) float64 { return mean(n, d) * bed.noises[noise](r, d) }}
				side, right := "within", fit.Consistent
				if 2*kind >= len(truths) {
					side, right = "above", fit.Exceeds
				}
				outcome := map[fit.Verdict]string{right: "right", fit.Inconclusive: "inconclusive"}[lab.settle(t, bound, r.Uint64()).Verdict]
				for _, key := range []string{"", ", " + truths[kind], ", law " + bound, ", noise " + noise, ", cost " + cost} {
					if counts[side+key] == nil {
						counts[side+key] = map[string]float64{}
					}
					counts[side+key][outcome]++
					counts[side+key]["all"]++
					counts[side+key]["seconds"] += lab.clock
				}
			}
			text := fmt.Sprintf("\n%-60s %9s %6s %12s %6s %7s", "", "protocols", "right", "inconclusive", "wrong", "seconds")
			for _, key := range slices.Sorted(maps.Keys(counts)) {
				c := counts[key]
				percent := func(outcome string) float64 { return 100 * c[outcome] / c["all"] }
				text += fmt.Sprintf("\n%-60s %9.0f %6.1f %12.1f %6.1f %7.0f", key, c["all"], percent("right"), percent("inconclusive"), percent(""), percent("seconds")/100)
				// Two standard errors allow for a short run.
				over := func(outcome string, most float64) bool {
					return percent(outcome) > most+2*math.Sqrt(most*(100-most)/c["all"])
				}
				if (key == "within" || key == "above") && (over("", 5) || over("inconclusive", 15)) {
					t.Errorf("%s: %v", key, c)
				}
			}
			t.Log(text)
		})
	}
}
