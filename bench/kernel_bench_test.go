package bench_test

import (
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

func perItem(b *testing.B, n int, unit string) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(n), unit)
}

// benchSIMD is the instruction set that SINRSIM_BENCH_SIMD names, or the best.
func benchSIMD(b *testing.B) simd.ISA {
	isa, err := simd.Choose(os.Getenv("SINRSIM_BENCH_SIMD"))
	if err != nil {
		b.Fatal(err)
	}
	return isa
}

func BenchmarkIndex(b *testing.B) {
	for _, s := range scene.Rounds {
		if s.Name != "standard" && s.Name != "clusters" {
			continue
		}
		b.Run("scene="+s.Name, func(b *testing.B) {
			points, workers := s.Points(scene.Stations()), pool.New(1)
			b.ReportAllocs()
			for b.Loop() {
				kd.Build(points, workers)
			}
			perItem(b, points.Len(), "ns/station")
		})
	}
}

// indexed is a scene with its index and some rounds' senders.
type indexed struct {
	kd.Space
	workers  *pool.Pool
	everyone *kd.Set
	alpha    float64
	rounds   [][]int32
}

func index(b *testing.B, s scene.Scene, points spatial.Points, workers int) *indexed {
	x := &indexed{workers: pool.New(workers), alpha: s.Alpha}
	b.Cleanup(x.workers.Close)
	x.Space = kd.Space{Tree: kd.Build(points, x.workers), Metric: spatial.Euclidean{}, SIMD: benchSIMD(b)}
	x.everyone, x.rounds = x.FullSet(), s.Slots(x.SlotOf, 8)
	return x
}

func (x *indexed) senders(round int) []int32 { return x.rounds[round%len(x.rounds)] }

func (x *indexed) resolver(reference bool) *dispatch.Resolver {
	return setup.On(walk.Network{Space: x.Space, Law: rule.Law{Alpha: x.alpha, Beta: 1, Metric: x.Metric}, Pool: x.workers}, reference)
}

func (x *indexed) resolve(r *dispatch.Resolver, round int) {
	r.Resolve(walk.Round{Senders: x.senders(round), Listeners: x.everyone})
}

func BenchmarkRound(b *testing.B) {
	for _, s := range scene.Rounds {
		for workers := 1; workers == 1 || workers == 2 && s.Name == "standard"; workers++ {
			b.Run(fmt.Sprintf("scene=%s/workers=%d", s.Name, workers), func(b *testing.B) {
				benchmarkRounds(b, index(b, s, s.Points(scene.Stations()), workers))
			})
		}
	}
}

func benchmarkRounds(b *testing.B, x *indexed) {
	r := x.resolver(false)
	x.workers.Label("round")
	for round := range x.rounds {
		x.resolve(r, round)
	}
	before := r.Stats()
	b.ReportAllocs()
	for round := 0; b.Loop(); round++ {
		x.resolve(r, round)
	}
	perItem(b, x.Len(), "ns/station")
	after, percent := r.Stats(), 100/float64(b.N)/float64(x.Len())
	b.ReportMetric(float64(after.Near-before.Near)*percent, "%tile")
	b.ReportMetric(float64(after.Climb-before.Climb)*percent, "%climb")
	b.ReportMetric(float64(after.Refine-before.Refine)*percent, "%float64")
	b.ReportMetric(float64(after.Reference-before.Reference)*percent, "%reference")
}

// BenchmarkCliff times the fast resolver on hard layouts, and in turns with it the reference.
func BenchmarkCliff(b *testing.B) {
	for _, s := range append([]scene.Scene{{Name: "pla85900", Alpha: 3}}, scene.Cliffs...) {
		for _, s.Sending = range []float64{0.002, 0.03, 0.3} {
			b.Run(fmt.Sprintf("scene=%s/sending=%g", s.Name, s.Sending), func(b *testing.B) {
				x := index(b, s, cliffPoints(b, s), 1)
				resolvers := [2]*dispatch.Resolver{x.resolver(false), x.resolver(true)}
				var took [2]time.Duration
				x.resolve(resolvers[0], 0)
				for round := 0; b.Loop(); round++ {
					for i, r := range resolvers {
						start := time.Now()
						x.resolve(r, round)
						took[i] += time.Since(start)
					}
				}
				b.ReportMetric(float64(took[0])/float64(b.N), "ns/op")
				b.ReportMetric(float64(took[0])/float64(took[1]), "x-reference")
			})
		}
	}
}

func cliffPoints(b *testing.B, s scene.Scene) spatial.Points {
	if s.Points != nil {
		return s.Points(0)
	}
	site, err := realLayout(b, s.Name+".tsp").Load(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	n := min(site.Points.Len(), scene.Stations())
	return spatial.Points{X: site.Points.X[:n], Y: site.Points.Y[:n]}
}
