package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/harness/promise"
	"github.com/sinrsim/sinrsim/internal/study/verify"
)

// sinrsim runs the command in a folder and returns its output. A protocol may fail.
func sinrsim(t *testing.T, dir, args string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command("sinrsim", strings.Fields(args)...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil && cmd.ProcessState.ExitCode() != 1 {
		t.Fatalf("%s: %v\n%s", args, err, &stderr)
	}
	return out
}

// stored returns a copy of what users stored with one version of the formats. It is never to be
// made anew.
func stored(t *testing.T, version string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata/stored", version))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestFlagsAreAsRecorded(t *testing.T) {
	root := rootCommand()
	promise.Check(t, "testdata/promise/flags.txt", promise.Flags(root))
	for _, cmd := range root.Commands() {
		if !strings.Contains(cmd.Example, "sinrsim "+cmd.Name()) {
			t.Errorf("the help of %s has no example", cmd.Name())
		}
	}
}

func fieldsOf(path string, value any) (lines []string) {
	switch value := value.(type) {
	case map[string]any:
		for key, below := range value {
			lines = append(lines, fieldsOf(path+"."+key, below)...)
		}
	case []any:
		for _, below := range value {
			lines = append(lines, fieldsOf(path+"[]", below)...)
		}
	case nil:
	default:
		lines = append(lines, fmt.Sprintf("%s %T", path, value))
	}
	return lines
}

func TestOutputFieldsAreAsRecorded(t *testing.T) {
	dir := stored(t, "1")
	os.WriteFile(filepath.Join(dir, "rounds.txt"), []byte("0 5 49\n"), 0o666)
	os.WriteFile(filepath.Join(dir, "links.csv"), []byte("round,sender,receiver\n1,0,5\n"), 0o666)
	os.WriteFile(filepath.Join(dir, "jammers.csv"), []byte("x,y\n0,0\n"), 0o666)
	os.WriteFile(filepath.Join(dir, "events.csv"), []byte("1,0,stop\n"), 0o666)
	var lines []string
	for _, args := range []string{
		"run --n 50 --mobility direction --speed 0.01 --stop-rate 1e-3 --jammers jammers.csv",
		"resolve --n 50 --links links.csv --threshold 1 --received",
		"run --n 50 --protocol leader --audit", "run --n 50 --max-rounds 1", "inspect --n 50", "constants",
		"search --n 50 --hops 3 --runs 2 --checks 1", "run --n 50 --a 0.001",
		"resolve --n 50 --density 8 --rounds rounds.txt", "resolve --n 50 --rounds rounds.txt --count", "resolve --n 50 --density 8 --rounds rounds.txt --explain 1",
		"run --n 50 --power-spread 20 --fading rayleigh --protocol decay", "resolve --n 50 --rounds rounds.txt --levels", "resolve --n 50 --rounds rounds.txt --fading rayleigh --explain 1",
		"resolve --n 50 --rounds rounds.txt --jammers jammers.csv --explain 1", "resolve --n 50 --rounds rounds.txt --events events.csv --explain 1",
		"status sweep", "report sweep", "fit sweep/runs.csv --of rounds --law diameter", "fit sweep/runs.csv --of rounds --law diameter --by protocol",
	} {
		var object any
		if err := json.Unmarshal(sinrsim(t, dir, args+" --json"), &object); err != nil {
			t.Fatal(args, ": ", err)
		}
		lines = append(lines, fieldsOf(strings.Fields(args)[0]+" --json ", object)...)
	}
	// What verify leaves out depends on how far it gets, so this answer has all.
	whole, _ := json.Marshal(verify.Answer{
		Advice: "more", Parts: make([]verify.Part, 1), QuitShare: new(0.5), Control: &verify.Control{}, Notes: []string{""}, Figures: []string{""},
	})
	var answer any
	json.Unmarshal(whole, &answer)
	lines = append(lines, fieldsOf("verify --json ", answer)...)
	sinrsim(t, dir, "run --n 50 --dim 3 --protocol consensus --stop-rate 1e-12 --stations stations.csv")
	for _, name := range []string{"stations.csv", "sweep/runs.csv", "sweep/success.csv"} {
		for _, column := range readTable(t, dir, name).Columns {
			lines = append(lines, filepath.Base(name)+" "+column)
		}
	}
	promise.Check(t, "testdata/promise/fields.txt", lines)
}

func readTable(t *testing.T, dir, name string) *table.Table {
	t.Helper()
	rows, err := table.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestAStoredSweepOpensWholeAndRepeats(t *testing.T) {
	dir := stored(t, "1")
	want := readTable(t, dir, "sweep/runs.csv")
	os.Remove(filepath.Join(dir, "sweep/runs.csv"))
	sinrsim(t, dir, "sweep spec.toml --out sweep --mix-builds")
	sinrsim(t, dir, "sweep spec.toml --out again")
	opened, repeated := readTable(t, dir, "sweep/runs.csv"), readTable(t, dir, "again/runs.csv")
	for _, column := range want.Columns {
		if !slices.Equal(opened.Texts(column), want.Texts(column)) {
			t.Errorf("the stored column %s has changed", column)
		}
		if !slices.Contains([]string{"seconds", "version", "simd"}, column) && !slices.Equal(repeated.Texts(column), want.Texts(column)) {
			t.Errorf("the stored spec now gives another column %s", column)
		}
	}
}

func TestAStoredTraceOpensAndRepeats(t *testing.T) {
	dir := stored(t, "1")
	trace, _ := os.ReadFile(filepath.Join(dir, "trace.jsonl"))
	rounds, want := "", "round,receiver,sender\n"
	for number, line := range slices.Collect(bytes.Lines(trace)) {
		var round struct {
			Sent  []int
			Heard [][2]int
		}
		if err := json.Unmarshal(line, &round); err != nil {
			t.Fatal(err)
		}
		rounds += strings.Trim(fmt.Sprint(round.Sent), "[]") + "\n"
		for _, pair := range round.Heard {
			want += fmt.Sprintf("%d,%d,%d\n", number+1, pair[0], pair[1])
		}
	}
	os.WriteFile(filepath.Join(dir, "rounds.txt"), []byte(rounds), 0o666)
	if got := string(sinrsim(t, dir, "resolve stations.csv --rounds rounds.txt")); got != want || len(rounds) < 100 {
		t.Error("the stored receptions are not those of the stored senders")
	}
	sinrsim(t, dir, "run stations.csv --p-max 1/32 --c-eps 4 --c-prime 1 --trace again.jsonl")
	if again, _ := os.ReadFile(filepath.Join(dir, "again.jsonl")); !bytes.Equal(again, trace) {
		t.Error("the same run now gives another trace")
	}
}
