package layout_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

func generate(t *testing.T, spec layout.Spec) spatial.Points {
	t.Helper()
	points, err := layout.Generate(spec)
	if err != nil || points.Len() != spec.N || points.Dim() != spec.Dim {
		t.Fatalf("%+v: got %d stations, %v", spec, points.Len(), err)
	}
	return points
}

func measure(t *testing.T, spec layout.Spec, metric spatial.Metric) protocol.Measures {
	t.Helper()
	network, err := protocol.NewNetwork(generate(t, spec), kernel.Model{Alpha: 3, Beta: 1, Epsilon: spec.Epsilon, Metric: metric}, kernel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer network.Close()
	m, _ := network.Measure(t.Context(), 0)
	return m
}

func TestLongLayoutsAreConnectedAndHaveTheirHops(t *testing.T) {
	for _, kind := range []string{"strip", "chain", "knots"} {
		for dim := 1; dim <= 3; dim++ {
			for _, epsilon := range []float64{0.1, 0.3, 0.5} {
				spec := layout.Spec{Kind: kind, N: 1500, Dim: dim, Density: 1, Hops: 12, Epsilon: epsilon}
				if m := measure(t, spec, nil); m.Components != 1 || m.Stacked > 0 || m.Diameter < 12 || m.Diameter > 16 {
					t.Errorf("%+v: %+v", spec, m)
				}
			}
		}
	}
}

func TestDensityIsTheMeanCountInAUnitBall(t *testing.T) {
	for _, kind := range []string{"uniform", "lattice"} {
		for dim := 1; dim <= 3; dim++ {
			spec := layout.Spec{Kind: kind, N: 8000, Dim: dim, Density: 300, Hops: 1}
			points, torus, count := generate(t, spec), spatial.Torus{Period: spec.Period()}, 0.0
			for pair := range 50 * spec.N {
				if torus.Distance(points.At(pair/spec.N), points.At(pair%spec.N)) <= 1 {
					count += 1. / 50
				}
			}
			if math.Abs(count/spec.Density-1) > 0.05 {
				t.Errorf("%+v: a unit ball holds %.1f", spec, count)
			}
		}
	}
}

func TestAChainsGranularityFollowsItsRatio(t *testing.T) {
	for _, ratio := range []float64{0.5, 0.25} {
		spec := layout.Spec{Kind: "chain", N: 5 + 4*400, Dim: 2, Density: 1, Hops: 4, Ratio: ratio, Epsilon: 0.3}
		if got, want := measure(t, spec, nil).Log2Granularity, -400*math.Log2(ratio); math.Abs(got-want) > 2 {
			t.Errorf("ratio %g: granularity 2^%g, want about 2^%g", ratio, got, want)
		}
	}
}

func TestAKnotReachesItsRelayAndNotTheNext(t *testing.T) {
	for _, epsilon := range []float64{0.1, 0.3, 0.45} {
		spec := layout.Spec{Kind: "knots", N: 500, Dim: 2, Density: 1, Hops: 4, Epsilon: epsilon}
		points := generate(t, spec)
		for station := 5; station < spec.N; station++ {
			own, next := spatial.Euclidean{}.Distance(points.At(station), points.At(1)), spatial.Euclidean{}.Distance(points.At(station), points.At(2))
			if own > 1-epsilon || next <= 1 {
				t.Fatalf("ε = %g: station %d is %g from its relay and %g from the next", epsilon, station, own, next)
			}
		}
	}
}

func TestTheSeedFixesTheLayout(t *testing.T) {
	for _, kind := range []string{"uniform", "strip", "clusters", "knots"} {
		spec := layout.DefaultSpec()
		spec.Kind, spec.N = kind, 50
		first, again := fmt.Sprint(generate(t, spec)), fmt.Sprint(generate(t, spec))
		if spec.Seed++; first != again || first == fmt.Sprint(generate(t, spec)) {
			t.Errorf("%s does not follow its seed", kind)
		}
	}
}

func TestWorkersFillABoxFromOneStream(t *testing.T) {
	spec := layout.DefaultSpec()
	spec.N, spec.Workers = 600_000, 3
	points, _ := layout.Generate(spec)
	draws, side := random.New(spec.Seed, "layout"), spec.Period()[0]
	for a, axis := range points.Axes() {
		for i, x := range axis {
			if want := draws.Float64() * side; x != want {
				t.Fatalf("station %d has %c = %g, want %g", i, 'x'+a, x, want)
			}
		}
	}
}
