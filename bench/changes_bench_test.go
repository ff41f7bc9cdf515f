package bench_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// movingRatios are ratios whose samples have so many turns that the index is built anew at least twice in each.
var movingRatios = []struct {
	name       string
	work, base work
	turns      int
}{
	{"moving", rounds("standard", moving(0.01)), rounds("standard"), 100},
	{"moving-torus", rounds("standard", torus, moving(0.01)), rounds("standard", torus), 100},
	{"moving-fast", rounds("standard", moving(1)), rounds("standard"), 9},
	{"teleporting", rounds("standard", moving(100)), rounds("standard"), 2},
}

func moving(speed float64) func(*variant) { return func(v *variant) { v.speed = speed } }
func channels(count int) func(*variant)   { return func(v *variant) { v.channels = count } }
func jammers(v *variant)                  { v.jammed = true }

// afterMoves has all stations go straight on before each round, which loosens the boxes the fastest. The time
// includes finding their positions.
func (v variant) afterMoves(b *testing.B, resolver *kernel.Resolver, start spatial.Points, round func(int) time.Duration) func(int) time.Duration {
	torus, _ := v.model.Metric.(spatial.Torus)
	paths, err := mobility.Direction(start, mobility.Spec{Speed: mobility.Interval{Low: v.speed, High: v.speed}, Period: torus.Period})
	if err != nil {
		b.Fatal(err)
	}
	points, now := spatial.NewPoints(start.Len(), start.Dim()), int64(1)
	return func(turn int) time.Duration {
		now++
		began := time.Now()
		paths.At(now, points, 0, points.Len())
		if err := resolver.Move(points); err != nil {
			b.Fatal(err)
		}
		moved := time.Since(began)
		return moved + round(turn)
	}
}

// drawChannels gives each station another channel in each round.
func (v variant) drawChannels(round int) (channels []int32) {
	rng := rand.New(rand.NewPCG(11, uint64(round)))
	for i := 0; v.channels > 0 && i < v.n; i++ {
		channels = append(channels, int32(rng.IntN(v.channels)))
	}
	return channels
}

// scatterJammers has a jammer beside every thousandth station, 10 dB up, and one a million ranges away.
func scatterJammers(points spatial.Points) []kernel.Jammer {
	jammers := []kernel.Jammer{{At: spatial.Point{1e6}, Power: 10, Duty: 1}}
	for i := 0; i < points.Len(); i += 1000 {
		jammers = append(jammers, kernel.Jammer{At: spatial.Point{points.X[i] + 0.1, points.Y[i]}, Power: 10, Duty: 0.5})
	}
	return jammers
}
