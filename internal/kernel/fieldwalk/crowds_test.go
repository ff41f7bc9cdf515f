package fieldwalk

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/spatial"
)

// Some strong senders stand far from the listeners, among whom there may be weak ones.
func TestCrowdsFromAfar(t *testing.T) {
	defer withGroups(rand.New(rand.NewPCG(0, 0)))()
	listBits = -2
	subject.EachSeed(t, 60, func(rng *rand.Rand) trial.Round {
		c, distance := &crowd{rng: rng, dim: 2}, scene.LogUniform(rng, 100, 3000)
		c.swarm(int(scene.LogUniform(rng, 18, 300)), spatial.Point{distance}, distance*scene.LogUniform(rng, 1e-4, 0.03))
		strong := len(c.at)
		c.swarm(rng.IntN(2)*rng.IntN(4), spatial.Point{}, 20)
		round := c.send(plainLaw([]float64{2, 2.5, 3}[rng.IntN(3)], 1), extras{fading: rng.IntN(2) == 0, levels: rng.IntN(3) == 0})
		c.swarm(1000, spatial.Point{}, 20)
		round.Points, round.Powers = c.points(), make([]float64, len(c.at))
		for i, power := 0, min(math.Pow(distance, round.Law.Alpha)*scene.LogUniform(rng, 0.1, 100), rule.MostPower); i < len(round.Senders); i++ {
			if round.Powers[i] = 1; i < strong {
				round.Powers[i] = power
			}
		}
		return round
	})
}
