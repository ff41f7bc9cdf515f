package fit

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

var (
	trials    = flag.Int("trials", 200, "how many data sets the tests of error rates draw")
	ratesSeed = flag.Uint64("rates-seed", 1, "their seed")
)

// truths names the kinds of mean that are simulated. Those from firstFaster on outgrow the law.
var truths = []string{
	"The law", "A lower-order term alone", "The law plus a lower-order term", "The law minus a lower-order term", "The law in another unit of n", "A ratio that levels off",
	"Faster by a logarithm", "Faster by a power or more", "Faster, plus a lower-order term", "Faster, minus a lower-order term",
}

const firstFaster = 6

func oneOf[T any](r *rand.Rand, all []T) T { return all[r.IntN(len(all))] }

// drawMean returns a truth's value at each setting, or nil if the grid cannot show that truth.
func drawMean(r *rand.Rand, f family, settings []setting, kind int) []float64 {
	between := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	eval := func(text string, unit float64) (terms [][]float64) {
		l, _ := law.Parse(text)
		for _, term := range l {
			var values []float64
			for _, s := range settings {
				values = append(values, term.Eval(func(c string) float64 { return map[string]float64{"n": s.n / unit, "D": s.d, "k": s.k}[c] }))
			}
			terms = append(terms, values)
		}
		return terms
	}
	// add adds as much of a term as makes it, at most, so many times the mean.
	add := func(mean, term []float64, times float64) []float64 {
		floats.AddScaled(mean, times/slices.Max(floats.DivTo(make([]float64, len(mean)), term, mean)), term)
		return mean
	}
	unit := 1.0
	if kind == 4 {
		unit = math.Pow(slices.Min(eval("n", 1)[0]), between(0.3, 0.85))
	}
	mean := make([]float64, len(settings))
	for _, term := range eval(f.law, unit) {
		floats.AddScaled(mean, math.Pow(10, between(-1, 1))/stat.GeometricMean(term, nil), term)
	}
	lower := eval(oneOf(r, f.lower), 1)[0]
	if kind >= firstFaster {
		choices := map[int][]string{6: f.byLog, 7: f.byMore}[kind]
		if choices == nil {
			choices = slices.Concat(f.byLog, f.byMore)
		}
		faster := eval(oneOf(r, choices), 1)[0]
		if !showsAsFaster(settings, faster, eval(f.law, 1)) {
			return nil
		}
		if kind == 8 {
			mean = add(mean, lower, math.Pow(10, between(-0.5, 1)))
		}
		// From half of the value to nearly all, where its share is largest.
		mean = add(mean, faster, math.Pow(30, r.Float64()))
	}
	switch kind {
	case 1:
		return lower
	case 2:
		return add(mean, lower, math.Pow(10, between(-0.5, 1)))
	case 3, 9:
		return add(mean, lower, -between(0.3, 0.9))
	case 5:
		x := eval(oneOf(r, []string{"n", "D"}), 1)[0]
		knee := slices.Min(x) * math.Pow(slices.Max(x)/slices.Min(x), between(0, 0.3))
		for i := range mean {
			mean[i] *= x[i] / (x[i] + knee)
		}
	}
	return mean
}

// showsAsFaster reports whether a term outgrows all of a law's terms along some line of the grid.
// At a fixed D, for instance, D·log² n does not outgrow log² n.
func showsAsFaster(settings []setting, faster []float64, terms [][]float64) bool {
	for _, lean := range [][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}, {3, 1, 1}, {1, 3, 1}} {
		// From the smallest corner to the point that lies furthest in this direction.
		far := func(s setting) float64 {
			return (lean[0]-0.01)*math.Log(s.n) + (lean[1]-0.01)*math.Log(s.d) + (lean[2]-0.01)*math.Log(s.k)
		}
		from, to := 0, 0
		for i, s := range settings {
			if s.n*s.d*s.k < settings[from].n*settings[from].d*settings[from].k {
				from = i
			}
			if far(s) > far(settings[to]) {
				to = i
			}
		}
		if !slices.ContainsFunc(terms, func(t []float64) bool { return faster[to]/faster[from] < 1.15*t[to]/t[from] }) {
			return true
		}
	}
	return false
}

func drawRows(r *rand.Rand, settings []setting, mean []float64, n jitter) *table.Table {
	t := &table.Table{Name: "synthetic", Columns: []string{"n", "D", "k", "y"}}
	text := func(x float64) string { return strconv.FormatFloat(x, 'g', 9, 64) }
	low, high := math.Log(slices.Min(mean)), math.Log(slices.Max(mean))+1e-9
	for i, s := range settings {
		shared, at := r.NormFloat64(), []string{text(s.n), text(s.d), text(s.k)}
		for range s.rows {
			y := mean[i] * n(r, (math.Log(mean[i])-low)/(high-low), shared)
			t.Rows = append(t.Rows, table.Row{Line: len(t.Rows) + 2, Cells: append(slices.Clip(at), text(y))})
		}
	}
	return t
}

// outcomes counts verdicts, first for the truths within the law and then for those that outgrow it.
type outcomes [2]struct{ right, inconclusive, wrong float64 }

func (o *outcomes) percent(side int) (right, wrong, count float64) {
	count = o[side].right + o[side].inconclusive + o[side].wrong
	return 100 * o[side].right / count, 100 * o[side].wrong / count, count
}

func (b testbed) simulate(t *testing.T, trials int, seed uint64) map[string]*outcomes {
	counts := map[string]*outcomes{}
	for trial := range trials {
		r := rand.New(rand.NewPCG(seed, uint64(trial)))
		kind := trial % len(truths)
		var f family
		var gridName string
		var settings []setting
		var mean []float64
		for mean == nil {
			f, gridName = oneOf(r, b.families), oneOf(r, slices.Sorted(maps.Keys(b.grids)))
			settings = b.grids[gridName](r)
			mean = drawMean(r, f, settings, kind)
		}
		noiseName := oneOf(r, slices.Sorted(maps.Keys(b.noises)))
		var along []string
		for i, name := range []string{"n", "D", "k"} {
			value := func(s setting) float64 { return []float64{s.n, s.d, s.k}[i] }
			if slices.ContainsFunc(settings, func(s setting) bool { return value(s) != value(settings[0]) }) {
				along = append(along, name)
			}
		}
		result := mustFit(t, drawRows(r, settings, mean, b.noises[noiseName]), Options{Law: f.law, Along: along, VerdictOnly: true})
		side := min(kind/firstFaster, 1)
		for _, key := range []string{"All", "Grid: " + gridName, "Law: " + f.law, "Noise: " + noiseName, "Truth: " + truths[kind]} {
			if counts[key] == nil {
				counts[key] = new(outcomes)
			}
			switch c := &counts[key][side]; result.Verdict {
			case Inconclusive:
				c.inconclusive++
			case []Verdict{Consistent, Exceeds}[side]:
				c.right++
			default:
				c.wrong++
			}
		}
	}
	return counts
}

// TestErrorRates gives the figures in docs/fits.md when run with -v -trials 10000 -rates-seed 5.
func TestErrorRates(t *testing.T) {
	heavy.Only(t)
	for name, bed := range map[string]testbed{"tuning": tuning, "held-out": heldOut} {
		t.Run(name, func(t *testing.T) {
			counts := bed.simulate(t, *trials/2, *ratesSeed)
			text := fmt.Sprintf("\n%-45s %29s %29s", "", "within: sets, right, wrong", "faster: sets, right, wrong")
			for _, key := range slices.Sorted(maps.Keys(counts)) {
				text += fmt.Sprintf("\n%-45s", key)
				for side := range 2 {
					right, wrong, count := counts[key].percent(side)
					text += strings.ReplaceAll(fmt.Sprintf(" %13.0f %6.1f%% %6.1f%%", count, right, wrong), "NaN%", "   -")
					// Two standard errors allow for a short run.
					if key == "All" && (wrong > 5+2*math.Sqrt(5*95/count) || right < 30) {
						t.Errorf("%.1f%% of the verdicts are right, and %.1f%% wrong", right, wrong)
					}
				}
			}
			t.Log(text)
		})
	}
}
