package fit

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

// manyRows returns a file of the paper's law with 10% noise: on a 7 by 7 grid in random order, or
// with a point of its own for nearly every row.
func manyRows(rows int, onGrid bool) []byte {
	r := rand.New(rand.NewPCG(1, 2))
	file := []byte("n,D,y\n")
	for range rows {
		n, d := math.Round(math.Exp2(10+12*r.Float64())), math.Round(math.Exp2(3+6*r.Float64()))
		if onGrid {
			n, d = math.Exp2(float64(10+2*r.IntN(7))), math.Exp2(float64(3+r.IntN(7)))
		}
		y := (55*d + 170*math.Log2(n)) * math.Log2(n) * lognormal(0.1, r.NormFloat64())
		file = fmt.Appendf(file, "%.0f,%.0f,%.0f\n", n, d, y)
	}
	return file
}

// BenchmarkAMillionRows reports the time to fit, over the time to read.
func BenchmarkAMillionRows(b *testing.B) {
	for _, points := range []string{"grid", "scattered"} {
		b.Run("points="+points, func(b *testing.B) {
			file := manyRows(1e6, points == "grid")
			var reading time.Duration
			for b.Loop() {
				start := time.Now()
				rows, err := table.Read(bytes.NewReader(file), points)
				if reading += time.Since(start); err == nil {
					_, err = Fit(rows, Options{Of: "y", Law: paperLaw})
				}
				if err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()/reading.Seconds()-1, "reads")
		})
	}
}

func readRows(t *testing.T, file []byte) *table.Table {
	rows, err := table.Read(bytes.NewReader(file), "many")
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// byRow fits a law with each row as a point of its own, which is the plain way.
func byRow(t *testing.T, rows *table.Table, text string) (*sample, *model) {
	l, _ := parseLaw(text)
	s, err := newSample(rows, "y", l)
	if err != nil {
		t.Fatal(err)
	}
	alone := make([]int32, len(s.y))
	for i := range alone {
		alone[i] = int32(i)
	}
	m, err := newModel(newPoints(s.columns, s.y, grouping{alone, alone}), l, s.columns.evaluate(l, len(alone)), nil)
	if err != nil {
		t.Fatal(err)
	}
	return s, m
}

func TestPointsGiveWhatRowsDo(t *testing.T) {
	for _, onGrid := range []bool{true, false} {
		rows := readRows(t, manyRows(25_000, onGrid))
		r := mustFit(t, rows, Options{Law: paperLaw, Rivals: []string{"D*log(n)"}})
		_, plain := byRow(t, rows, paperLaw)
		got, want := []float64{r.Scatter, r.Coefficients[0].Value, r.Coefficients[1].Value, r.Fitted()[9]}, append(append([]float64{plain.scatter}, plain.coefficients...), plain.fitted[7])
		if onGrid {
			probe, _ := newProbe(plain.points, newSwept("D", plain.columns["D"]), []swept{newSwept("n", plain.columns["n"])}, 0)
			e := probe.measure(plain)
			got, want = append(got, r.Growth[0].Exponent.Low, r.Growth[0].Exponent.High), append(want, e.Low, e.High)
		}
		if !floats.EqualApprox(got, want, 1e-5) || r.Verdict != Consistent || onGrid != (len(r.Notes) == 0) {
			t.Errorf("on a grid %v: got %v, want %v; %s, notes %q", onGrid, got, want, r.Verdict, r.Notes)
		}
	}
}

func TestAFewLargeRunsSurviveThinning(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	file := []byte("n,y\n")
	for i := range 100_000 {
		n := 10 + 90*r.Float64()
		if i%5000 == 0 {
			n = 100 + float64(i)
		}
		file = fmt.Appendf(file, "%g,%g\n", n, (n+n*n/5000)*lognormal(0.1, r.NormFloat64()))
	}
	if got := mustFit(t, readRows(t, file), Options{Law: "n"}); got.Verdict != Exceeds || got.Growth[0].To != 95_100 {
		t.Errorf("got %+v", got)
	}
}

func TestPerturbingAgreesWithRedrawing(t *testing.T) {
	heavy.Only(t)
	rows := readRows(t, manyRows(2000, true))
	// The second law fits badly, and the third has a coefficient at 0.
	for _, text := range []string{paperLaw, "D + n", "D*log(n) + log(n)^2 + D^2/n", "D"} {
		l, _ := parseLaw(text)
		s, _ := newSample(rows, "y", l)
		m, _ := newModel(newPoints(s.columns, s.y, s.groups), l, s.terms, nil)
		random := rand.New(rand.NewPCG(5, 6))
		want, got := m.percentiles(2000, m.redrawn(s.y, random)), m.percentiles(2000, m.perturbed(random))
		for j, w := range want {
			if slack := (w.High - w.Low) / 10; math.Abs(got[j].Low-w.Low) > slack || math.Abs(got[j].High-w.High) > slack {
				t.Errorf("%s: got %v, want %v", text, got[j], w)
			}
		}
	}
}

func TestIntervalsCoverTheCoefficient(t *testing.T) {
	heavy.Only(t)
	l, _ := parseLaw("D*log(n)")
	for name, g := range map[string]design{"40 rows": standard(1), "9 rows": {doublings(1<<10, 1<<14, 4), doublings(8, 32, 2), 1, 0.1}} {
		covered := 0
		for seed := range uint64(*trials) {
			s, _ := newSample(g.draw(dLogN, seed), "y", l)
			m, _ := newModel(newPoints(s.columns, s.y, s.groups), l, s.terms, nil)
			if c := m.bootstrap(s.y, DefaultResamples, seed)[0]; c.Low <= 3 && 3 <= c.High {
				covered++
			}
		}
		if t.Log(name, covered); covered*100 < *trials*85 {
			t.Errorf("%s: %d of %d intervals cover it", name, covered, *trials)
		}
	}
}
