// Package scene names the rounds on which the kernel's speed is measured, and draws layouts for tests.
package scene

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"

	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

// Scene is a layout with a share of its stations sending, at β = 1.
type Scene struct {
	Name    string
	Alpha   float64
	Sending float64
	Points  func(n int) spatial.Points
}

// Rounds are the scenes that have speed targets.
var Rounds = []Scene{
	{"standard", 3, 0.03, uniform(2, 32)},
	{"sparse", 3, 0.001, uniform(2, 32)},
	{"playoff", 3, 0.015, uniform(2, 1024)},
	{"clusters", 3, 0.03, gaussianClusters},
	{"alpha3.5", 3.5, 0.03, uniform(2, 32)},
	{"cube", 4, 0.03, uniform(3, 32)},
}

// Cliffs are small scenes that are hard on an index or on float32.
var Cliffs = []Scene{
	{"halving", 3, 0.03, halving},
	{"nested", 3, 0.03, nested},
	{"stacked", 3, 0.03, stacked},
}

// Stations returns the size of a scene: 2^20, or the value of SINRSIM_BENCH_N.
func Stations() int {
	if n, err := strconv.ParseFloat(os.Getenv("SINRSIM_BENCH_N"), 64); err == nil && n >= 1 {
		return int(n)
	}
	return 1 << 20
}

// Named returns one of the Rounds.
func Named(name string) Scene {
	return Rounds[slices.IndexFunc(Rounds, func(s Scene) bool { return s.Name == name })]
}

// Spot has the first half of n stations in a Gaussian spot of σ = 0.1, and the others in a 2×2 box
// around it.
func Spot(n int) spatial.Points {
	rng, points := rand.New(rand.NewPCG(7, 8)), spatial.NewPoints(n, 2)
	for i := range n {
		if points.X[i], points.Y[i] = 2*rng.Float64()-1, 2*rng.Float64()-1; i < n/2 {
			points.X[i], points.Y[i] = 0.1*rng.NormFloat64(), 0.1*rng.NormFloat64()
		}
	}
	return points
}

// Powers returns n ratios to the nominal power, uniform in dB over a width around it.
func Powers(n int, decibels float64) []float64 {
	rng, powers := rand.New(rand.NewPCG(9, 10)), make([]float64, n)
	for i := range powers {
		powers[i] = math.Pow(10, decibels*(rng.Float64()-0.5)/10)
	}
	return powers
}

// Senders draws some rounds' senders among n stations, each round's in order.
func (s Scene) Senders(n, rounds int) [][]int {
	rng, all := rand.New(rand.NewPCG(1, 2)), make([][]int, rounds)
	order, count := rng.Perm(n), max(1, int(math.Round(s.Sending*float64(n))))
	for round := range all {
		for i := range count {
			j := i + rng.IntN(n-i)
			order[i], order[j] = order[j], order[i]
		}
		all[round] = slices.Sorted(slices.Values(order[:count]))
	}
	return all
}

// Slots is Senders in terms of an index, which gives each station a slot.
func (s Scene) Slots(slotOf []int32, rounds int) [][]int32 {
	all := make([][]int32, rounds)
	for round, senders := range s.Senders(len(slotOf), rounds) {
		for _, station := range senders {
			all[round] = append(all[round], slotOf[station])
		}
	}
	return all
}

func uniform(dim int, density float64) func(int) spatial.Points {
	return func(n int) spatial.Points {
		spec := layout.DefaultSpec()
		spec.N, spec.Dim, spec.Density = n, dim, density
		return generate(spec)
	}
}

// gaussianClusters has 256 clusters, from 0.01 to 10 ranges wide, in the standard scene's square.
func gaussianClusters(n int) spatial.Points {
	rng, points := rand.New(rand.NewPCG(3, 4)), uniform(2, 32)(n)
	type cluster struct{ x, y, width float64 }
	clusters := make([]cluster, min(n, 256))
	for i := range clusters {
		clusters[i] = cluster{points.X[i], points.Y[i], math.Pow(10, 3*rng.Float64()-2)}
	}
	for i := range n {
		c := clusters[rng.IntN(len(clusters))]
		points.X[i], points.Y[i] = c.x+c.width*rng.NormFloat64(), c.y+c.width*rng.NormFloat64()
	}
	return points
}

// halving has 1,000 stations at x = 2^-i.
func halving(int) spatial.Points {
	points := spatial.NewPoints(1000, 1)
	for i := range points.X {
		points.X[i] = math.Ldexp(1, -i)
	}
	return points
}

// nested has four clusters within each cluster, each a fiftieth as wide, seven deep.
func nested(int) spatial.Points {
	rng, points := rand.New(rand.NewPCG(5, 6)), spatial.NewPoints(1<<14, 2)
	for size, width := points.Len()/4, 2.0; size >= 1; size, width = size/4, width/50 {
		for first := 0; first < points.Len(); first += size {
			x, y := width*rng.NormFloat64(), width*rng.NormFloat64()
			for i := first; i < first+size; i++ {
				points.X[i] += x
				points.Y[i] += y
			}
		}
	}
	return points
}

// stacked has 16,384 stations on 512 spots, half of them on one.
func stacked(int) spatial.Points {
	spots, points := uniform(2, 8)(512), spatial.NewPoints(1<<14, 2)
	for i := range points.Len() {
		points.Set(i, spots.At(i%2*(i/2%spots.Len())))
	}
	return points
}
