package fit

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
)

const paperLaw = "D*log(n) + log(n)^2"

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

func mustFit(t *testing.T, data *table.Table, o Options) *Result {
	t.Helper()
	o.Of = "y"
	if o.Resamples == 0 {
		o.Resamples = 100
	}
	r, err := Fit(data, o)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := json.Marshal(r); err != nil {
		t.Fatal(err)
	}
	if r.Rows != r.Used+r.Failed+r.Unusable {
		t.Fatalf("rows went missing: %+v", r)
	}
	return r
}

func TestCoefficients(t *testing.T) {
	f := func(n, d float64) float64 { return 2*dLogN(n, d) + 5*math.Pow(math.Log2(n), 2) }
	exact := standard(1)
	exact.noise = 0
	for j, want := range []float64{6, 15} {
		if got := mustFit(t, exact.draw(f, 1), Options{Law: paperLaw}).Coefficients[j]; math.Abs(got.Value-want) > 1e-6 {
			t.Errorf("without noise: %v, want %v", got, want)
		}
		if got := mustFit(t, standard(20).draw(f, 1), Options{Law: paperLaw}).Coefficients[j]; math.Abs(got.Value/want-1) > 0.05 || got.Low >= got.Value || got.High <= got.Value {
			t.Errorf("with noise: %v, want about %v", got, want)
		}
	}
	// Free least squares would give the constant a negative coefficient.
	r := mustFit(t, exact.draw(func(_, d float64) float64 { return d - 4 }, 1), Options{Law: "D + 1"})
	if r.Coefficients[1].Value != 0 {
		t.Errorf("got %v, want a constant of 0", r.Coefficients)
	}
}

func TestVerdicts(t *testing.T) {
	n, d := standard(1).n, standard(1).d
	for _, c := range []struct {
		name, law string
		design
		f    truth
		want Verdict
	}{
		{"a swept column that the law lacks", "D", standard(3), dLogN, Exceeds},
		{"a constant law", "1", standard(3), func(_, _ float64) float64 { return 1 }, Consistent},
		{"above a sum", paperLaw, standard(5), dLog2N, Exceeds},
		{"below a sum", paperLaw, standard(20), func(n, d float64) float64 { return d + math.Pow(math.Log2(n), 2) }, Consistent},
		{"a bounded ratio that rises a little", "D", standard(20), func(_, d float64) float64 { return d - 1 }, Consistent},
		{"a ratio that levels off", "D", standard(20), func(n, d float64) float64 { return d * min(n, 4096) }, Consistent},
		{"a logarithm in another unit", "D*log(n)^2", standard(20), func(n, d float64) float64 { return dLog2N(n/64, d) }, Consistent},
		{"the smaller term's next order", paperLaw, standard(20), func(n, d float64) float64 { return 5*dLogN(n, d) + math.Pow(math.Log2(n), 3) }, Exceeds},
		{"a mean of two terms", "n + D^2", standard(20), func(n, d float64) float64 { return math.Sqrt(n) * d }, Consistent},
		{"exponential growth", "D^2", standard(1), func(_, d float64) float64 { return math.Exp2(d) }, Exceeds},
		{"a term that is 0 at some points", "log(D) + 1", design{n[:1], doublings(1, 256, 2), 20, 0.1}, func(_, d float64) float64 { return d }, Exceeds},
		{"a column below 1", "1/D", design{n[:1], doublings(0.001, 1, 3), 20, 0.1}, func(_, d float64) float64 { return 1 / d }, Consistent},
		{"growth behind a large constant", "D", standard(20), func(_, d float64) float64 { return 400 + d*d }, Exceeds},
		{"n held fixed", paperLaw, design{n[:1], doublings(8, 512, 2), 20, 0.1}, dLogN, Consistent},
		{"two values", "D*log(n)", design{n[:2], d, 10, 0.1}, dLogN, Inconclusive},
		{"a narrow range", "D*log(n)", design{[]float64{1000, 1500, 2000}, d[:1], 50, 0.1}, dLog2N, Inconclusive},
		{"one point", paperLaw, design{n[:1], d[:1], 10, 0.1}, dLogN, Inconclusive},
		{"one row", paperLaw, design{n[:1], d[:1], 1, 0.1}, dLogN, Inconclusive},
		{"three rows", "D", design{n[:1], d[:3], 1, 0}, dLogN, Inconclusive},
	} {
		if r := mustFit(t, c.draw(c.f, 1), Options{Law: c.law}); r.Verdict != c.want {
			t.Errorf("%s: %s (%s), want %s", c.name, r.Verdict, r.Reason, c.want)
		}
	}
}

// On the paper's law, one large term can hide another's growth, and a negative one can mimic growth.
func TestThePapersLaw(t *testing.T) {
	g, seeds := design{doublings(1<<10, 1<<22, 4), doublings(8, 512, 2), 20, 0.1}, *trials/10
	for _, c := range []struct {
		name string
		f    func(log, d float64) float64
		want Verdict
	}{
		{"1.2·D² + 170·log² n", func(log, d float64) float64 { return 1.2*d*d + 170*log*log }, Exceeds},
		{"(D + 170)·log² n", func(log, d float64) float64 { return (d + 170) * log * log }, Exceeds},
		{"55·D·log n + 170·(log n − 8.5)·log n", func(log, d float64) float64 { return 55*d*log + 170*(log-8.5)*log }, Consistent},
		{"55·D·log n + 170·log² n", func(log, d float64) float64 { return 55*d*log + 170*log*log }, Consistent},
	} {
		counts := map[Verdict]int{}
		for seed := range seeds {
			rows := g.draw(func(n, d float64) float64 { return c.f(math.Log2(n), d) }, *ratesSeed<<32+uint64(seed))
			counts[mustFit(t, rows, Options{Law: paperLaw, VerdictOnly: true}).Verdict]++
		}
		if t.Log(c.name, counts); counts[c.want]*10 < seeds*8 || (counts[c.want]+counts[Inconclusive])*100 < seeds*98 {
			t.Errorf("%s: got %v, want %s", c.name, counts, c.want)
		}
	}
}

func TestEachColumnGetsItsOwnVerdict(t *testing.T) {
	for want, f := range map[[2]Verdict]truth{
		{Consistent, Exceeds}: dLog2N,
		{Exceeds, Consistent}: func(n, d float64) float64 { return dLogN(n, d*d) },
		{Exceeds, Exceeds}:    func(n, d float64) float64 { return n * d * d },
	} {
		if g := mustFit(t, standard(5).draw(f, 1), Options{Law: "D*log(n)"}).Growth; want != [2]Verdict{g[0].Verdict, g[1].Verdict} {
			t.Errorf("along D and n: got %+v, want %v", g, want)
		}
	}
}

func TestTheRangeSaysHowFinelyItCanTell(t *testing.T) {
	noisy, coarse := design{standard(1).n, standard(1).d, 1, 0.25}, 0
	for seed := range uint64(20) {
		if strings.HasSuffix(mustFit(t, noisy.draw(dLogN, seed), Options{Law: "D*log(n)", VerdictOnly: true}).Range, "reached 50% of the value") {
			coarse++
		}
	}
	if coarse < 5 {
		t.Errorf("only %d of 20 noisy tables rule out no less than half", coarse)
	}
	for want, rows := range map[string]*table.Table{
		"D from 8 to 128 and n from 256 to 4194304, where a faster term would show if it reached 10% of the value": standard(50).draw(dLogN, 1),
		"could hide one along n": standard(20).draw(func(n, d float64) float64 { return dLogN(n/64, d) }, 1),
	} {
		if r := mustFit(t, rows, Options{Law: "D*log(n)"}); !strings.HasSuffix(r.Range, want) {
			t.Errorf("%s: got %q, want %q", r.Verdict, r.Range, want)
		}
	}
}

func TestColumnsThatMoveAsOne(t *testing.T) {
	for want, f := range map[Verdict]truth{Consistent: dLogN, Exceeds: dLog2N} {
		var squares *table.Table
		for i, n := range doublings(1<<8, 1<<22, 4) {
			point := design{[]float64{n}, []float64{math.Sqrt(n)}, 5, 0.1}.draw(f, uint64(i))
			if squares != nil {
				point.Rows = append(squares.Rows, point.Rows...)
			}
			squares = point
		}
		if r := mustFit(t, squares, Options{Law: "D*log(n)"}); r.Verdict != want {
			t.Errorf("%s (%s), want %s", r.Verdict, r.Reason, want)
		}
	}
}

func TestSweptColumnsAreFound(t *testing.T) {
	data := design{doublings(1<<8, 1<<14, 4), standard(1).d, 20, 0.1}.draw(dLogN, 1)
	data.Rows = append(data.Rows, design{doublings(1<<16, 1<<22, 4), standard(1).d, 3, 0.1}.draw(dLogN, 2).Rows...)
	data.Columns = append(data.Columns, "seed", "measured")
	for i, row := range data.Rows {
		data.Rows[i].Cells = append(row.Cells, strconv.Itoa(i%20+1), row.Cells[2])
	}
	if r := mustFit(t, data, Options{Law: "D"}); len(r.Growth) != 2 || r.Growth[1].Column != "n" || r.Verdict != Exceeds {
		t.Errorf("got %+v", r.Growth)
	}
	if r := mustFit(t, data, Options{Law: "D", Along: []string{"D"}}); len(r.Growth) != 1 {
		t.Errorf("got %+v", r.Growth)
	}
}

func TestAColumnThatRestatesAnotherIsNotJudged(t *testing.T) {
	data := design{[]float64{256}, doublings(2, 32, 2), 10, 0.1}.draw(dLogN, 1)
	for _, row := range data.Rows {
		bits, _ := strconv.Atoi(row.Cells[1])
		row.Cells[0] = strconv.FormatUint(1<<bits, 10)
	}
	if r := mustFit(t, data, Options{Law: "D"}); len(r.Growth) != 1 || r.Verdict != Consistent {
		t.Errorf("got %+v", r.Growth)
	}
}

func TestFailedRunsAreCountedAndCanBlockAVerdict(t *testing.T) {
	data := standard(5).draw(dLogN, 1)
	data.Rows[0].Cells[3] = "false"
	data.Rows[1].Cells[2] = ""
	data.Rows[2].Cells[2] = "0"
	if r := mustFit(t, data, Options{Law: "D*log(n)"}); r.Verdict != Consistent || r.Failed != 1 || r.Unusable != 2 {
		t.Errorf("got %+v", r)
	}
	for _, row := range data.Rows[len(data.Rows)-8:] {
		row.Cells[3] = "FALSE"
	}
	if r := mustFit(t, data, Options{Law: "D*log(n)"}); r.Verdict != Inconclusive || !strings.Contains(r.Reason, "top of the range") {
		t.Errorf("got %s (%s)", r.Verdict, r.Reason)
	}
	if r := mustFit(t, data.With(data.Rows[:1]), Options{Law: "D"}); r.Verdict != Inconclusive || r.Used != 0 {
		t.Errorf("got %+v", r)
	}
}

func TestRankingFindsTheTruth(t *testing.T) {
	r := mustFit(t, standard(3).draw(dLog2N, 1), Options{Law: "D*log(n)"})
	if best := r.Ranking[0]; best.Law != "D*log(n)^2" || best.Verdict != Consistent || r.Ranking[1].DeltaBIC < 10 {
		t.Errorf("got %+v", r.Ranking)
	}
}

func TestOddTablesGetAVerdictOrAnError(t *testing.T) {
	r := rand.New(rand.NewPCG(*ratesSeed, 9))
	pools := [][]float64{{1, 2, 4, 8, 16}, {0, 1, 10, 100}, {7}, {3, 300}, {1e-9, 1e-3, 0.5}, {1, 1e50, 1e100, 1e150}, {1e-300, 1, 1e300}, {-1, 2, 9, 30, math.NaN()}}
	for range *trials / 2 {
		rows := &table.Table{Name: "odd", Columns: []string{"n", "D", "y"}}
		values := [][]float64{oneOf(r, pools), oneOf(r, pools), oneOf(r, pools)}
		for line := range 1 + r.IntN(40) {
			row := table.Row{Line: line + 2}
			for _, pool := range values {
				row.Cells = append(row.Cells, strconv.FormatFloat(oneOf(r, pool), 'g', -1, 64))
			}
			rows.Rows = append(rows.Rows, row)
		}
		o := Options{Of: "y", Law: oneOf(r, []string{"1", "n", paperLaw, "n + n^2/D", "log(D) + 0"}), Along: oneOf(r, [][]string{nil, {"n", "D"}, {"n", "n", "y"}}), Resamples: 10}
		result, err := Fit(rows, o)
		if err == nil {
			_, err = json.Marshal(result)
		}
		if err != nil && !usage.Is(err) {
			t.Fatalf("%v on %v: %v", o, values, err)
		}
	}
}

func TestMistakes(t *testing.T) {
	for want, o := range map[string]Options{
		`no column "yy"; the nearest is "y"`: {Of: "yy", Law: "D"},
		`no column "m"`:                      {Of: "y", Law: "D", Along: []string{"m"}},
		`synthetic:2: success is "true"`:     {Of: "success", Law: "D"},
		"7 terms":                            {Of: "y", Law: "1+1+1+1+1+1+1"},
		"(D - 8) is missing or not positive": {Of: "y", Law: "D", Rivals: []string{"(D-8)"}},
	} {
		if _, err := Fit(standard(1).draw(dLogN, 1), o); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
