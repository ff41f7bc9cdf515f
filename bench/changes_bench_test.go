package bench_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

func moving(speed float64) func(*variant) { return func(v *variant) { v.speed = speed } }
func channels(count int) func(*variant)   { return func(v *variant) { v.channels = count } }
func jammers(v *variant)                  { v.jammed = true }

// afterMoves returns the mean time of so many rounds that the index is built anew among them. Before each, all stations
// go straight on, which loosens the boxes the fastest. The time includes finding their positions.
func (v variant) afterMoves(b *testing.B, resolver *kernel.Resolver, start spatial.Points, round func(int) time.Duration) func(int) time.Duration {
	torus, _ := v.model.Metric.(spatial.Torus)
	paths, err := mobility.Direction(start, mobility.Spec{Speed: mobility.Interval{Low: v.speed, High: v.speed}, Period: torus.Period})
	if err != nil {
		b.Fatal(err)
	}
	points, now, rounds := spatial.NewPoints(start.Len(), start.Dim()), 1, 4+int(0.6/v.speed)
	return func(int) (took time.Duration) {
		for range rounds {
			now++
			began := time.Now()
			paths.At(int64(now), points, 0, points.Len())
			if err := resolver.Move(points); err != nil {
				b.Fatal(err)
			}
			took += time.Since(began)
			took += round(now)
		}
		return took / time.Duration(rounds)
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
