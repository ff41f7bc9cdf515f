package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestResolveAgreesWithAChangingRun(t *testing.T) {
	dir := t.TempDir()
	write := func(name, content string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write("events.csv", "id,round,event\n3,2,stop\n3,40,start\n9,25,start\n")
	write("jammers.csv", "x,y,power,duty\n1,1,3,0.3\n4,2,0.5,0.8\n")
	for _, changes := range []string{
		"--mobility waypoint --speed 0.01..0.2 --pause 0..5 --events events.csv --jammers jammers.csv",
		"--mobility direction --speed 0.3 --move-every 4 --metric torus --fading rayleigh --stop-rate 0.01 --start-rate 0.1",
		"--jammers jammers.csv --power-spread 10 --range 1.5 --layout-seed 3",
	} {
		network := "--n 300 --density 24 --seed 5 " + changes
		sinrsim(t, dir, "run --protocol decay --max-rounds 300 --trace trace.jsonl "+network)
		trace, _ := os.ReadFile(filepath.Join(dir, "trace.jsonl"))
		var rounds, want strings.Builder
		want.WriteString("round,receiver,sender\n")
		last := 0
		for line := range bytes.Lines(trace) {
			var traced struct {
				Round int
				Sent  []int
				Heard [][2]int
			}
			if err := json.Unmarshal(line, &traced); err != nil {
				t.Fatal(err)
			}
			fmt.Fprintf(&rounds, "%s%s\n", strings.Repeat("\n", traced.Round-last-1), strings.Trim(fmt.Sprint(traced.Sent), "[]"))
			for _, pair := range traced.Heard {
				fmt.Fprintf(&want, "%d,%d,%d\n", traced.Round, pair[0], pair[1])
			}
			last = traced.Round
		}
		write("rounds.txt", rounds.String())
		for _, how := range []string{"", " --reference"} {
			if got := string(sinrsim(t, dir, "resolve --rounds rounds.txt "+network+how)); got != want.String() || len(got) < 3000 {
				t.Errorf("%s%s: resolve prints %d bytes, which are not the %d of the run's receptions", changes, how, len(got), want.Len())
			}
		}
	}
}
