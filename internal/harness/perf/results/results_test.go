package results

import (
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

func TestRead(t *testing.T) {
	set, err := Read("f", "# a comment\ncpu: One  \nBenchmarkB/x=1-2 5 2e9 ns/op 3 %tile\nBenchmarkA 1 1 ns/op\nPASS\nBenchmarkB/x=1-2 5 4e9 ns/op\n")
	if err != nil {
		t.Fatal(err)
	}
	if set.Machine.CPU != "One" || !slices.Equal(set.Names, []string{"B/x=1-2", "A"}) ||
		!slices.Equal(set.Samples[Key{"B/x=1-2", Time}], []float64{2, 4}) || !slices.Equal(set.Samples[Key{"B/x=1-2", "%tile"}], []float64{3}) {
		t.Errorf("got %+v", set)
	}
}

func TestReadRefuses(t *testing.T) {
	const good = "BenchmarkA 1 1 ns/op\n"
	for rest, want := range map[string]string{
		"cpu: Other\n" + good:                  "f:3: results from different CPUs",
		"goarch: arm64\n" + good:               "different systems",
		"settings: SINRSIM_BENCH_N=4\n" + good: "different settings",
		"pkg: other\n" + good:                  "have a benchmark A",
		"--- FAIL: BenchmarkB\n":               "f:2: the run failed",
		"BenchmarkA 1 fast ns/op\n":            "f:2:",
		"BenchmarkA 1 NaN ns/op\n":             "f:2: A has NaN",
	} {
		if _, err := Read("f", good+rest); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", rest, err, want)
		}
	}
}
