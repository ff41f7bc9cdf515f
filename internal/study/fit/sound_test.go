package fit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
)

func TestMeasuredTables(t *testing.T) {
	for _, c := range []struct {
		file, of, law string
		want          Verdict
		used, failed  int
		reason        string
	}{
		{"rises-with-n", "spread_rounds", "diameter", Exceeds, 1600, 0, "along n"},
		{"rises-with-n", "spread_rounds", "diameter*log(n)", Consistent, 1600, 0, ""},
		{"looser-law", "spread_rounds", "diameter*log(n)", Consistent, 960, 0, ""},
		{"looser-law", "spread_rounds", "diameter*log(n)+log(n)^2", Consistent, 960, 0, ""},
		{"exponential", "y", "n", Exceeds, 48, 0, ""},
		{"constant", "rounds", "1", Inconclusive, 7, 0, "--along"},
		{"fit-capitals", "rounds", "log(n)", Consistent, 11, 1, ""},
		{"fit-rate", "rounds", "log(N)", Consistent, 12, 0, ""},
	} {
		rows, err := table.ReadFile("testdata/" + c.file + ".csv")
		if err != nil {
			t.Fatal(err)
		}
		r, err := Fit(rows, Options{Of: c.of, Law: c.law, VerdictOnly: true})
		if err != nil || r.Verdict != c.want || r.Used != c.used || r.Failed != c.failed || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%v: got %+v, %v", c, r, err)
		}
	}
}

// randomDesign is a grid as people run them, from too small to tell to ample.
func randomDesign(r *rand.Rand) design {
	low := math.Exp2(float64(6 + r.IntN(6)))
	return design{
		doublings(low, low*math.Exp2(float64(4+r.IntN(9))), oneOf(r, []float64{2, 4})), doublings(4, oneOf(r, []float64{16, 64, 512}), 2),
		oneOf(r, []int{1, 3, 10, 30}), oneOf(r, []float64{0, 0.03, 0.1, 0.3}),
	}
}

func verdictOf(t *testing.T, rows *table.Table, law string) Verdict {
	return mustFit(t, rows, Options{Law: law, Along: []string{"n", "D"}, VerdictOnly: true}).Verdict
}

func TestAnExtraLogarithmIsNotConsistent(t *testing.T) {
	counts := map[Verdict]int{}
	for seed := range uint64(*trials / 4) {
		for law, f := range map[string]truth{
			"D": dLogN, "D*log(n)": dLog2N, paperLaw: dLog2N,
			"D*log(n)^2": func(n, d float64) float64 { return dLog2N(n, d) * math.Log2(d) },
		} {
			counts[verdictOf(t, randomDesign(rand.New(rand.NewPCG(*ratesSeed, seed))).draw(f, seed), law)]++
		}
	}
	if t.Log(counts); counts[Consistent]*500 > *trials || counts[Exceeds]*3 < *trials {
		t.Errorf("got %v", counts)
	}
}

func TestALooserLawFaresNoWorse(t *testing.T) {
	r, pairs := rand.New(rand.NewPCG(*ratesSeed, 12)), 0
	var worse []string
	for seed := range uint64(*trials / 10) {
		rows := randomDesign(r).draw(oneOf(r, []truth{dLogN, dLog2N, func(n, d float64) float64 { return dLogN(n/32, d-1) }}), seed)
		tight := verdictOf(t, rows, "D*log(n)")
		for _, loose := range []string{paperLaw, "D*log(n) + 1", "D*log(n) + n + D^2", "D*log(n)^2", "D^2*log(n)", "D*n", "D^2*n^2"} {
			got := verdictOf(t, rows, loose)
			if pairs++; got.severity() > tight.severity() {
				worse = append(worse, fmt.Sprintf("data set %d: %s is %s, but D*log(n) is %s", seed, loose, got, tight))
			}
		}
	}
	// The law guides the estimate of the noise, which can tip a verdict at its very edge.
	if t.Logf("%d of %d", len(worse), pairs); len(worse)*1000 > pairs {
		t.Error(strings.Join(worse, "\n"))
	}
}

func TestARiseThatTurnsFlatDoesNotExceed(t *testing.T) {
	for _, noise := range []float64{0, 0.02, 0.1} {
		for _, knee := range []float64{16, 32, 64, 128, 256} {
			for name, ratio := range map[string]func(d float64) float64{
				"from the start": func(d float64) float64 { return min(d, knee) },
				"as a step":      func(d float64) float64 { return min(max(d, knee/4), knee) },
			} {
				rows := design{[]float64{1 << 15}, doublings(4, 512, 2), 20, noise}.draw(func(_, d float64) float64 { return d * ratio(d) }, 1)
				if r := mustFit(t, rows, Options{Law: "D"}); r.Verdict == Exceeds || name == "from the start" && noise < 0.1 && r.Verdict != Consistent {
					t.Errorf("rising %s up to %g, with noise %g: %s", name, knee, noise, r.Verdict)
				}
			}
		}
	}
}

func TestTheRankingGivesEveryLawItsOffsets(t *testing.T) {
	rows := design{doublings(1<<10, 1<<18, 4), doublings(8, 512, 4), 20, 0.1}.draw(func(n, d float64) float64 {
		return 64*dLogN(n, d-1) + 192*dLogN(n, math.Log2(n)-9)
	}, 1)
	if r := mustFit(t, rows, Options{Law: paperLaw}); r.Ranking[0].Law != paperLaw || !slices.Equal(r.Ranking[0].Lower, []string{"log(n)"}) {
		t.Errorf("got %+v", r.Ranking)
	}
}

func TestAValueOfZeroIsNoFailure(t *testing.T) {
	coloring := func(n, _ float64) float64 { return dLogN(n, max(math.Log2(n)-9, 0)) }
	rows := design{doublings(1<<6, 1<<20, 4), []float64{8}, 3, 0}.draw(coloring, 1)
	if r := mustFit(t, rows, Options{Law: "log(n)^2"}); r.Verdict != Consistent || r.Failed != 0 || r.Zero != 6 {
		t.Errorf("got %+v", r)
	}
}

// This is the schedule of consensus, on a grid that has long networks only where they are small.
func TestALowerOrderTermMayBendInItsOwnWay(t *testing.T) {
	rows := design{doublings(1<<10, 1<<16, 4), doublings(4, 256, 4), 3, 0}.draw(func(n, d float64) float64 {
		log := math.Log2(n)
		return (560*d+6200)*log*log - (900*d+38000)*log
	}, 1)
	rows.Rows = slices.DeleteFunc(rows.Rows, func(row table.Row) bool {
		n, _ := strconv.Atoi(row.Cells[0])
		d, _ := strconv.Atoi(row.Cells[1])
		return n*d > 1<<20 || n > 1<<14 && d > 4
	})
	if r := mustFit(t, rows, Options{Law: "D*log(n)^2"}); r.Verdict != Consistent {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

func TestAStepOfRoundingIsNoGrowth(t *testing.T) {
	coloring := func(n, _ float64) float64 { return dLogN(n, math.Ceil(math.Log2(n))-9) }
	for _, sizes := range [][]float64{{1e4, 3e4, 1e5}, {1e3, 3e3, 1e4, 3e4}, doublings(1e3, 1e6, 3)} {
		if r := mustFit(t, design{sizes, []float64{8}, 10, 0}.draw(coloring, 1), Options{Law: "log(n)^2"}); r.Verdict == Exceeds {
			t.Errorf("on %v: %s", sizes, r.Reason)
		}
	}
}

func TestTheAdvisedSeedsSettleMostVerdicts(t *testing.T) {
	advised, settled := 0, 0
	for seed := range uint64(60) {
		g := design{doublings(1<<10, 1<<18, 4), []float64{16}, 10, 0.2}
		r := mustFit(t, g.draw(dLogN, seed), Options{Law: "log(n)", VerdictOnly: true})
		if (r.Verdict == Inconclusive) != (r.Advice != "") {
			t.Errorf("%s, with the advice %q", r.Verdict, r.Advice)
		}
		var factor int
		if _, err := fmt.Sscanf(r.Advice, "about %d times as many seeds, or n up to about", &factor); err == nil {
			g.seeds, advised = g.seeds*factor, advised+1
			if mustFit(t, g.draw(dLogN, seed+100), Options{Law: "log(n)", VerdictOnly: true}).Verdict == Consistent {
				settled++
			}
		}
	}
	if advised < 10 || settled*3 < advised*2 {
		t.Errorf("the advice settled %d of %d", settled, advised)
	}
}

func TestTooManySweptColumnsAreRefused(t *testing.T) {
	r, rows := rand.New(rand.NewPCG(1, 2)), &table.Table{Name: "wide", Columns: []string{"y"}}
	for i := range 30 {
		rows.Columns = append(rows.Columns, fmt.Sprintf("x%d", i))
	}
	for line := range 300 {
		row := table.Row{Line: line + 2}
		for range rows.Columns {
			row.Cells = append(row.Cells, strconv.Itoa(1<<r.IntN(3)))
		}
		rows.Rows = append(rows.Rows, row)
	}
	if _, err := Fit(rows, Options{Of: "y", Law: "x0"}); !usage.Is(err) || !strings.Contains(err.Error(), "--along") {
		t.Errorf("got %v", err)
	}
	mustFit(t, rows, Options{Law: "x0", Along: []string{"x0", "x1"}})
}
