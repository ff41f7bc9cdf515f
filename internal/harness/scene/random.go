package scene

import (
	"math"
	"math/rand/v2"

	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

// Random draws a layout of n ≥ 2 stations for a property test: of any kind and dimension, from
// scattered to crowded, and now and then with stacked stations.
func Random(rng *rand.Rand, n int) spatial.Points {
	spec, kinds := layout.DefaultSpec(), layout.Kinds()
	spec.Kind, spec.N, spec.Dim, spec.Seed = kinds[rng.IntN(len(kinds))], n, 1+rng.IntN(3), rng.Uint64()
	spec.Density, spec.Hops = 2*math.Pow(200, rng.Float64()), 1+rng.IntN(min(n-1, 40))
	points := generate(spec)
	if rng.IntN(4) == 0 {
		for range n / 3 {
			points.Set(rng.IntN(n), points.At(rng.IntN(min(n, 3))))
		}
	}
	return points
}

// RandomMetric draws one of the metrics that the index knows, most often the Euclidean.
func RandomMetric(rng *rand.Rand, points spatial.Points) spatial.Metric {
	low, high := points.Bounds()
	torus := spatial.Torus{Period: spatial.Point{high[0] - low[0] + 0.1, 0.7 * (high[1] - low[1])}}
	return []spatial.Metric{spatial.Manhattan{}, spatial.Chebyshev{}, torus, spatial.Euclidean{}}[min(3, rng.IntN(7))]
}

func generate(spec layout.Spec) spatial.Points {
	points, err := layout.Generate(spec)
	if err != nil {
		panic(err)
	}
	return points
}

// LogUniform draws a number whose logarithm is uniform.
func LogUniform(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

// Blurred returns x, or a neighbor from one rounding to a tenth away.
func Blurred(rng *rand.Rand, x float64) float64 {
	return x * (1 + []float64{0, 2e-16, 1e-15, 1e-13, 1e-9, 1e-6, 1e-3, 0.1}[rng.IntN(8)]*(2*rng.Float64()-1))
}
