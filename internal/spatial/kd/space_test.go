package kd

import (
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// eachSpace draws layouts under any metric. Some are rounded to a grid, on which many distances are
// equal and many triangles flat, and some lie far from the origin.
func eachSpace(t *testing.T, seeds uint64, check func(*rand.Rand, *Space)) {
	levels := simd.Available()
	for seed := range seeds {
		rng := rand.New(rand.NewPCG(seed, 2))
		points, workers := scene.Random(rng, 2+rng.IntN(400)), pool.New(1+rng.IntN(3))
		step, offset := []float64{0, 0.1, 1. / 3}[rng.IntN(3)], []float64{0, 0, 1e6}[rng.IntN(3)]
		for _, axis := range points.Axes() {
			for i := range axis {
				if step > 0 {
					axis[i] = math.Round(axis[i]/step) * step
				}
				axis[i] += offset
			}
		}
		metric := scene.AnyMetric(rng, points)
		if rng.IntN(3) == 0 {
			low, high := points.Bounds()
			laps := []float64{1, 1, 0.9, 2.5, 7}[rng.IntN(5)]
			metric = spatial.Torus{Period: spatial.Point{(high[0] - low[0] + step) / laps, (high[1] - low[1] + step) / laps, float64(rng.IntN(3))}}
		}
		s := Index(points, metric, levels[rng.IntN(len(levels))], !builtIn(metric) || seed%4 > 0, workers)
		if workers.Close(); !s.Slack().Holds() {
			t.Errorf("the metric is taken for broken")
		}
		if check(rng, &s); t.Failed() {
			t.Fatalf("with seed %d, under the %s metric", seed, metric.Name())
		}
	}
}

func (s *Space) under(node *Node) (slots []int32) {
	for tile := node.FirstTile; tile < node.EndTile; tile++ {
		for slot := range Slots(tile, s.Occupied[tile]) {
			slots = append(slots, slot)
		}
	}
	return slots
}

func (s *Space) between(a, b int32) float64 { return s.Metric.Distance(s.At(a), s.At(b)) }

// extremes returns the least and the largest distance from some slots to a node's stations.
func (s *Space) extremes(slots []int32, node *Node) (least, most float64) {
	least = math.Inf(1)
	for _, b := range s.under(node) {
		for _, a := range slots {
			least, most = min(least, s.between(a, b)), max(most, s.between(a, b))
		}
	}
	return least, most
}

func TestBoundsHoldBetweenNodes(t *testing.T) {
	eachSpace(t, heavy.Size[uint64](60, 250), func(rng *rand.Rand, s *Space) {
		for range 30 {
			node, slot := &s.Nodes[rng.IntN(len(s.Nodes))], s.SlotOf[rng.IntN(s.Len())]
			other, slots := &Node{Box: PointBox(s.At(slot))}, []int32{slot}
			if rng.IntN(10) == 0 {
				other = &s.Nodes[s.Leaf[slot/Lanes]]
				slots = s.under(other)
			}
			least, most := s.extremes(slots, node)
			if gap, span := s.Gap(&other.Box, &node.Box), s.Span(&other.Box, &node.Box); gap > least || span < most {
				t.Errorf("distances from %g to %g are bounded by %g and %g", least, most, gap, span)
			}
			a, near := s.Cover(other)
			b, far := s.Cover(node)
			if low, high := s.Slack().Apart(s.Metric.Distance(a, b), near+far); low > least || high < most {
				t.Errorf("distances from %g to %g are bounded by balls within %g and %g", least, most, low, high)
			}
			if nearest, farthest := s.Ball(least), s.Ball(math.Nextafter(most, -1)); !nearest.Touches(&other.Box, &node.Box) || farthest.Covers(&other.Box, &node.Box) {
				t.Errorf("a ball of %g does not touch, or one below %g covers", least, most)
			}
		}
	})
}

// A radius that is some pair's distance, or just below, puts a station right on the rim.
func TestBallsMatchTheMetric(t *testing.T) {
	eachSpace(t, 250, func(rng *rand.Rand, s *Space) {
		for range 12 {
			center := s.SlotOf[rng.IntN(s.Len())]
			radius := math.Inf(1)
			for range []int{1, 10, 100}[rng.IntN(3)] {
				if d := s.between(center, s.SlotOf[rng.IntN(s.Len())]); d > 0 {
					radius = min(radius, math.Nextafter(d, d*float64(rng.IntN(2))))
				}
			}
			ball, box, got := s.Ball(radius), s.Enclose(center/Lanes, 1<<(center%Lanes)), s.NewSet()
			for _, tile := range ball.Search(nil, center/Lanes, &box, s.FullSet()) {
				got.SetTile(tile, ball.Around(center, tile, s.Occupied[tile]))
			}
			for _, slot := range s.SlotOf {
				if d := s.between(center, slot); got.Has(slot) != (d <= radius) {
					t.Errorf("the ball of %g is wrong about a station at %g", radius, d)
				}
			}
		}
	})
}

func TestReachOfANode(t *testing.T) {
	eachSpace(t, heavy.Size[uint64](60, 250), func(rng *rand.Rand, s *Space) {
		for range 30 {
			node, slot := &s.Nodes[rng.IntN(len(s.Nodes))], s.SlotOf[rng.IntN(s.Len())]
			least, most := s.extremes([]int32{slot}, node)
			ball := s.Ball([]float64{least, math.Nextafter(most, -1), 2 * most}[rng.IntN(3)])
			tile, lane := slot/Lanes, uint64(1)<<(slot%Lanes)
			may, must := ball.MayReach(tile, s.Occupied[tile], node)&lane != 0, ball.MustReach(tile, s.Occupied[tile], node)&lane != 0
			kept, covering := ball.Narrow(nil, []int32{slot}, node)
			if least <= ball.Radius && (!may || len(kept)+covering != 1) || most > ball.Radius && (must || covering > 0) {
				t.Errorf("distances from %g to %g, radius %g: may = %v, must = %v, kept = %v, covering = %d", least, most, ball.Radius, may, must, kept, covering)
			}
		}
	})
}

func TestDistancesAreTheMetrics(t *testing.T) {
	eachSpace(t, heavy.Size[uint64](60, 250), func(rng *rand.Rand, s *Space) {
		for range 30 {
			from, to, got := s.At(s.SlotOf[rng.IntN(s.Len())]), make([]spatial.Point, 3), make([]float64, 3)
			for i := range to {
				to[i] = s.At(s.SlotOf[rng.IntN(s.Len())])
			}
			if builtIn(s.Metric) && rng.IntN(4) == 0 {
				from, to[0] = spatial.Point{}, spatial.Point{1e-170, 1e-170}
			}
			s.Distances(got, &from, to)
			for i, d := range got {
				if want := s.Metric.Distance(from, to[i]); d != want || math.Signbit(d) {
					t.Errorf("got %g, want %g", d, want)
				}
			}
		}
	})
}

// The long way around is rounded to a coarser grid than the short one that is left of it.
func TestSlackAcrossTheSeamOfATorus(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for _, wrap := range []func(spatial.Torus) spatial.Metric{
		func(t spatial.Torus) spatial.Metric { return t }, func(t spatial.Torus) spatial.Metric { return scene.Foreign{Metric: t} },
	} {
		metric := wrap(spatial.Torus{Period: spatial.Point{1e6}})
		slack := Index(spatial.Points{X: []float64{0, 5e5, 1e6}}, metric, simd.Off, true, pool.New(1)).Slack()
		for range 1000 {
			across, center, rim := spatial.Point{1e6 - 1e-9}, spatial.Point{1e-9 * rng.Float64()}, spatial.Point{1e-9 * rng.Float64()}
			least, most := slack.Apart(metric.Distance(across, center), metric.Distance(center, rim))
			if d := metric.Distance(across, rim); d < least || d > most {
				t.Fatalf("%T: %g is not from %g to %g", metric, d, least, most)
			}
		}
	}
}

// shortcut is the straight line, but for one pair of stations.
type shortcut struct {
	spatial.Euclidean
	a, b  spatial.Point
	saved float64
	both  bool // ways
}

func (s shortcut) Distance(a, b spatial.Point) float64 {
	if a == s.a && b == s.b || s.both && a == s.b && b == s.a {
		return s.Euclidean.Distance(a, b) - s.saved
	}
	return s.Euclidean.Distance(a, b)
}

func TestBrokenMetricsAreFoundOut(t *testing.T) {
	workers, rng := pool.New(1), rand.New(rand.NewPCG(1, 4))
	trusted := func(points spatial.Points, metric spatial.Metric) bool {
		return Index(points, metric, simd.Off, true, workers).Slack().Holds()
	}
	small, large := scene.Rounds[0].Points(400), scene.Rounds[0].Points(1<<14)
	for range 8 {
		if metric := scene.BrokenMetric(rng); trusted(large, metric) {
			t.Errorf("the %s metric is trusted", metric.Name())
		}
	}
	for i := range heavy.Size(2, 20) { // in a small layout, one pair is enough
		a, b := small.At(rng.IntN(400)), small.At(rng.IntN(400))
		metric := []shortcut{{a: a, b: b, saved: 3.9, both: true}, {a: a, b: b, saved: 0.07}}[i%2]
		if metric.Euclidean.Distance(a, b) > 4 && trusted(small, metric) {
			t.Errorf("a shortcut from %v to %v is trusted", a, b)
		}
	}
	if Index(small, scene.Foreign{Metric: spatial.Euclidean{}}, simd.Off, false, workers).Slack().Holds() {
		t.Error("an index that must not trust its metric does")
	}
}

func TestSearchesStayLocalWhateverTheCoordinates(t *testing.T) {
	heavy.Only(t)
	var costs [2]float64
	for i, n := range []int{1 << 12, 1 << 15} {
		points, metric := scene.Shuffled(scene.Rounds[0].Points(n), spatial.Manhattan{})
		calls := new(atomic.Int64)
		s := Index(points, scene.Counted{Metric: metric, Calls: calls}, simd.Off, true, pool.New(1))
		ball, everyone := s.Ball(1), s.FullSet()
		calls.Store(0)
		for _, slot := range s.SlotOf[:500] {
			for _, tile := range ball.Search(nil, slot/Lanes, new(PointBox(s.At(slot))), everyone) {
				ball.Around(slot, tile, s.Occupied[tile])
			}
		}
		costs[i] = float64(calls.Load()) / 500
	}
	if costs[1] > 1.5*costs[0] || costs[1] > 8*Lanes {
		t.Errorf("a search takes %.0f distances, and %.0f among eight times the stations", costs[0], costs[1])
	}
}
