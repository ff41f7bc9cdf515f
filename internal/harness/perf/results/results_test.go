package results

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// aligned reads some outputs, and writes each metric with its samples on a line.
func aligned(t *testing.T, ignored []string, outputs ...string) string {
	t.Helper()
	var sets []*Set
	for _, output := range outputs {
		set, err := Read("f", output)
		if err != nil {
			t.Fatalf("%q: %v", output, err)
		}
		sets = append(sets, set)
	}
	return listed(Align(sets, ignored))
}

func listed(metrics []*Metric) string {
	var lines []string
	for _, m := range metrics {
		lines = append(lines, strings.TrimSpace(fmt.Sprintln(m.Title(), m.Unit, m.Samples, strings.Join(m.Unlike, " "))))
	}
	return strings.Join(lines, "\n")
}

func TestRead(t *testing.T) {
	got := aligned(t, nil, "# a comment\ncpu: One  \nBenchmarkB/x=1-2 5 2e9 ns/op 3 %tile\nBenchmarkA 1 1e9 ns/op\nPASS\ncpu: One\nBenchmarkB/x=1-2 5 4e9 ns/op\n")
	if got != "B/x=1-2 sec/op [[2 4]]\nB/x=1-2 %tile [[3]]\nA sec/op [[1]]" {
		t.Error(got)
	}
}

func TestLogsAreNeitherResultsNorFailures(t *testing.T) {
	for _, log := range []string{
		"Benchmarking the step with a warm cache...\n", "Benchmarks 3 of 7 done\n", "Benchmark 1: warming up\n", "Benchmark results follow\n",
		"BenchmarkA\n", "BenchmarkA is warming up\n", "BenchmarkA: 3 workers\n", "FAILOVER to the second store\n", "FAILED attempts: 0\n",
		"Unit tests are done\n", "panics: 0\n", "signal: weak\n", "exit status 0\n", "killed 3 idle workers\n",
		"--- BENCH: BenchmarkA\n    a_test.go:7: took 5 ns/op\n", strings.Repeat("x", 1<<17) + "\n",
	} {
		if got := aligned(t, nil, log+"BenchmarkA 1 1e9 ns/op\n"+log+"BenchmarkA 1 2e9 ns/op\n"); got != "A sec/op [[1 2]]" {
			t.Errorf("with %.50q: %s", log, got)
		}
	}
	// A benchmark that prints does so between its name and its numbers.
	if got := aligned(t, nil, "BenchmarkA-2   \twarm\nhot\n    1000\t 3000000000 ns/op\t 7 B/op\n"); got != "A-2 sec/op [[3]]\nA-2 B/op [[7]]" {
		t.Error(got)
	}
}

func TestReadRefuses(t *testing.T) {
	const good = "BenchmarkA 1 1 ns/op\n"
	refusals := map[string]string{
		"cpu: Other\n" + good:                  "f:3: results from different CPUs",
		"goarch: arm64\n" + good:               "different systems",
		"settings: SINRSIM_BENCH_N=4\n" + good: "different settings",
		"BenchmarkA 1 fast ns/op\n":            "f:2:",
		"BenchmarkA 1 10":                      "f:2: missing units",
		"BenchmarkA 1 NaN ns/op\n":             "f:2: A has NaN",
		"BenchmarkA 1 0 ns/op\n":               "f:2: A has 0",
		"BenchmarkA 1,000 5 ns/op\n":           "f:2: this result is mixed",
		"12:00:01 " + good:                     "f:2: this result is mixed",
		"   1000  5 ns/op\n":                   "has lost its name",
		"BenchmarkB-2  \t":                     "the run failed: BenchmarkB-2 has no result",
		"BenchmarkB\t\nBenchmarkC\t\n":         "f:3: the run failed: BenchmarkB has no result",
	}
	for _, line := range []string{
		"FAIL", "FAIL\texample/bench [build failed]", "--- FAIL: BenchmarkB", "    --- FAIL: BenchmarkB/x", "BenchmarkB-2 \t--- FAIL: BenchmarkB",
		"panic: empty list", "BenchmarkB-2 \tpanic: empty list", "fatal error: out of memory", "SIGILL: illegal instruction", "exit status 2",
		"exit status 0xc0000005", "goroutine 7 [running]:", "signal: killed", "signal: interrupt", "signal: segmentation fault (core dumped)", "Killed",
		"*** Test killed with quit: ran too long (11m0s).", "WARNING: DATA RACE",
	} {
		refusals[line+"\r\n"+good] = "f:2: the run failed"
	}
	for rest, want := range refusals {
		if _, err := Read("f", good+rest); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", rest, err, want)
		}
	}
}

func TestConfigurationsStayApart(t *testing.T) {
	// A digit stands for a result of so many seconds.
	output := func(lines string) string {
		var text string
		for line := range strings.SplitSeq(lines, ",") {
			if len(line) == 1 {
				line = "BenchmarkA 1 " + line + "e9 ns/op"
			}
			text += line + "\n"
		}
		return text
	}
	for _, c := range []struct{ base, head, ignored, want string }{
		{"mode: a,1,mode: b,2", "mode: b,3,mode: a,4", "", "A [mode=a] sec/op [[1] [4]]\nA [mode=b] sec/op [[2] [3]]"},
		{"mode: a,1,mode: b,2", "mode: b,3", "", "A [mode=a] sec/op [[1] []]\nA [mode=b] sec/op [[2] [3]]"},
		{"1", "2,mode: b,3,4", "", "A [mode=(unset)] sec/op [[1] [2]]\nA [mode=b] sec/op [[] [3 4]]"},
		{"pkg: a,1,pkg: b,2", "pkg: a,3,pkg: b,4", "", "A [pkg=a] sec/op [[1] [3]]\nA [pkg=b] sec/op [[2] [4]]"},
		{"mode: a,1,mode: b,2", "mode: b,3,mode: a,4", "mode", "A sec/op [[1 2] [3 4]]"},
		{"date: 1,1,date: 2,2", "date: 3,3,date: 4,4", "", "A sec/op [[1 2] [3 4]]"},
		{"commit: a,1,2", "commit: b,3,4", "", "A sec/op [[1 2] [3 4]] commit"},
	} {
		if got := aligned(t, []string{c.ignored}, output(c.base), output(c.head)); got != c.want {
			t.Errorf("%s against %s: got %q, want %q", c.head, c.base, got, c.want)
		}
	}
}

func TestAProcessKeepsItsConfigurationToItself(t *testing.T) {
	const (
		plain = "goos: linux\nBenchmarkA 1 1e9 ns/op\nPASS\n"
		modes = "goos: linux\nmode: a\nBenchmarkB 1 2e9 ns/op\nmode: b\nBenchmarkB 1 3e9 ns/op\nPASS\n"
	)
	var record string
	for _, output := range []string{plain, modes, plain, modes, plain} {
		record = Append(record, output)
	}
	want := "A sec/op [[1 1 1]]\nB [mode=a] sec/op [[2 2]]\nB [mode=b] sec/op [[3 3]]"
	if got := aligned(t, nil, record); got != want || strings.Count(record, "goos") != 1 {
		t.Errorf("got %q from %q", got, record)
	}
}

func TestFilesAsWindowsAndPeopleSaveThem(t *testing.T) {
	const clean = "goos: windows\nBenchmarkA \t1\t1e9 ns/op\nPASS\n"
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	path := filepath.Join(t.TempDir(), "f")
	for _, saved := range []string{windows, "\ufeff" + clean, wide, strings.ReplaceAll(clean, "\n", "\r"), "    " + strings.ReplaceAll(clean, "\n", " \n    ")} {
		os.WriteFile(path, []byte(saved), 0o666)
		set, err := ReadFile(path)
		if err != nil || set.Machine.OS != "windows" || set.Ending != Passed || listed(Align([]*Set{set}, nil)) != "A sec/op [[1]]" {
			t.Errorf("%q: got %+v, %v", saved, set, err)
		}
	}
	os.WriteFile(path, []byte(strings.Repeat(clean, maxFileSize/len(clean)+1)), 0o666)
	if _, err := ReadFile(path); !usage.Is(err) || !strings.Contains(err.Error(), "16 MiB") {
		t.Errorf("past the limit: %v", err)
	}
}

func TestTheProjectsRecordsStateTheirSettings(t *testing.T) {
	paths, _ := filepath.Glob("../../../../results/benchmarks/*.txt")
	settings := map[string]string{}
	for _, path := range paths {
		set, err := ReadFile(path)
		if err != nil || set.Machine.Settings == "" {
			t.Fatalf("%s has no settings, or %v", path, err)
		}
		settings[filepath.Base(path)] = set.Machine.Settings
	}
	if settings["off.txt"] != "SINRSIM_BENCH_SIMD=off" || settings["rounds.txt"] != defaultSettings {
		t.Error(settings)
	}
}
