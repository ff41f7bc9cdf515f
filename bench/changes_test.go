package bench_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

// loaded loads a command line, in which a word with a line break is the content of a file.
func loaded(t *testing.T, args ...string) (*bench.Site, error) {
	spec, flags := bench.DefaultSpec(), pflag.NewFlagSet("", pflag.ContinueOnError)
	for i, content := range args {
		if strings.Contains(content, "\n") {
			args[i] = filepath.Join(t.TempDir(), "f")
			if err := os.WriteFile(args[i], []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	spec.AddAllFlags(flags)
	if err := flags.Parse(args); err != nil {
		return nil, usage.Errorf("%w", err)
	}
	spec.File = flags.Arg(0)
	return spec.Load(t.Context())
}

func mustLoad(t *testing.T, args ...string) *bench.Site {
	t.Helper()
	site, err := loaded(t, args...)
	if err != nil {
		t.Fatal(err)
	}
	return site
}

func during(site *bench.Site, round int64) spatial.Points {
	points := spatial.NewPoints(site.Points.Len(), site.Points.Dim())
	site.Changes.Paths.At(round, points, 0, points.Len())
	return points
}

const (
	twoStations = "id,x,y\na,0,0\nb,100,50\n"
	twoVehicles = "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;a;0;0\n1;a;10;0\n1;b;5;5\n2;a;30;0\n3;;;\n4;b;7;7\n"
)

func TestPathsStartAtThePointsAndAreInRanges(t *testing.T) {
	for _, args := range [][]string{
		{"--n=500", "--density=1", "--mobility=waypoint", "--speed=0.3"}, {"--n=500", "--mobility=direction", "--speed=0.3", "--metric=torus"},
		{twoStations, "--mobility=waypoint", "--speed=0.3"}, {"t,id,x,y\n0,a,0,0\n10,a,0,3\n", "--mobility=trace", "--round-time=1s"},
	} {
		site := mustLoad(t, append(args, "--range=3", "--jitter=0.01")...)
		first := during(site, 1)
		if step := site.Model.Metric.Distance(first.At(0), during(site, 2).At(0)); fmt.Sprint(first) != fmt.Sprint(site.Points) || fmt.Sprintf("%.9g", step) != "0.1" {
			t.Errorf("%v: it starts at %v for %v, and steps %g", args, first.At(0), site.Points.At(0), step)
		}
	}
	if site := mustLoad(t, "--n=5", "--mobility=waypoint", "--speed=0"); site.Changes.Paths != nil {
		t.Error("stations move at the speed 0")
	}
}

func TestWhoRunsFollowsTheTraceAndTheEvents(t *testing.T) {
	for roundTime, want := range map[string]string{"1s": "#.#... .#..##", "500ms": "#.#### ..##..", "3s": "#..... ..####"} {
		site := mustLoad(t, twoVehicles, "--mobility=trace", "--round-time", roundTime, "--events", "a,1,stop\na,2,start\n")
		var got string
		for station := range 2 {
			for round := range int64(6) {
				got += map[bool]string{true: "#", false: "."}[site.Runs(station, round+1)]
			}
			got += " "
		}
		if got != want+" " {
			t.Errorf("in rounds of %s: %s, want %s", roundTime, got, want)
		}
	}
}

func TestJammersAreInRanges(t *testing.T) {
	for _, c := range []struct {
		want string
		args []string
	}{
		{"[{[1 2 0] 1 1 -1}]", []string{twoStations, "--range=10", "--jammers", "10,20\n"}},
		{"[{[1 2 0] 4 0.5 3} {[3 4 0] 1 1 -1}]", []string{twoStations, "--jammers", "x,y,power,duty,channel\n1,2,4,0.5,3\n3,4,1,,\n"}},
		{"[{[1 2 0] 10 0.25 -1}]", []string{twoStations, "--power=1mW", "--noise=1e-4mW", "--jammers", "x,y,Power (mW),Duty cycle\n1,2,10,0.25\n"}},
		{"[{[190 10 0] 1 1 -1}]", []string{twoStations, "--metric=torus", "--period=200", "--jammers", "x,y\n-10,410\n"}},
		{"[{[63781.37 0 0] 1 1 -1}]", []string{"lat,lon\n0,0.001\n", "--range=100", "--jammers", "lat,lon\n0,0\n"}},
	} {
		if got := fmt.Sprint(mustLoad(t, c.args...).Changes.Jammers); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestBadChangesNameTheirFlagOrLine(t *testing.T) {
	for want, args := range map[string][]string{
		"--mobility must be one of":     {"--mobility=walk"},
		"needs --speed":                 {"--mobility=direction"},
		"--speed 0..5 starts at 0":      {"--mobility=waypoint", "--speed=0..5"},
		"a range such as 1..5":          {"--speed=1...5"},
		"--move-every":                  {"--move-every=0"},
		"--round-time":                  {twoVehicles, "--mobility=trace"},
		"such as 1ms":                   {"--round-time=-1s"},
		"plays a position file":         {"--mobility=trace", "--round-time=1"},
		"needs a time for each row":     {twoStations, "--mobility=trace", "--round-time=1"},
		"needs a plane":                 {"lat,lon\n1,2\n3,4\n", "--range=9", "--mobility=waypoint", "--speed=1"},
		"--stop-rate must be":           {"--stop-rate=1.5"},
		"--start-rate must be":          {"--start-rate=-1"},
		`f:2: no station has the id "c`: {twoStations, "--events", "a,1,stop\nc,1,stop\n"},
		"f: line 3: the duty":           {twoStations, "--jammers", "x,y,duty\n1,1,1\n2,2,50\n"},
		"say it in the header":          {twoStations, "--jammers", "x,y,power\n1,1,-3\n"},
		"f: line 2: the channel":        {twoStations, "--jammers", "x,y,channel\n1,1,-1\n"},
		`f: line 2: "high" in "power"`:  {twoStations, "--jammers", "x,y,power\n1,1,high\n"},
	} {
		if _, err := loaded(t, args...); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
