package scene

import (
	"math"
	"math/rand/v2"

	"github.com/sinrsim/sinrsim/spatial"
)

// PowerLaws draw a station's power. Some depend on x, its place across the layout from 0 to 1.
var PowerLaws = map[string]func(rng *rand.Rand, x float64) float64{
	"10 dB":      func(rng *rand.Rand, _ float64) float64 { return LogUniform(rng, 1, 10) },
	"120 dB":     func(rng *rand.Rand, _ float64) float64 { return LogUniform(rng, 1e-6, 1e6) },
	"log-normal": func(rng *rand.Rand, _ float64) float64 { return math.Pow(10, 2*rng.NormFloat64()) },
	"Pareto":     func(rng *rand.Rand, _ float64) float64 { return min(math.Pow(1-rng.Float64(), -1/0.7), 1e14) },
	"giants":     func(rng *rand.Rand, _ float64) float64 { return onlyIf(rng.Float64() < 0.001, 1e6) },
	"dwarfs":     func(rng *rand.Rand, _ float64) float64 { return onlyIf(rng.Float64() < 0.1, 1e-9) },
	"loud edge":  func(_ *rand.Rand, x float64) float64 { return onlyIf(x < 0.05, 1e9) },
	"ramp":       func(_ *rand.Rand, x float64) float64 { return math.Pow(10, 12*x-6) },
}

func onlyIf(chosen bool, power float64) float64 {
	if chosen {
		return power
	}
	return 1
}

// DrawPowers draws each station's power by one of the PowerLaws.
func DrawPowers(rng *rand.Rand, law string, points spatial.Points) (powers []float64) {
	low, high := points.Bounds()
	for _, x := range points.X {
		powers = append(powers, PowerLaws[law](rng, (x-low[0])/(high[0]-low[0])))
	}
	return powers
}
