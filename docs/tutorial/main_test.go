package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/cli"
	"github.com/sinrsim/sinrsim/protocol"
)

func TestFadeInformsEverybodyAndCountsHops(t *testing.T) {
	spec, from := bench.DefaultSpec(), map[int]int{}
	spec.Protocol, spec.N = "fade", 3000
	result, err := bench.Run(t.Context(), spec, bench.Hooks{Trace: func(round protocol.TracedRound) error {
		for _, r := range round.Heard {
			if _, informed := from[r.Receiver]; !informed {
				from[r.Receiver] = r.Sender
			}
		}
		return nil
	}})
	if err != nil || !result.Success {
		t.Fatal("the run failed: ", err)
	}
	for station, hops := range result.Stations.Color {
		if want := result.Stations.Color[from[station]] + 1; station != result.Source && hops != want {
			t.Fatalf("station %d counts %g hops, want %g", station, hops, want)
		}
	}
}

func TestAParameterIsAnAxisAndACountIsAColumn(t *testing.T) {
	t.Chdir(t.TempDir())
	os.WriteFile("spec.toml", []byte("[[runs]]\nprotocol = ['fade', 'decay']\nn = 500\nfade-period = [1, 100]\n"), 0o666)
	defer func(args []string) { os.Args = args }(os.Args)
	os.Args = []string{"tutorial", "sweep", "spec.toml", "--out", "out"}
	status := cli.Main()
	table, _ := os.ReadFile("out/runs.csv")
	rows, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
	if status != 0 || err != nil || len(rows) != 5 {
		t.Fatal(status, err, rows)
	}
	cell := func(run int, column string) string { return rows[1+run][slices.Index(rows[0], column)] }
	number := func(run int, column string) float64 {
		x, _ := strconv.ParseFloat(cell(run, column), 64)
		return x
	}
	if number(0, "total_hops") <= 500 || number(1, "rounds") <= 2*number(0, "rounds") || cell(1, "fade_period") != "100" || cell(3, "warning") == "" {
		t.Errorf("got %v", rows)
	}
}

func TestATraceCarriesTheMessages(t *testing.T) {
	t.Chdir(t.TempDir())
	os.WriteFile("line.csv", []byte("x\n0\n0.6\n1.2\n1.8\n"), 0o666)
	defer func(args []string) { os.Args = args }(os.Args)
	os.Args = strings.Fields("tutorial run line.csv --protocol fade --trace trace.jsonl --trace-messages --html replay.html")
	status := cli.Main()
	trace, _ := os.ReadFile("trace.jsonl")
	if status != 0 || !bytes.Contains(trace, []byte(`{"hops":2}`)) {
		t.Fatalf("status %d, and the trace %s", status, trace)
	}
	for line := range bytes.Lines(trace) {
		var round struct {
			Sent     []int
			Messages []struct{ Hops int }
		}
		json.Unmarshal(line, &round)
		for i, station := range round.Sent {
			if round.Messages[i].Hops != station {
				t.Errorf("on a line, a station's hops are its number: %s", line)
			}
		}
	}
}

func TestThePageShowsThisProgram(t *testing.T) {
	program, _ := os.ReadFile("main.go")
	page, _ := os.ReadFile("../writing-a-protocol.md")
	if lines := bytes.Count(program, []byte("\n")); lines == 0 || lines >= 60 || !bytes.Contains(page, program) {
		t.Errorf("the page must hold main.go as it is, in under 60 lines; it has %d", lines)
	}
}
