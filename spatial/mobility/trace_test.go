package mobility

import (
	"math"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

func TestATraceIsItsWaypointsJoined(t *testing.T) {
	trace := randomTrace(60, 3)
	p := must(trace.Paths(0.5))
	for round := int64(1); round < 170; round++ {
		now, got, from := 5+float64(round-1)/2, at(p, 3, round), 0
		for station, end := range trace.Ends {
			want := trace.Waypoints.At(from)
			for i := from; i < end && trace.Times[i] <= now; i++ {
				if want = trace.Waypoints.At(i); i+1 < end && trace.Times[i+1] > now {
					for a, x := range trace.Waypoints.At(i + 1) {
						want[a] += (x - want[a]) * (now - trace.Times[i]) / (trace.Times[i+1] - trace.Times[i])
					}
				}
			}
			if from = end; (spatial.Euclidean{}).Distance(got.At(station), want) > 1e-13 {
				t.Fatalf("in round %d station %d is at %v, not %v", round, station, got.At(station), want)
			}
		}
	}
}

func TestRoundingMissesNoWaypoint(t *testing.T) {
	for _, start := range []float64{0, 1.7e9} {
		trace := &Trace{Start: start, Ends: []int{100}, Waypoints: scattered(100, 1)}
		for i := range 100 {
			trace.Times = append(trace.Times, start+float64(i)/10)
		}
		p := must(trace.Paths(0.1))
		for i, time := range trace.Times {
			if round := int64(i + 1); trace.Round(time, 0.1) != round || at(p, 1, round).X[0] != trace.Waypoints.X[i] {
				t.Errorf("the time %v is round %d", time, trace.Round(time, 0.1))
			}
		}
	}
}

func TestATraceKnowsItsRestsAndJumps(t *testing.T) {
	p := must((&Trace{Waypoints: spatial.Points{X: []float64{0, 0, 1, 5, 6}}, Times: []float64{0, 1e6, 1e6 + 2, 3e6, 3e6}, Ends: []int{3, 5}}).Paths(1))
	for round, want := range map[int64]int64{1: 1e6 + 1, 1e6 + 2: 1e6 + 3, 1e6 + 3: 3e6 + 1, 3e6 + 1: math.MaxInt64} {
		if got := p.Next(round); got != want {
			t.Errorf("after round %d comes %d, not %d", round, got, want)
		}
	}
	if before, over := p.Drift(1, 3e6), p.Drift(3e6, 3e6+1); math.IsInf(before, 1) || over < 1 {
		t.Errorf("the drift is %g up to the jump, and %g over it", before, over)
	}
}

func TestABadTraceIsRefused(t *testing.T) {
	two := spatial.Points{X: []float64{0, 1}}
	for i, trace := range []Trace{
		{}, {Waypoints: two, Times: []float64{0}, Ends: []int{2}}, {Waypoints: two, Times: []float64{1, 0}, Ends: []int{2}},
		{Waypoints: two, Times: []float64{0, 1}, Ends: []int{3, 2}}, {Waypoints: two, Times: []float64{0, 1}, Ends: []int{0, 2}},
		{Waypoints: two, Times: []float64{math.NaN(), 1}, Ends: []int{2}}, {Waypoints: two, Times: []float64{0, 1e300}, Ends: []int{2}},
	} {
		if _, err := trace.Paths(1e-10); !usage.Is(err) {
			t.Errorf("trace %d: %v", i, err)
		}
	}
}
