package bench_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/sinrsim/sinrsim/internal/kd"
	"github.com/sinrsim/sinrsim/internal/pool"
	"github.com/sinrsim/sinrsim/internal/scene"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/sinr"
	"github.com/sinrsim/sinrsim/spatial"
)

func perStation(b *testing.B, n int) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(n), "ns/station")
}

// benchSIMD is the instruction set that SINRSIM_BENCH_SIMD names, or the best.
func benchSIMD(b *testing.B) simd.Level {
	level, err := simd.Choose(os.Getenv("SINRSIM_BENCH_SIMD"))
	if err != nil {
		b.Fatal(err)
	}
	return level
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
			perStation(b, points.Len())
		})
	}
}

func BenchmarkRound(b *testing.B) {
	for _, s := range scene.Rounds {
		for workers := 1; workers == 1 || workers == 2 && s.Name == "standard"; workers++ {
			b.Run(fmt.Sprintf("scene=%s/workers=%d", s.Name, workers), func(b *testing.B) {
				benchmarkRounds(b, s, s.Points(scene.Stations()), workers, false)
			})
		}
	}
}

func benchmarkRounds(b *testing.B, s scene.Scene, points spatial.Points, size int, reference bool) {
	workers := pool.New(size)
	defer workers.Close()
	space := kd.Space{Tree: kd.Build(points, workers), Metric: spatial.Euclidean{}, SIMD: benchSIMD(b)}
	r, everyone := sinr.New(space, s.Alpha, 1, reference, workers), space.FullSet()
	rounds, slots := s.Senders(points.Len(), 8), []int32(nil)
	resolve := func(round int) {
		slots = slots[:0]
		for _, station := range rounds[round%len(rounds)] {
			slots = append(slots, space.SlotOf[station])
		}
		r.Resolve(sinr.Round{Senders: slots, Listeners: everyone})
	}
	workers.Label("round")
	resolve(0)
	resolve(1)
	before := r.Stats()
	b.ReportAllocs()
	for round := 0; b.Loop(); round++ {
		resolve(round)
	}
	perStation(b, points.Len())
	after, percent := r.Stats(), 100/float64(b.N)/float64(points.Len())
	b.ReportMetric(float64(after.Tile-before.Tile)*percent, "%tile")
	b.ReportMetric(float64(after.Climb-before.Climb)*percent, "%climb")
	b.ReportMetric(float64(after.Float64-before.Float64)*percent, "%float64")
	b.ReportMetric(float64(after.Reference-before.Reference)*percent, "%reference")
}
