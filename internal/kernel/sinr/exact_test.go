package sinr

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

var repeat = flag.Int("repeat", 1, "multiplies the number of seeded cases")

// eachSeed checks some seeded trials, which must not all be silent, and sums the stages' counts.
func eachSeed(t *testing.T, seeds int, build func(*rand.Rand) trial) (total Stats) {
	t.Helper()
	heard := 0
	if testing.Short() {
		seeds = (seeds + 3) / 4
	}
	for seed := range seeds * *repeat {
		rng := rand.New(rand.NewPCG(uint64(seed), uint64(len(t.Name()))))
		receptions, stats := build(rng).check(t, rng)
		heard += receptions
		total.add(stats)
	}
	if heard == 0 {
		t.Error("nobody heard anything, so little was tested")
	}
	return total
}

func TestEveryLayoutAndDimension(t *testing.T) {
	for _, kind := range layout.Kinds() {
		for dim := 1; dim <= 3; dim++ {
			t.Run(fmt.Sprintf("%s/%d", kind, dim), func(t *testing.T) {
				eachSeed(t, 8, func(rng *rand.Rand) trial {
					return newTrial(rng, generate(t, rng, kind, int(logUniform(rng, 20, 6000)), dim))
				})
			})
		}
	}
}

func TestLargeRoundsUseTheFarField(t *testing.T) {
	stats := eachSeed(t, 6, func(rng *rand.Rand) trial {
		points := generate(t, rng, []string{"uniform", "clusters"}[rng.IntN(2)], 20_000, 2+rng.IntN(2))
		return trial{points: points, law: randomLaw(rng), senders: drawSenders(rng, points.Len(), 0.03)}
	})
	if stats.Climb == 0 {
		t.Error("no listener needed a ring, so the far field decided nothing")
	}
}

func TestHalvingChain(t *testing.T) {
	eachSeed(t, 30, func(rng *rand.Rand) trial {
		points := spatial.NewPoints(1000, 1+rng.IntN(3))
		for i := range points.X {
			points.X[i] = math.Ldexp(1, -i-rng.IntN(2)*70*(i/999))
		}
		return newTrial(rng, points)
	})
}

func TestNestedClusters(t *testing.T) {
	eachSeed(t, 20, func(rng *rand.Rand) trial { return newTrial(rng, nestedClusters(rng, 3000, 1+rng.IntN(3))) })
}

func TestStackedStations(t *testing.T) {
	eachSeed(t, 40, func(rng *rand.Rand) trial {
		points, spots := generate(t, rng, "uniform", 1500, 1+rng.IntN(3)), int(logUniform(rng, 1, 700))
		for i := spots; i < points.Len(); i++ {
			points.Set(i, points.At(rng.IntN(spots)))
		}
		return newTrial(rng, points)
	})
}

func TestLargeOffsets(t *testing.T) {
	eachSeed(t, 20, func(rng *rand.Rand) trial {
		points := generate(t, rng, layout.Kinds()[rng.IntN(6)], 3000, 1+rng.IntN(3))
		return newTrial(rng, transform(points, func(x float64) float64 { return x + 1e7 }))
	})
}

func TestExtremeScales(t *testing.T) {
	eachSeed(t, 40, func(rng *rand.Rand) trial {
		scale := []float64{0x1p-1060, 0x1p-950, 1e-160, 1e-30, 1e-6, 30, 1e140}[rng.IntN(7)]
		c := newTrial(rng, transform(generate(t, rng, "clusters", 800, 1+rng.IntN(3)), func(x float64) float64 { return x * scale }))
		if rng.IntN(2) == 0 {
			c.points.X[0] = 1e149
		}
		return c
	})
}

func TestExtremeLaws(t *testing.T) {
	eachSeed(t, 40, func(rng *rand.Rand) trial {
		c := newTrial(rng, generate(t, rng, "clusters", 1500, 1+rng.IntN(3)))
		c.law.Alpha = []float64{1e-9, 0.05, 0.7, 1, 9.5, 20, 64, 700, 1e7, 1e300}[rng.IntN(10)]
		c.law.Beta = []float64{1, 3, 1e6, 1e15}[rng.IntN(4)]
		return c
	})
}

func TestLatticeTies(t *testing.T) {
	eachSeed(t, 40, func(rng *rand.Rand) trial {
		const side = 48
		points, spacing, period := spatial.NewPoints(side*side, 2), []float64{1, 0.5, 0.2, 0x1p-30}[rng.IntN(4)], 2<<rng.IntN(5)
		c := trial{points: points, law: randomLaw(rng)}
		for i := range points.X {
			points.X[i], points.Y[i] = float64(i%side)*spacing, float64(i/side)*spacing
			if i%side%period == 0 && i/side%period == 0 {
				c.senders = append(c.senders, i)
			}
		}
		c.senders = c.senders[:[]int{1, 2, len(c.senders)}[rng.IntN(3)]]
		return c
	})
}

func TestNobodyOrEverybodySends(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, kind := range layout.Kinds() {
		for _, share := range []float64{0, 1} {
			c := trial{points: generate(t, rng, kind, 700, 2), law: randomLaw(rng), senders: drawSenders(rng, 700, share)}
			if heard, _ := c.check(t, rng); heard != 0 {
				t.Errorf("%s: %d receptions with a share of %g sending", kind, heard, share)
			}
		}
	}
	eachSeed(t, 6, func(rng *rand.Rand) trial {
		return trial{points: generate(t, rng, "uniform", 1200, 2), law: randomLaw(rng), senders: drawSenders(rng, 1200, 0.9)}
	})
}

// snowflake is a metric that the index knows nothing about.
type snowflake struct{ spatial.Euclidean }

func (s snowflake) Distance(a, b spatial.Point) float64 { return math.Sqrt(s.Euclidean.Distance(a, b)) }

func TestOtherMetrics(t *testing.T) {
	eachSeed(t, 24, func(rng *rand.Rand) trial {
		c := newTrial(rng, generate(t, rng, "uniform", 1000, 1+rng.IntN(3)))
		_, high := c.points.Bounds()
		small := spatial.Point{high[0] / 3, 0, 1}
		c.law.Metric = []spatial.Metric{
			spatial.Manhattan{}, spatial.Chebyshev{}, spatial.Torus{Period: high}, spatial.Torus{Period: small}, snowflake{},
		}[rng.IntN(5)]
		return c
	})
}

func TestOnlyListenersAreResolved(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	c := trial{points: generate(t, rng, "uniform", 9000, 2), law: Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}, senders: drawSenders(rng, 9000, 0.02)}
	want := c.want()
	workers := pool.New(3)
	defer workers.Close()
	for _, level := range simd.Available() {
		r, round := c.resolver(level, workers)
		for _, share := range []float64{0.5, 0.01, 0.2} {
			round.Listeners.Clear()
			expected := 0
			for _, station := range drawSenders(rng, len(want), share) {
				if round.Listeners.Add(r.Space.SlotOf[station]); want[station] >= 0 {
					expected++
				}
			}
			pairs := new(Sorter).Sort(r.Space.Tree, r.Resolve(round))
			for _, p := range pairs {
				if sender := r.Space.StationAt[p.Sender]; !round.Listeners.Has(p.Receiver) || want[p.Station] != sender {
					t.Fatalf("simd %s: station %d hears %d", level, p.Station, sender)
				}
			}
			if len(pairs) != expected || expected == 0 {
				t.Errorf("simd %s: %d receptions, want %d", level, len(pairs), expected)
			}
		}
	}
}
