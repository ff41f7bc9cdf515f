package fit

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/sinrsim/sinrsim/internal/files/table"
)

var trials = flag.Int("trials", 30, "synthetic data sets for each line of TestErrorRates")

type truth func(n, d float64) float64

func dLogN(n, d float64) float64  { return d * math.Log2(n) }
func dLog2N(n, d float64) float64 { return dLogN(n, d) * math.Log2(n) }

// design is a grid of n and D with lognormal noise of mean 1.
type design struct {
	n, d  []float64
	seeds int
	noise float64
}

func doublings(from, to, step float64) (values []float64) {
	for x := from; x <= to; x *= step {
		values = append(values, x)
	}
	return values
}

func standard(seeds int) design {
	return design{doublings(1<<8, 1<<22, 4), doublings(8, 128, 2), seeds, 0.1}
}

func (g design) draw(f truth, seed uint64) *table.Table {
	random := rand.New(rand.NewPCG(seed, 7))
	t := &table.Table{Name: "synthetic", Columns: []string{"n", "D", "y", "success"}}
	text := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	for _, n := range g.n {
		for _, d := range g.d {
			for range g.seeds {
				y := 3 * f(n, d) * math.Exp(g.noise*random.NormFloat64()-g.noise*g.noise/2)
				t.Rows = append(t.Rows, table.Row{Line: len(t.Rows) + 2, Cells: []string{text(n), text(d), text(y), "true"}})
			}
		}
	}
	return t
}

// TestErrorRates prints the table in docs/fits.md when run with -v -trials 1000.
func TestErrorRates(t *testing.T) {
	truths := []struct {
		name  string
		f     truth
		right Verdict
	}{
		{"D·log n", dLogN, Consistent},
		{"D", func(_, d float64) float64 { return d }, Consistent},
		{"D·log² n", dLog2N, Exceeds},
		{"D^1.4·log n", func(n, d float64) float64 { return dLogN(n, math.Pow(d, 1.4)) }, Exceeds},
	}
	designs := []struct {
		name string
		design
		decides bool
	}{
		{"full, 10%, 1", standard(1), true},
		{"full, 10%, 5", standard(5), true},
		{"full, 50%, 1", design{standard(1).n, standard(1).d, 1, 0.5}, false},
		{"narrow, 10%, 1", design{doublings(1<<10, 1<<14, 4), doublings(8, 32, 2), 1, 0.1}, false},
	}
	fmt.Println("| Grid, noise, rows a point | Truth | consistent | inconclusive | exceeds | Interval covers |")
	for _, g := range designs {
		for i, truth := range truths {
			counts, covered, resamples := map[Verdict]int{}, 0, 1
			if i == 0 {
				resamples = DefaultResamples
			}
			for trial := range *trials {
				seed := uint64(i**trials + trial)
				r := mustFit(t, g.draw(truth.f, seed), Options{Law: "D*log(n)", Rivals: []string{"D*log(n)"}, Resamples: resamples, Seed: seed})
				counts[r.Verdict]++
				if c := r.Coefficients[0]; c.Low <= 3 && 3 <= c.High {
					covered++
				}
			}
			coverage := ""
			if i == 0 {
				coverage = strconv.Itoa(covered)
				if covered*10 < *trials*8 {
					t.Errorf("%s: the interval covers the coefficient %d times in %d", g.name, covered, *trials)
				}
			}
			fmt.Printf("| %s | %s | %d | %d | %d | %s |\n", g.name, truth.name, counts[Consistent], counts[Inconclusive], counts[Exceeds], coverage)
			wrong := *trials - counts[truth.right] - counts[Inconclusive]
			if wrong*10 > *trials || g.decides && counts[truth.right]*100 < *trials*95 {
				t.Errorf("%s, %s: verdicts %v", g.name, truth.name, counts)
			}
		}
	}
}
