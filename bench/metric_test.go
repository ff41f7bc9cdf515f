package bench_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// hexagonal is a user's metric in the plane, whose unit ball is a regular hexagon.
type hexagonal struct{}

func (hexagonal) Name() string                { return "hexagonal" }
func (hexagonal) GrowthDimension(int) float64 { return 2 }

func (hexagonal) Distance(a, b spatial.Point) float64 {
	x, y := math.Abs(a[0]-b[0]), math.Abs(a[1]-b[1])
	return max(x, x/2+0.8660254037844386*y)
}

// The reference has an index of boxes and measures pair by pair, so the tree of balls has no say in it.
func TestRunsUnderAUsersMetricAreTheReferences(t *testing.T) {
	heavy.Only(t)
	rng := rand.New(rand.NewPCG(1, 2))
	metrics := []spatial.Metric{hexagonal{}, scene.Foreign{Metric: spatial.Torus{Period: spatial.Point{3, 3}}}, scene.BrokenMetric(rng)}
	for i := range 6 {
		spec := bench.DefaultSpec()
		spec.N, spec.Density, spec.Metric, spec.Audit, spec.Workers = 300, 24, metrics[i%3], true, 1+i%2
		if i >= 3 {
			spec.PowerSpread, spec.Fading = 6, kernel.Rayleigh
		}
		var results [2]*bench.Result
		for k := range results {
			spec.Reference = k == 1
			result, err := bench.Run(t.Context(), spec, bench.Hooks{})
			if err != nil {
				t.Fatal(err)
			}
			results[k] = result
		}
		got, want := results[0], results[1]
		if diff := cmp.Diff(want.Measures, got.Measures) + cmp.Diff(want.Outcome, got.Outcome); diff != "" || want.Informed < 100 {
			t.Errorf("%s, case %d, with %d informed:\n%s", spec.Metric.Name(), i, want.Informed, diff)
		}
	}
}
