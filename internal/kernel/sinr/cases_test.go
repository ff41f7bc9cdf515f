package sinr

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

// trial is one round on one layout.
type trial struct {
	points  spatial.Points
	law     Law
	senders []int // in station order
}

func logUniform(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

func randomLaw(rng *rand.Rand) Law {
	return Law{
		Alpha:  []float64{3, 4, 2, 6, 1.5, 1.5 + 4.5*rng.Float64(), 1.5 + 4.5*rng.Float64()}[rng.IntN(7)],
		Beta:   []float64{1, 1, 100, logUniform(rng, 1, 100)}[rng.IntN(4)],
		Metric: spatial.Euclidean{},
	}
}

func generate(t testing.TB, rng *rand.Rand, kind string, n, dim int) spatial.Points {
	t.Helper()
	spec := layout.DefaultSpec()
	spec.Kind, spec.N, spec.Dim, spec.Seed = kind, n, dim, rng.Uint64()
	spec.Density, spec.Hops = logUniform(rng, 1, 2000), 1+rng.IntN(min(n-1, 60))
	points, err := layout.Generate(spec)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func drawSenders(rng *rand.Rand, n int, share float64) (senders []int) {
	for station := range n {
		if rng.Float64() < share {
			senders = append(senders, station)
		}
	}
	return senders
}

func newTrial(rng *rand.Rand, points spatial.Points) trial {
	n := points.Len()
	return trial{points, randomLaw(rng), drawSenders(rng, n, logUniform(rng, 2, min(400, float64(n)))/float64(n))}
}

func (c trial) positions() (positions []spatial.Point) {
	for _, station := range c.senders {
		positions = append(positions, c.points.At(station))
	}
	return positions
}

// want returns whom each station hears by the reference, or -1.
func (c trial) want() []int32 {
	arrivals := Arrivals{At: c.positions()}
	heard := make([]int32, c.points.Len())
	for station := range heard {
		if heard[station] = -1; len(c.senders) > 0 {
			arrivals.Measure(c.law, c.points.At(station))
			if i := arrivals.Heard(0); i >= 0 {
				heard[station] = int32(c.senders[i])
			}
		}
	}
	for _, station := range c.senders {
		heard[station] = -1
	}
	return heard
}

func (c trial) resolver(level simd.Level, workers *pool.Pool) (*Resolver, Round) {
	space := kd.Space{Tree: kd.Build(c.points, workers), Metric: c.law.Metric, SIMD: level}
	round := Round{Listeners: space.FullSet()}
	for _, station := range c.senders {
		round.Senders = append(round.Senders, space.SlotOf[station])
	}
	return New(space, c.law, false, workers), round
}

// check compares every instruction set with the reference, each on 1 to 8 workers by lot.
func (c trial) check(t *testing.T, rng *rand.Rand) (receptions int, stats Stats) {
	t.Helper()
	want := c.want()
	for _, level := range simd.Available() {
		workers := pool.New(1 + rng.IntN(8))
		r, round := c.resolver(level, workers)
		rng.Shuffle(len(round.Senders), func(i, j int) { round.Senders[i], round.Senders[j] = round.Senders[j], round.Senders[i] })
		pairs := new(Sorter).Sort(r.Space.Tree, r.Resolve(round))
		workers.Close()
		receptions, stats = len(pairs), r.Stats()
		for station, sender := range want {
			got := int32(-1)
			if len(pairs) > 0 && pairs[0].Station == int32(station) {
				got, pairs = r.Space.StationAt[pairs[0].Sender], pairs[1:]
			}
			if got != sender {
				t.Fatalf("simd %s, %d workers, %+v, %d of %d sending: station %d at %v hears %d, want %d",
					level, workers.Size(), c.law, len(c.senders), len(want), station, c.points.At(station), got, sender)
			}
		}
		if len(pairs) > 0 {
			t.Fatalf("simd %s: %d receptions are repeated or out of order", level, len(pairs))
		}
	}
	return receptions, stats
}

func transform(points spatial.Points, f func(float64) float64) spatial.Points {
	for _, axis := range points.Axes() {
		for i, x := range axis {
			axis[i] = f(x)
		}
	}
	return points
}

// nestedClusters halves the stations into clusters within clusters, each much smaller than its parent.
func nestedClusters(rng *rand.Rand, n, dim int) spatial.Points {
	points, shrink := spatial.NewPoints(n, dim), logUniform(rng, 1e-4, 0.3)
	var fill func(from, to int, center spatial.Point, width float64)
	fill = func(from, to int, center spatial.Point, width float64) {
		for i := from; i < to; i++ {
			at := center
			for axis := range dim {
				at[axis] += width * rng.NormFloat64()
			}
			points.Set(i, at)
		}
		if third := (to - from) / 3; third > 8 {
			fill(from, from+third, points.At(from), width*shrink)
			fill(from+third, from+2*third, points.At(from+third), width*shrink)
		}
	}
	fill(0, n, spatial.Point{}, 3)
	return points
}
