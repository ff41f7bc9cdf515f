package setup

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

var subject = trial.Subject{New: func(n walk.Network) *dispatch.Resolver { return On(n, false) }, ISAs: simd.Available(), MostSilent: 1}

func TestEveryLayoutAndDimension(t *testing.T) {
	for _, kind := range layout.Kinds() {
		for dim := 1; dim <= 3; dim++ {
			t.Run(fmt.Sprintf("%s/%d", kind, dim), func(t *testing.T) {
				subject.EachSeed(t, 8, func(rng *rand.Rand) trial.Round {
					return trial.New(rng, trial.Generate(t, rng, kind, int(scene.LogUniform(rng, 20, 6000)), dim))
				})
			})
		}
	}
}

func TestLargeRoundsUseTheFarField(t *testing.T) {
	stats := subject.EachSeed(t, 6, func(rng *rand.Rand) trial.Round {
		points := trial.Generate(t, rng, []string{"uniform", "clusters"}[rng.IntN(2)], 20_000, 2+rng.IntN(2))
		return trial.Round{Points: points, Law: trial.RandomLaw(rng), Senders: trial.DrawSenders(rng, points.Len(), 0.03)}
	})
	if stats.Climb == 0 {
		t.Error("no listener needed a ring, so the far field decided nothing")
	}
}

func TestHalvingChain(t *testing.T) {
	subject.EachSeed(t, 30, func(rng *rand.Rand) trial.Round {
		points := spatial.NewPoints(1000, 1+rng.IntN(3))
		for i := range points.X {
			points.X[i] = math.Ldexp(1, -i-rng.IntN(2)*70*(i/999))
		}
		return trial.New(rng, points)
	})
}

func TestNestedClusters(t *testing.T) {
	subject.EachSeed(t, 20, func(rng *rand.Rand) trial.Round {
		return trial.New(rng, trial.NestedClusters(rng, 3000, 1+rng.IntN(3)))
	})
}

func TestStackedStations(t *testing.T) {
	subject.EachSeed(t, 40, func(rng *rand.Rand) trial.Round {
		points, spots := trial.Generate(t, rng, "uniform", 1500, 1+rng.IntN(3)), int(scene.LogUniform(rng, 1, 700))
		for i := spots; i < points.Len(); i++ {
			points.Set(i, points.At(rng.IntN(spots)))
		}
		return trial.New(rng, points)
	})
}

func TestLargeOffsets(t *testing.T) {
	subject.EachSeed(t, 20, func(rng *rand.Rand) trial.Round {
		points := trial.Generate(t, rng, layout.Kinds()[rng.IntN(6)], 3000, 1+rng.IntN(3))
		return trial.New(rng, trial.Transform(points, func(x float64) float64 { return x + 1e7 }))
	})
}

func TestExtremeScales(t *testing.T) {
	subject.EachSeed(t, 40, func(rng *rand.Rand) trial.Round {
		scale := []float64{0x1p-1060, 0x1p-950, 1e-160, 1e-30, 1e-6, 30, 1e140}[rng.IntN(7)]
		c := trial.New(rng, trial.Transform(trial.Generate(t, rng, "clusters", 800, 1+rng.IntN(3)), func(x float64) float64 { return x * scale }))
		if rng.IntN(2) == 0 {
			c.Points.X[0] = 1e149
		}
		return c
	})
}

func TestExtremeLaws(t *testing.T) {
	subject.EachSeed(t, 40, func(rng *rand.Rand) trial.Round {
		c := trial.New(rng, trial.Generate(t, rng, "clusters", 1500, 1+rng.IntN(3)))
		c.Law.Alpha = []float64{1e-9, 0.05, 0.7, 1, 9.5, 20, 64, 700, 1e7, 1e300}[rng.IntN(10)]
		c.Law.Beta = []float64{1, 3, 1e6, 1e15}[rng.IntN(4)]
		return c
	})
}

func TestLatticeTies(t *testing.T) {
	subject.EachSeed(t, 40, func(rng *rand.Rand) trial.Round {
		const side = 48
		points, spacing, period := spatial.NewPoints(side*side, 2), []float64{1, 0.5, 0.2, 0x1p-30}[rng.IntN(4)], 2<<rng.IntN(5)
		c := trial.Round{Points: points, Law: trial.RandomLaw(rng)}
		for i := range points.X {
			points.X[i], points.Y[i] = float64(i%side)*spacing, float64(i/side)*spacing
			if i%side%period == 0 && i/side%period == 0 {
				c.Senders = append(c.Senders, i)
			}
		}
		c.Senders = c.Senders[:[]int{1, 2, len(c.Senders)}[rng.IntN(3)]]
		return c
	})
}

func TestNobodyOrEverybodySends(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, kind := range layout.Kinds() {
		for _, share := range []float64{0, 1} {
			c := trial.Round{Points: trial.Generate(t, rng, kind, 700, 2), Law: trial.RandomLaw(rng), Senders: trial.DrawSenders(rng, 700, share)}
			if heard, _ := subject.Check(t, rng, c); heard != 0 {
				t.Errorf("%s: %d receptions with a share of %g sending", kind, heard, share)
			}
		}
	}
	subject.EachSeed(t, 6, func(rng *rand.Rand) trial.Round {
		return trial.Round{Points: trial.Generate(t, rng, "uniform", 1200, 2), Law: trial.RandomLaw(rng), Senders: trial.DrawSenders(rng, 1200, 0.9)}
	})
}

// snowflake is a metric that the index knows nothing about.
type snowflake struct{ spatial.Euclidean }

func (s snowflake) Distance(a, b spatial.Point) float64 { return math.Sqrt(s.Euclidean.Distance(a, b)) }

func TestOtherMetrics(t *testing.T) {
	subject.EachSeed(t, 24, func(rng *rand.Rand) trial.Round {
		c := trial.New(rng, trial.Generate(t, rng, "uniform", 1000, 1+rng.IntN(3)))
		_, high := c.Points.Bounds()
		small := spatial.Point{high[0] / 3, 0, 1}
		c.Law.Metric = []spatial.Metric{
			spatial.Manhattan{}, spatial.Chebyshev{}, spatial.Torus{Period: high}, spatial.Torus{Period: small}, snowflake{},
		}[rng.IntN(5)]
		return c
	})
}

func TestOnlyListenersAreResolved(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	c := trial.Round{Points: trial.Generate(t, rng, "uniform", 9000, 2), Law: rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}, Senders: trial.DrawSenders(rng, 9000, 0.02)}
	want := c.Want()
	workers := pool.New(3)
	defer workers.Close()
	for _, isa := range simd.Available() {
		n, round := c.Index(isa, workers)
		r := On(n, false)
		for _, share := range []float64{0.5, 0.01, 0.2} {
			round.Listeners.Clear()
			expected := 0
			for _, station := range trial.DrawSenders(rng, len(want), share) {
				if round.Listeners.Add(r.SlotOf[station]); want[station] >= 0 {
					expected++
				}
			}
			pairs := new(walk.Sorter).Sort(r.Tree, r.Resolve(round))
			for _, p := range pairs {
				if sender := r.StationAt[p.Sender()]; !round.Listeners.Has(p.Receiver) || want[p.Station] != sender {
					t.Fatalf("simd %s: station %d hears %d", isa, p.Station, sender)
				}
			}
			if len(pairs) != expected || expected == 0 {
				t.Errorf("simd %s: %d receptions, want %d", isa, len(pairs), expected)
			}
		}
	}
}

// No bound holds under such metrics, so they are measured pair by pair.
func TestMetricsThatBreakTheTriangleInequality(t *testing.T) {
	trial.Subject{New: subject.New, ISAs: []simd.ISA{simd.Off}, MostSilent: 2. / 3}.EachSeed(t, 24, func(rng *rand.Rand) trial.Round {
		return trial.WithRadio(rng, trial.Generate(t, rng, "uniform", 700, 2), scene.BrokenMetric(rng))
	})
}
