package sinr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/random"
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

	powers []float64 // by station, or nil
	sense  int
	draws  random.Stream
	deaf   func(station int) bool // nil if all listen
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
	return trial{points: points, law: randomLaw(rng), senders: drawSenders(rng, n, logUniform(rng, 2, min(400, float64(n)))/float64(n))}
}

// reference returns a function that gives the reference's answer for a station if it were at some
// place: the station that it hears, or its level, or -1.
func (c trial) reference() func(station int, at spatial.Point) int32 {
	a := new(Arrivals)
	for _, station := range c.senders {
		if a.At = append(a.At, c.points.At(station)); c.powers != nil {
			a.Powers = append(a.Powers, c.powers[station])
		}
	}
	return func(station int, at spatial.Point) int32 {
		if a.Measure(c.law, at); c.sense > 0 {
			if level := a.Level(); level >= c.sense {
				return int32(level)
			}
		} else if i := a.Heard(Draw(c.draws, int32(station))); i >= 0 {
			return int32(c.senders[i])
		}
		return -1
	}
}

func (c trial) listens(station int) bool { return c.deaf == nil || !c.deaf(station) }

// want returns each station's answer.
func (c trial) want() []int32 {
	answers, reference := make([]int32, c.points.Len()), c.reference()
	for _, station := range c.senders {
		answers[station] = -1
	}
	for station := range answers {
		if answers[station] == 0 && c.listens(station) {
			answers[station] = reference(station, c.points.At(station))
		} else {
			answers[station] = -1
		}
	}
	return answers
}

func (c trial) resolver(level simd.ISA, workers *pool.Pool) (*Resolver, Round) {
	space := kd.Space{Tree: kd.Build(c.points, workers), Metric: c.law.Metric, SIMD: level}
	round := Round{Listeners: space.NewSet(), Sense: c.sense, Draws: c.draws}
	for _, station := range c.senders {
		round.Senders = append(round.Senders, space.SlotOf[station])
	}
	if c.powers != nil {
		round.Powers = make([]float64, len(space.StationAt))
	}
	for station, slot := range space.SlotOf {
		if c.listens(station) {
			round.Listeners.Add(slot)
		}
		if c.powers != nil {
			round.Powers[slot] = c.powers[station]
		}
	}
	return New(space, c.law, false, workers), round
}

func (c trial) String() string {
	return fmt.Sprintf("%T %+v, powers %t, sense %d, %d of %d sending", c.law.Metric, c.law, c.powers != nil, c.sense, len(c.senders), c.points.Len())
}

// check compares every instruction set with the reference, each on 1 to 8 workers by lot.
func (c trial) check(t *testing.T, rng *rand.Rand) (answers int, stats Stats) {
	t.Helper()
	want := c.want()
	for _, level := range simd.Available() {
		workers := pool.New(1 + rng.IntN(8))
		r, round := c.resolver(level, workers)
		answers, stats = c.compare(t, rng, r, round, want), r.Stats()
		workers.Close()
	}
	return answers, stats
}

// compare resolves a round with and without the senders' names, and returns the number of answers.
func (c trial) compare(t *testing.T, rng *rand.Rand, r *Resolver, round Round, want []int32) (answers int) {
	t.Helper()
	const unnamed = math.MaxInt32
	rng.Shuffle(len(round.Senders), func(i, j int) { round.Senders[i], round.Senders[j] = round.Senders[j], round.Senders[i] })
	for _, round.Anonymous = range []bool{false, true} {
		got := slices.Repeat([]int32{-1}, len(want))
		answers = 0
		for _, heard := range r.Resolve(round) {
			for _, hit := range heard.Hits {
				for slot := range kd.Slots(hit.Tile, hit.Lanes) {
					station, answer := r.Space.StationAt[slot], int32(unnamed)
					if !round.Anonymous {
						if answer, heard.From = heard.From[0], heard.From[1:]; c.sense == 0 {
							answer = r.Space.StationAt[answer]
						}
					}
					if answers++; got[station] >= 0 {
						t.Fatalf("simd %s, %v: station %d is answered twice", r.Space.SIMD, c, station)
					}
					got[station] = answer
				}
			}
		}
		for station, answer := range got {
			if answer != want[station] && (answer != unnamed || want[station] < 0) {
				t.Fatalf("simd %s, %d workers, anonymous %t, %v: station %d at %v gets %d, want %d",
					r.Space.SIMD, len(r.workers), round.Anonymous, c, station, c.points.At(station), answer, want[station])
			}
		}
	}
	return answers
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
