package main

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
)

func write(t *testing.T, files map[string]string) {
	t.Helper()
	for name, content := range files {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// column returns one of a CSV file's.
func column(t *testing.T, file, name string) (cells []string) {
	t.Helper()
	content, _ := os.ReadFile(file)
	rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Contains(rows[0], name) {
		t.Fatalf("%s lacks the column %s: %v", file, name, err)
	}
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], name)])
	}
	return cells
}

const row = "id,x,y\na,0,0\nb,0.6,0\nc,1.2,0\nd,1.8,0\n"

func TestHoppingGetsPastAJammerOnOneChannel(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{"row.csv": row, "one.csv": "x,y,power,channel\n1.8,0.1,5,0\n", "all.csv": "x,y,power\n1.8,0.1,5\n"})
	for flags, want := range map[string]int{"one.csv": 0, "one.csv --hopping-channels 1": 1, "all.csv": 1} {
		if status, printed := command(t, "run row.csv --protocol hopping --max-rounds 2000 --jammers "+flags); status != want {
			t.Errorf("%s: status %d, and %s", flags, status, printed)
		}
	}
}

func TestTheOutputsOfARunShowItsChanges(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{"row.csv": row, "j.csv": "x,y\n50,50\n", "e.csv": "id,round,event\nd,0,stop\nb,3,stop\nb,90,start\n"})
	status, printed := command(t, "run row.csv --protocol hopping --events e.csv --jammers j.csv --mobility direction --speed 1e-4 --trace t.jsonl --stations s.csv")
	for _, want := range []string{"all 3 running stations finished", "3 of 4 stations at the end, after 1 stop and 1 start", "movement, stations that stop or start, jammers, channels", "that of round 1"} {
		if status != 0 || !strings.Contains(printed, want) {
			t.Errorf("status %d, and no %q in %s", status, want, printed)
		}
	}
	if got := column(t, "s.csv", "running"); strings.Join(got, " ") != "true true true false" {
		t.Errorf("the table says of who runs: %v", got)
	}
	type event struct {
		ID, Event string
		Round     int
	}
	var events []event
	trace, _ := os.ReadFile("t.jsonl")
	for text := range strings.Lines(string(trace)) {
		var line struct {
			Sent              []string
			Channels, Jamming []int
			Events            []event
		}
		if err := json.Unmarshal([]byte(text), &line); err != nil || len(line.Channels) != len(line.Sent) || !slices.Equal(line.Jamming, []int{0}) {
			t.Fatalf("%v in %s", err, text)
		}
		events = append(events, line.Events...)
	}
	if want := []event{{"d", "stop", 0}, {"b", "stop", 3}, {"b", "start", 90}}; !slices.Equal(events, want) {
		t.Errorf("the trace has the events %v", events)
	}
}

func TestYourStationsWakeOnlyIfAsked(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, map[string]string{"row.csv": row, "w.csv": "a,7\nb,500\n", "spec.toml": `
file = "row.csv"
protocol = "hopping"
[[runs]]
[[runs]]
wake = ["random", "late"]
[[runs]]
wake-file = "w.csv"
`})
	if status, printed := command(t, "sweep spec.toml --out out"); status != 0 {
		t.Fatal(printed)
	}
	if got := column(t, "out/runs.csv", "first_wake"); len(got) != 4 || got[0] != "" || got[1] == "" || got[2] != "1" || got[3] != "7" {
		t.Errorf("the first wakings are %q", got)
	}
	if got := column(t, "out/runs.csv", "status"); slices.ContainsFunc(got, func(status string) bool { return status != "ok" }) {
		t.Errorf("the runs are %q", got)
	}
	command(t, "run row.csv --protocol hopping --wake-file w.csv --stations s.csv")
	if got := column(t, "s.csv", "informed_round"); got[0] != "7" || len(got[1]) != 3 || got[1] <= "500" || got[3] <= got[1] {
		t.Errorf("the stations were informed in the rounds %v", got)
	}
}

func TestASweepKnowsEventsAndJammersByTheirContent(t *testing.T) {
	t.Chdir(t.TempDir())
	os.Mkdir("in", 0o777)
	write(t, map[string]string{"in/row.csv": row, "in/j.csv": "x,y\n50,50\n", "in/e.csv": "id,round,event\nd,0,stop\n", "in/spec.toml": `
[[runs]]
file = "row.csv"
protocol = "decay"
events = "e.csv"
jammers = "j.csv"
mobility = "direction"
speed = [0, 0.01, "0.01..0.02"]
`})
	var ids []string
	for _, change := range []map[string]string{nil, {"in/j.csv": "x,y\n60,60\n"}, {"in/e.csv": "id,round,event\nd,1,stop\n"}} {
		write(t, change)
		if status, printed := command(t, "sweep in/spec.toml --out out"); status != 0 || strings.Join(column(t, "out/runs.csv", "running"), "") != "333" {
			t.Fatal(printed)
		}
		ids = append(ids, column(t, "out/runs.csv", "run_id")...)
	}
	if slices.Sort(ids); len(slices.Compact(ids)) != 9 {
		t.Errorf("runs share their ids: %v", ids)
	}
	command(t, "report out")
	if page, _ := os.ReadFile("out/report.html"); !strings.Contains(string(page), "3 of 3 runs are outside the paper") {
		t.Error("the report does not say that the runs leave the model")
	}
}
