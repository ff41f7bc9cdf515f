package main

import (
	"bytes"
	"os"
	"testing"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/cli"
	"github.com/sinrsim/sinrsim/internal/files/table"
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
	runs, err := table.ReadFile("out/runs.csv")
	if status != 0 || err != nil {
		t.Fatal(status, err)
	}
	rounds, _ := runs.Numbers("rounds")
	hops, _ := runs.Numbers("total_hops")
	if len(hops) != 4 || !(hops[0] > 500) || !(rounds[1] > 2*rounds[0]) || runs.Texts("fade_period")[1] != "100" || runs.Texts("warning")[3] == "" {
		t.Errorf("got %v", runs)
	}
}

func TestThePageShowsThisProgram(t *testing.T) {
	program, _ := os.ReadFile("main.go")
	page, _ := os.ReadFile("../writing-a-protocol.md")
	if lines := bytes.Count(program, []byte("\n")); lines == 0 || lines >= 60 || !bytes.Contains(page, program) {
		t.Errorf("the page must hold main.go as it is, in under 60 lines; it has %d", lines)
	}
}
