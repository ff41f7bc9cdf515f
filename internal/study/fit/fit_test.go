package fit

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
)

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
	const sum = "D*log(n) + log(n)^2"
	for j, want := range []float64{6, 15} {
		if got := mustFit(t, exact.draw(f, 1), Options{Law: sum}).Coefficients[j]; math.Abs(got.Value-want) > 1e-6 {
			t.Errorf("without noise: %v, want %v", got, want)
		}
		if got := mustFit(t, standard(20).draw(f, 1), Options{Law: sum}).Coefficients[j]; math.Abs(got.Value/want-1) > 0.05 || got.Low >= got.Value || got.High <= got.Value {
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
	const sum = "D*log(n) + log(n)^2"
	for _, c := range []struct {
		name, law string
		design
		f    truth
		want Verdict
	}{
		{"a swept column that the law lacks", "D", standard(3), dLogN, Exceeds},
		{"a constant law", "1", standard(3), func(_, _ float64) float64 { return 1 }, Consistent},
		{"above a sum", sum, standard(5), dLog2N, Exceeds},
		{"below a sum", sum, standard(5), func(n, d float64) float64 { return d + math.Pow(math.Log2(n), 2) }, Consistent},
		{"a bounded ratio that rises a little", "D", standard(20), func(_, d float64) float64 { return d - 1 }, Consistent},
		{"a ratio that levels off", "D", standard(20), func(n, d float64) float64 { return d * min(n, 4096) }, Inconclusive},
		{"growth behind a large constant", "D", standard(20), func(_, d float64) float64 { return 400 + d*d }, Exceeds},
		{"n held fixed", sum, design{n[:1], d, 10, 0.1}, dLogN, Consistent},
		{"two values", "D*log(n)", design{n[:2], d, 10, 0.1}, dLogN, Inconclusive},
		{"a narrow range", "D*log(n)", design{[]float64{1000, 1500, 2000}, d[:1], 50, 0.1}, dLog2N, Inconclusive},
		{"one point", sum, design{n[:1], d[:1], 10, 0.1}, dLogN, Inconclusive},
		{"one row", sum, design{n[:1], d[:1], 1, 0.1}, dLogN, Inconclusive},
		{"three rows", "D", design{n[:1], d[:3], 1, 0}, dLogN, Inconclusive},
	} {
		if r := mustFit(t, c.draw(c.f, 1), Options{Law: c.law}); r.Verdict != c.want {
			t.Errorf("%s: %s (%s), want %s", c.name, r.Verdict, r.Reason, c.want)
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

func TestMistakes(t *testing.T) {
	for want, o := range map[string]Options{
		`no column "yy"; the nearest is "y"`: {Of: "yy", Law: "D"},
		`no column "d"; the nearest is "D"`:  {Of: "y", Law: "d"},
		`no column "N"`:                      {Of: "y", Law: "D", Along: []string{"N"}},
		`synthetic:2: success is "true"`:     {Of: "success", Law: "D"},
		"7 terms":                            {Of: "y", Law: "1+1+1+1+1+1+1"},
		"(D - 8) is missing or not positive": {Of: "y", Law: "D", Rivals: []string{"(D-8)"}},
	} {
		if _, err := Fit(standard(1).draw(dLogN, 1), o); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
