package kernel_test

import (
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/kernel"
)

// BenchmarkResolver is the standard round through the public API, which python/measure_round.py compares with.
func BenchmarkResolver(b *testing.B) {
	s, n := scene.Named("standard"), scene.Stations()
	r, err := kernel.NewResolver(s.Points(n), kernel.DefaultModel(), kernel.Options{Workers: 1})
	if err != nil {
		b.Fatal(err)
	}
	defer r.Close()
	rounds := s.Senders(n, 8)
	run := func(name string, play func(senders []int)) {
		b.Run(name, func(b *testing.B) {
			play(rounds[0])
			for i := 0; b.Loop(); i++ {
				play(rounds[i%len(rounds)])
			}
		})
	}
	run("Resolve", func(senders []int) { r.Resolve(senders) })
	run("Count", func(senders []int) { r.Count(senders) })
}
