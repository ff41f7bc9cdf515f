package mobility

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

var sides = spatial.Point{10, 6, 4}

func scattered(n, dim int) spatial.Points {
	points, draws := spatial.NewPoints(n, dim), rand.New(rand.NewPCG(1, 2))
	for a, axis := range points.Axes() {
		for i := range axis {
			axis[i] = draws.Float64() * sides[a]
		}
	}
	return points
}

func at(p Paths, dim int, round int64) spatial.Points {
	points := spatial.NewPoints(p.Len(), dim)
	p.At(round, points, 0, p.Len())
	return points
}

func same(a, b spatial.Points) bool { return slices.EqualFunc(a.Axes(), b.Axes(), slices.Equal) }

func must(paths Paths, err error) Paths {
	if err != nil {
		panic(err)
	}
	return paths
}

// randomTrace has rests, jumps, late starts and times between rounds.
func randomTrace(n, dim int) *Trace {
	t, draws := &Trace{Start: 5}, rand.New(rand.NewPCG(3, 4))
	for range n {
		time := 5 + float64(draws.IntN(2)*draws.IntN(40))
		for range 1 + draws.IntN(5) {
			t.Times = append(t.Times, time)
			time += float64(draws.IntN(12)) * 0.75
		}
		t.Ends = append(t.Ends, len(t.Times))
	}
	t.Waypoints = scattered(len(t.Times), dim)
	for i := 3; i < len(t.Times); i += 3 {
		t.Waypoints.Set(i, t.Waypoints.At(i-1))
	}
	return t
}

// eachKind gives a function that makes the same paths anew, and the metric in which they move.
func eachKind(t *testing.T, n int, test func(t *testing.T, dim int, metric spatial.Metric, paths func() Paths)) {
	for dim := 1; dim <= 3; dim++ {
		for _, s := range []Spec{{}, {Pause: Interval{0, 9}}, {Period: sides}, {Period: spatial.Point{10}, Pause: Interval{3, 3}}} {
			s.Speed, s.Seed = Interval{0.2, 0.9}, 7
			start, metric := scattered(n, dim), spatial.Torus{Period: s.Period}
			name := fmt.Sprintf("%d axes, pause %v, period %v", dim, s.Pause, s.Period)
			t.Run("waypoint, "+name, func(t *testing.T) { test(t, dim, metric, func() Paths { return must(Waypoint(start, s)) }) })
			t.Run("direction, "+name, func(t *testing.T) { test(t, dim, metric, func() Paths { return must(Direction(start, s)) }) })
		}
		trace := func() Paths { return must(randomTrace(n, dim).Paths(0.5)) }
		t.Run("trace", func(t *testing.T) { test(t, dim, spatial.Euclidean{}, trace) })
		t.Run("trace in steps and units", func(t *testing.T) {
			test(t, dim, spatial.Euclidean{}, func() Paths { return InUnits(0.3, Every(7, trace())) })
		})
	}
}

func TestTheOrderOfAskingChangesNoBit(t *testing.T) {
	const n, rounds = 30, 150
	eachKind(t, n, func(t *testing.T, dim int, _ spatial.Metric, paths func() Paths) {
		rising, wild, draws := paths(), paths(), rand.New(rand.NewPCG(5, 6))
		var want []spatial.Points
		for round := range int64(rounds) {
			want = append(want, at(rising, dim, round+1))
		}
		for range 40 {
			round, cut, got := draws.IntN(rounds), draws.IntN(n), spatial.NewPoints(n, dim)
			wild.At(1+draws.Int64N(rounds), got, cut, cut+1)
			var both sync.WaitGroup
			both.Go(func() { wild.At(int64(round+1), got, 0, cut) })
			both.Go(func() { wild.At(int64(round+1), got, cut, n) })
			if both.Wait(); !same(got, want[round]) {
				t.Fatalf("round %d differs", round+1)
			}
		}
	})
}

func TestNextAndDriftBoundTheMovement(t *testing.T) {
	for _, n := range []int{2, 20} { // with few, a trace has times in which nobody moves
		eachKind(t, n, func(t *testing.T, dim int, metric spatial.Metric, paths func() Paths) {
			p, moved := paths(), false
			for from := int64(1); from < 160; from++ {
				for _, to := range []int64{from + 1, from + 8} {
					before, after := at(p, dim, from), at(p, dim, to)
					if next := p.Next(from); next <= from || next > to && !same(before, after) {
						t.Fatalf("Next(%d) is %d, and round %d differs", from, next, to)
					}
					for i := range n {
						far := metric.Distance(before.At(i), after.At(i))
						if moved = moved || far > 0; far > p.Drift(from, to)+1e-12 {
							t.Fatalf("from round %d to %d station %d goes %g, over the drift %g", from, to, i, far, p.Drift(from, to))
						}
					}
				}
			}
			if !moved {
				t.Error("nobody moves")
			}
		})
	}
}

// A seed keeps its paths, on every processor.
func TestPathsAreAsRecorded(t *testing.T) {
	sum := sha256.New()
	eachKind(t, 50, func(t *testing.T, dim int, _ spatial.Metric, paths func() Paths) {
		for _, round := range []int64{2, 33, 1000} {
			for _, axis := range at(paths(), dim, round).Axes() {
				if err := binary.Write(sum, binary.LittleEndian, axis); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
	if got := fmt.Sprintf("%.8x", sum.Sum(nil)); got != "c9bb75b234723051" {
		t.Errorf("the positions hash to %s", got)
	}
}

func TestEveryHoldsPositionsAndThenCatchesUp(t *testing.T) {
	start, s := scattered(5, 2), Spec{Speed: Interval{0.1, 0.1}}
	plain, held := must(Waypoint(start, s)), Every(3, must(Waypoint(start, s)))
	for round, like := range []int64{1, 1, 1, 4, 4, 4, 7} {
		if round := int64(round + 1); !same(at(held, 2, round), at(plain, 2, like)) || held.Next(round) != like+3 {
			t.Errorf("round %d is not round %d, or its next is %d", round, like, held.Next(round))
		}
	}
	if !same(at(plain, 2, 1), start) {
		t.Error("round 1 is not the start")
	}
}

func TestBadSpecsNameTheirFlag(t *testing.T) {
	for want, s := range map[string]Spec{
		"--speed 0..2 starts at 0": {Speed: Interval{0, 2}},
		"not 2..1":                 {Speed: Interval{2, 1}},
		"not -1..-1":               {Speed: Interval{-1, -1}},
		"not NaN..1":               {Speed: Interval{math.NaN(), 1}},
		"--pause must":             {Speed: Interval{1, 1}, Pause: Interval{-1, 4}},
		"crosses the layout":       {Speed: Interval{1e6, 1e6}},
	} {
		if _, err := Waypoint(scattered(9, 2), s); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkAt(b *testing.B) {
	const n = 1 << 20
	for _, dim := range []int{2, 3} {
		start, s := scattered(n, dim).InUnits(1.0/25), Spec{Speed: Interval{0.01, 0.01}}
		for name, model := range map[string]func(spatial.Points, Spec) (Paths, error){"waypoint": Waypoint, "direction": Direction} {
			b.Run(fmt.Sprintf("%s/dim=%d", name, dim), func(b *testing.B) {
				p, round := must(model(start, s)), int64(100_000) // by then, most have met a border
				into := at(p, dim, round)
				for b.Loop() {
					round++
					p.At(round, into, 0, n)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/n, "ns/station")
			})
		}
	}
}
