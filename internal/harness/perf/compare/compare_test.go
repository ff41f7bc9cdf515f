package compare

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
)

var defaults = Rule{Threshold: 10, Alpha: 0.01}

// The files in testdata were recorded by sinrbench on a busy machine, and keep only the times. The
// "unchanged" pair has the same code on both sides. In the head of "planted", every fifth round was
// resolved twice.
func recorded(t *testing.T, name string) *results.Set {
	t.Helper()
	set, err := results.ReadFile("testdata/" + name + ".txt")
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestRecordedSamples(t *testing.T) {
	for _, c := range []struct {
		base, head string
		want       Verdict
	}{
		{"unchanged-base", "unchanged-head", Noisy},
		{"planted-base", "planted-base", Same},
		{"planted-base", "planted-head", Rose},
		{"planted-head", "planted-base", Fell},
	} {
		report, err := Sets(recorded(t, c.base), recorded(t, c.head), defaults)
		if err != nil {
			t.Fatal(err)
		}
		if report.Count(c.want) != 2 {
			t.Errorf("%s against %s: got %+v, want %q twice", c.head, c.base, report.Times, c.want)
		}
	}
}

func TestHalvesOfOneRecordingRarelyAlarm(t *testing.T) {
	times := results.Align([]*results.Set{recorded(t, "planted-base")}, nil)[0].Samples[0]
	random, alarms := rand.New(rand.NewPCG(1, 1)), 0
	const trials = 400
	for range trials {
		random.Shuffle(len(times), func(a, b int) { times[a], times[b] = times[b], times[a] })
		if (Rule{Alpha: 0.05}).Judge(times[:10], times[10:20]).Verdict == Rose {
			alarms++
		}
	}
	// Without a threshold, about half of alpha are false alarms: 10 here, give or take 3.
	if alarms < 1 || alarms > 20 {
		t.Errorf("%d alarms in %d trials", alarms, trials)
	}
}

func TestKnownValues(t *testing.T) {
	base, head := []float64{103, 100, 101, 102, 104, 105}, []float64{120, 121, 122, 124, 125, 900}
	c := defaults.Judge(base, head)
	// Two of the 924 orderings of 6+6 samples keep them apart.
	if math.Abs(c.P-2.0/924) > 1e-12 || math.Abs(c.Percent-20) > 1e-9 || c.Base.Lo != 100 || c.Base.Hi != 105 || c.Verdict != Rose {
		t.Errorf("got %+v", c)
	}
	if slices.IsSorted(base) {
		t.Error("the caller's samples were reordered")
	}
	if v := (Rule{Threshold: 30, Alpha: 0.01}).Judge(base, append(head[:5:5], 126)).Verdict; v != Small {
		t.Errorf("below the threshold: %q", v)
	}
	if v := defaults.Judge(base[:4], head[:4]).Verdict; v != TooFew {
		t.Errorf("with 4+4 samples: %q", v)
	}
}

func TestNoiseExcusesNoSlowdown(t *testing.T) {
	base := []float64{100, 101, 102, 103, 104, 105, 106, 107, 108, 400}
	tripled := []float64{99, 300, 301, 302, 303, 304, 305, 306, 307, 308}
	if c := defaults.Judge(base, tripled); c.Verdict != Rose || c.P <= defaults.Alpha {
		t.Errorf("with an outlier on each side: %+v", c)
	}
	if c := defaults.Judge(tripled, base); c.Verdict != Fell {
		t.Errorf("the other way round: %+v", c)
	}
	if c := defaults.Judge(base[:9], []float64{109, 110, 111, 112, 113, 150, 160, 170, 180}); c.Verdict != Noisy || c.P > defaults.Alpha {
		t.Errorf("significant, with the median within the threshold and the interval far past it: %+v", c)
	}
}

// TestRatesUnderHeavyNoise samples as sinrbench compare does: 10 at a time, up to 40.
func TestRatesUnderHeavyNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	draw := func(factor float64) float64 {
		if random.IntN(10) == 0 {
			factor *= 4
		}
		return factor * math.Exp(0.1*random.NormFloat64())
	}
	const trials = 100
	for _, factor := range []float64{1, 1.25, 3} {
		counts := map[Verdict]int{}
		for range trials {
			var base, head []float64
			verdict := Noisy
			for verdict == Noisy && len(base) < 40 {
				for range 10 {
					base, head = append(base, draw(1)), append(head, draw(factor))
				}
				verdict = defaults.Judge(base, head).Verdict
			}
			counts[verdict]++
		}
		passed := trials - counts[Rose] - counts[Noisy]
		if t.Log(factor, counts); factor == 1 && (counts[Rose] > 3 || passed < 80) || factor > 1 && (passed > 0 || counts[Rose] < 90) {
			t.Errorf("at %g times the time: %v", factor, counts)
		}
	}
}

func TestOtherMetricsAreShownButDoNotFail(t *testing.T) {
	var sides [2]*results.Set
	for i, line := range []string{"BenchmarkA 1 5 ns/op 0 allocs/op 0.25 %tile 7 B/op\n", "BenchmarkA 1 5 ns/op 2 allocs/op 0.5 %tile 7 B/op\n"} {
		sides[i], _ = results.Read("side", strings.Repeat(line, 6))
	}
	report, err := Sets(sides[0], sides[1], defaults)
	if err != nil {
		t.Fatal(err)
	}
	var table strings.Builder
	report.Write(&table)
	text := strings.Join(strings.Fields(table.String()), " ")
	if report.Count(Rose) != 0 || !strings.Contains(text, "from 0 0.002 6+6 allocs/op A 0.25 ± 0% 0.5 ± 0% +100.0% 0.002 6+6 %tile Medians") {
		t.Error(table.String())
	}
}
