package graph

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

type measures struct {
	Components, Largest, Members int
	Extent
	MaxDegree, Connected int
	Shortest, Longest    float64
	Stacked              bool
	Bottleneck           float64
}

func measure(t *testing.T, space kd.Space, radius float64, source int32, workers *pool.Pool) (m measures) {
	g := New(t.Context(), space, radius, workers)
	c := g.Components()
	members := g.Members(c, source)
	m = measures{Components: c.Count, Largest: int(c.Largest), Members: members.Len(), MaxDegree: g.MaxDegree(), Connected: g.Connected()}
	m.Extent, m.Bottleneck = g.Extent(c, members, source), Bottleneck(t.Context(), space, workers)
	m.Shortest, m.Longest, m.Stacked = g.EdgeLengths()
	return m
}

// listed is the graph with its edges written out.
type listed [][]int

// depths returns the hops to each station that the source reaches.
func (g listed) depths(source int) (reached []int, depth []int) {
	reached, depth = []int{source}, slices.Repeat([]int{-1}, len(g))
	depth[source] = 0
	for i := 0; i < len(reached); i++ {
		for _, next := range g[reached[i]] {
			if depth[next] < 0 {
				reached, depth[next] = append(reached, next), depth[reached[i]]+1
			}
		}
	}
	return reached, depth
}

func measurePlainly(points spatial.Points, metric spatial.Metric, radius float64, source int) (m measures) {
	g := make(listed, points.Len())
	m.Shortest = math.Inf(1)
	for v := range g {
		for w := range g {
			if d := metric.Distance(points.At(v), points.At(w)); v != w && d <= radius {
				g[v], m.Stacked, m.Longest = append(g[v], w), m.Stacked || d == 0, max(m.Longest, d)
				if d > 0 {
					m.Shortest = min(m.Shortest, d)
				}
			}
		}
		m.MaxDegree, m.Connected = max(m.MaxDegree, len(g[v])), m.Connected+min(1, len(g[v]))
	}
	m.Shortest, m.Bottleneck = min(m.Shortest, m.Longest), longestInSpanningTree(points, metric)
	largest := 0
	for v := range g {
		reached, depth := g.depths(v)
		if slices.Min(reached) == v {
			m.Components++
		}
		if len(reached) > largest {
			m.Largest, largest = v, len(reached)
		}
		if depth[source] >= 0 {
			m.DiameterMin, m.Members = max(m.DiameterMin, slices.Max(depth)), len(reached)
		}
		if v == source {
			m.Eccentricity = slices.Max(depth)
		}
	}
	m.DiameterMax = m.DiameterMin
	return m
}

// longestInSpanningTree is Prim's algorithm.
func longestInSpanningTree(points spatial.Points, metric spatial.Metric) (longest float64) {
	gaps, joined := slices.Repeat([]float64{math.Inf(1)}, points.Len()), make([]bool, points.Len())
	for newest, left := 0, points.Len()-1; left > 0; left-- {
		joined[newest], gaps[newest] = true, math.Inf(1)
		for v := range gaps {
			if !joined[v] {
				gaps[v] = min(gaps[v], metric.Distance(points.At(newest), points.At(v)))
			}
		}
		newest = slices.Index(gaps, slices.Min(gaps))
		longest = max(longest, gaps[newest])
	}
	return longest
}

func TestMeasuresMatchTheListedGraph(t *testing.T) {
	graphs, disconnected, levels := heavy.Size(42, 120), 0, simd.Available()
	for seed := range uint64(graphs) {
		rng := rand.New(rand.NewPCG(seed, 1))
		points, workers := scene.Random(rng, 2+rng.IntN(400)), pool.New(1+rng.IntN(4))
		metric, radius, source := scene.RandomMetric(rng, points), []float64{0.7, 0.7, 0.3, 1}[rng.IntN(4)], rng.IntN(points.Len())
		if seed%3 == 0 {
			metric = scene.AnyMetric(rng, points)
		}
		space := kd.Index(points, metric, levels[rng.IntN(len(levels))], true, workers)
		got, want := measure(t, space, radius, int32(source), workers), measurePlainly(points, metric, radius, source)
		workers.Close()
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("seed %d, %s:\n%s", seed, metric.Name(), diff)
		}
		disconnected += min(1, got.Components-1)
	}
	if disconnected < graphs/6 || disconnected > graphs*5/6 {
		t.Errorf("%d of %d graphs are disconnected, so one kind is hardly tested", disconnected, graphs)
	}
}

// Tiles in space have more neighbors than a list holds, and those in the plane fewer. On a line, a
// search is done with one tile before it comes to the next, and a later one goes the other way.
func TestSearchesReachEveryNeighborTile(t *testing.T) {
	for dim := 1; dim <= 3; dim++ {
		spec := layout.DefaultSpec()
		spec.N, spec.Dim, spec.Density = 2000, dim, 12
		if dim == 1 {
			spec.Kind, spec.Density = "lattice", 2.5
		}
		points, _ := layout.Generate(spec)
		workers, edges := pool.New(1), make(listed, spec.N)
		for v := range edges {
			for w := range edges {
				if (spatial.Euclidean{}).Distance(points.At(v), points.At(w)) <= 1 {
					edges[v] = append(edges[v], w)
				}
			}
		}
		tree := kd.Build(points, workers)
		g := New(t.Context(), kd.Space{Tree: tree, Metric: spatial.Euclidean{}}, 1, workers)
		for _, source := range []int{0, spec.N - 1} {
			got := slices.Repeat([]int{-1}, spec.N)
			g.unvisited = tree.FullSet()
			g.search(tree.SlotOf[source], func(tile int32, lanes uint64, depth int32) {
				for slot := range kd.Slots(tile, lanes) {
					got[tree.StationAt[slot]] = int(depth)
				}
			})
			if _, want := edges.depths(source); !slices.Equal(got, want) {
				t.Errorf("in %d dimensions, the depths from station %d differ", dim, source)
			}
		}
	}
}

// On a torus every station is on the rim, so the searches run out before the bounds meet.
func TestBoundsHoldTheDiameterOfALargeTorus(t *testing.T) {
	const side, diameter = 50, 50
	spec := layout.DefaultSpec()
	spec.Kind, spec.N, spec.Density = "lattice", side*side, math.Pi
	points, _ := layout.Generate(spec)
	workers := pool.New(2)
	defer workers.Close()
	space := kd.Space{Tree: kd.Build(points, workers), Metric: spatial.Torus{Period: spec.Period()}}
	g := New(t.Context(), space, 1.1, workers)
	c := g.Components()
	if e := g.Extent(c, g.Members(c, 0), 0); e.Eccentricity != diameter || e.DiameterMin != diameter || e.DiameterMax <= diameter || e.DiameterMax > 2*diameter {
		t.Errorf("got %+v, want open bounds from %d", e, diameter)
	}
}

func TestMeasuresStayNearLinearUnderAUsersMetric(t *testing.T) {
	heavy.Only(t)
	for _, s := range []scene.Scene{scene.Named("standard"), scene.Named("clusters")} {
		var costs [2]float64
		for i, n := range []int{1 << 11, 1 << 14} {
			points, metric := scene.Shuffled(s.Points(n), spatial.Manhattan{})
			calls, workers := new(atomic.Int64), pool.New(1)
			space := kd.Index(points, scene.Counted{Metric: metric, Calls: calls}, simd.Off, true, workers)
			calls.Store(0)
			g := New(t.Context(), space, 0.7, workers)
			g.Components()
			g.MaxDegree()
			g.EdgeLengths()
			Bottleneck(t.Context(), space, workers)
			costs[i] = float64(calls.Load()) / float64(n)
		}
		if costs[1] > 2*costs[0] {
			t.Errorf("%s: a station takes %.0f distances, and %.0f among eight times as many", s.Name, costs[0], costs[1])
		}
	}
}

func BenchmarkMeasures(b *testing.B) {
	for _, density := range []float64{64, 1024} {
		spec := layout.DefaultSpec()
		spec.N, spec.Density = scene.Stations(), density
		points, _ := layout.Generate(spec)
		workers := pool.New(1)
		level, _ := simd.Choose("auto")
		g := New(b.Context(), kd.Space{Tree: kd.Build(points, workers), Metric: spatial.Euclidean{}, SIMD: level}, 0.7, workers)
		for i, measure := range []func(){func() { g.Components() }, func() { g.MaxDegree() }, func() { g.EdgeLengths() }} {
			b.Run(fmt.Sprintf("density=%g/of=%s", density, []string{"components", "degree", "edges"}[i]), func(b *testing.B) {
				for b.Loop() {
					measure()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*spec.N), "ns/station")
			})
		}
	}
}
