package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/cli"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
)

func run(t *testing.T, name string, change func(*bench.Spec), hooks bench.Hooks) *bench.Result {
	t.Helper()
	spec := bench.DefaultSpec()
	spec.Protocol, spec.N, spec.Density, spec.Workers = name, 1200, 30, 1
	change(&spec)
	result, err := bench.Run(t.Context(), spec, hooks)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func adjacent(r *bench.Result, u, v int) bool {
	return u != v && spatial.Euclidean{}.Distance(r.Site.Points.At(u), r.Site.Points.At(v)) <= 1-r.Epsilon
}

// isMIS checks the members pair by pair.
func isMIS(r *bench.Result) bool {
	member := r.Stations.Outputs[0].Values
	for v := range member {
		beside := false
		for u := range member {
			beside = beside || member[u] == 1 && adjacent(r, u, v)
		}
		if beside == (member[v] == 1) {
			return false
		}
	}
	return true
}

func TestMISSucceedsOn99Of100Seeds(t *testing.T) {
	failed, seeds := 0, heavy.Size(10, 100)
	for seed := range uint64(seeds) {
		if r := run(t, "mis", func(s *bench.Spec) { s.Seed = 1 + seed }, bench.Hooks{}); !r.Success || !isMIS(r) {
			failed++
		}
	}
	if failed > seeds/100 {
		t.Errorf("%d of %d seeds failed", failed, seeds)
	}
}

func TestTheJudgeOfMISIsRight(t *testing.T) {
	for want, change := range map[string]func(*bench.Spec){
		"are members beside another": func(s *bench.Spec) { s.Beta, s.Parameters = 100, map[string]float64{"mis-trial": 0} },
		"have no member beside them": func(s *bench.Spec) { s.MaxRounds = 300 },
		"is independent":             func(s *bench.Spec) { s.Density = 3 }, // many components
	} {
		if r := run(t, "mis", change, bench.Hooks{}); r.Success != isMIS(r) || !strings.Contains(r.Failure+r.Achieved, want) {
			t.Errorf("got %q and %q, want %q", r.Failure, r.Achieved, want)
		}
	}
}

func TestLocalBroadcastMissesWhatTheTraceLacks(t *testing.T) {
	for length, succeeds := range map[float64]bool{12: true, 0.5: false} {
		heard := map[[2]int]bool{}
		r := run(t, "local-broadcast", func(s *bench.Spec) {
			s.N, s.Parameters = 300, map[string]float64{"local-broadcast-length": length}
		}, bench.Hooks{Trace: func(round protocol.TracedRound) error {
			for _, h := range round.Heard {
				heard[[2]int{h.Receiver, h.Sender}] = true
			}
			return nil
		}})
		missed := 0.0
		for pair := range r.N * r.N {
			if u, v := pair/r.N, pair%r.N; adjacent(r, u, v) && !heard[[2]int{u, v}] {
				missed++
			}
		}
		if r.Success != succeeds || r.Success != (missed == 0) || r.Counts["missed_links"] != missed {
			t.Errorf("length %g: the trace lacks %g links; got %v and %q", length, missed, r.Counts, r.Failure)
		}
	}
}

func TestSlottedAlohaHasTheCollisionChannelsThroughput(t *testing.T) {
	const n, slots = 100, 20_000
	file := filepath.Join(t.TempDir(), "spot.csv")
	os.WriteFile(file, []byte("x,y\n"+strings.Repeat("0,0\n", n)), 0o666)
	for _, load := range []float64{0.25, 1, 3} {
		r := run(t, "slotted-aloha", func(s *bench.Spec) {
			d := bench.DefaultSpec()
			s.File, s.N, s.Density = file, d.N, d.Density
			s.Parameters = map[string]float64{"slotted-aloha-load": load, "slotted-aloha-slots": slots}
		}, bench.Hooks{})
		p := load / n
		want := (n - 1) * p * math.Pow(1-p, n-2) // just one of the others sends
		if got := r.Counts["throughput"]; !r.Success || math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/slots) {
			t.Errorf("load %g: the throughput is %g, want %g; %s", load, got, want, r.Failure)
		}
	}
}

func TestContentionEndsInTheFirstRoundWithOneSender(t *testing.T) {
	for seed := range uint64(10) {
		var lone []int64
		var last, sends int64
		gaveUp := map[int]bool{}
		change := func(s *bench.Spec) { s.N, s.Seed, s.MaxRounds = 200+200*int(seed), seed, 1000 }
		r := run(t, "contention", change, bench.Hooks{Trace: func(round protocol.TracedRound) error {
			if last, sends = round.Round, sends+int64(len(round.Sent)); len(round.Sent) == 1 {
				lone = append(lone, round.Round)
			}
			if slices.ContainsFunc(round.Sent, func(v int) bool { return gaveUp[v] }) {
				t.Errorf("seed %d: a station that had heard sent in round %d", seed, round.Round)
			}
			for _, h := range round.Heard {
				gaveUp[h.Receiver] = true
			}
			return nil
		}})
		if !r.Success || !slices.Equal(lone, []int64{r.Rounds}) || last != r.Rounds || sends != r.Transmissions {
			t.Errorf("seed %d: %d rounds and %q, but the trace ends in round %d, and has one sender in %v", seed, r.Rounds, r.Failure, last, lone)
		}
		if untraced := run(t, "contention", change, bench.Hooks{}); untraced.Rounds != r.Rounds || untraced.Achieved != r.Achieved {
			t.Errorf("seed %d: %d rounds without the trace, and %d with it", seed, untraced.Rounds, r.Rounds)
		}
	}
	if r := run(t, "contention", func(s *bench.Spec) { s.MaxRounds = 1 }, bench.Hooks{}); !strings.Contains(r.Failure, "no round had exactly one sender") {
		t.Errorf("a run that was cut short says %q", r.Failure+r.Achieved)
	}
}

// command runs the program, and returns all that it printed.
func command(t *testing.T, line string) (status int, printed string) {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "printed"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	defer func(args []string, stdout, stderr *os.File) { os.Args, os.Stdout, os.Stderr = args, stdout, stderr }(os.Args, os.Stdout, os.Stderr)
	os.Args, os.Stdout, os.Stderr = strings.Fields("examples "+line), file, file
	status = cli.Main()
	content, _ := os.ReadFile(file.Name())
	return status, string(content)
}

func TestARangeShowsInTheHelpAndStopsARunOrASweep(t *testing.T) {
	const limits = "at least 1 and at most 1e+15"
	t.Chdir(t.TempDir())
	os.WriteFile("spec.toml", []byte("[[runs]]\nprotocol = 'slotted-aloha'\nn = 10\nslotted-aloha-slots = [5, 0]\n"), 0o666)
	for _, line := range []string{"run --protocol slotted-aloha --slotted-aloha-slots 0", "sweep spec.toml --out out"} {
		if status, printed := command(t, line); status != 2 || !strings.Contains(printed, "slotted-aloha-slots must be "+limits+", not 0") {
			t.Errorf("%s: status %d, and %s", line, status, printed)
		}
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("the sweep has begun")
	}
	if _, help := command(t, "run --help"); !strings.Contains(strings.Join(strings.Fields(help), " "), "the run's length; "+limits) {
		t.Errorf("the help lacks the range: %s", help)
	}
}

func TestAnOutputReachesEveryFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if status, printed := command(t, "run --protocol mis --n 200 --stations s.csv --plot p.svg --html r.html --title Mine --panels member"); status != 0 {
		t.Fatalf("status %d, and %s", status, printed)
	}
	for file, wants := range map[string][]string{
		"s.csv": {"informed_round,member\n", ",1\n", ",0\n"}, "p.svg": {"Mine", "(a) The output member"}, "r.html": {"<h1>Mine", `"name":"member"`},
	} {
		content, _ := os.ReadFile(file)
		for _, want := range wants {
			if !strings.Contains(string(content), want) {
				t.Errorf("%s lacks %q", file, want)
			}
		}
	}
}
