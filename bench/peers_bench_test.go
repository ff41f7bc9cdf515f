package bench_test

import (
	"fmt"
	"testing"

	"github.com/sinrsim/sinrsim/internal/peers"
	"github.com/sinrsim/sinrsim/internal/scene"
)

// BenchmarkPeers has other methods resolve the same rounds, and counts their wrong verdicts in the first.
func BenchmarkPeers(b *testing.B) {
	for _, s := range scene.Rounds[:4] { // those in the plane at α = 3
		b.Run("scene="+s.Name, func(b *testing.B) {
			x := index(b, s, s.Points(scene.Stations()), 1)
			b.Run("peer=sinrsim", func(b *testing.B) { benchmarkRounds(b, x) })
			for _, p := range peers.All {
				b.Run(fmt.Sprint("peer=", p.Name), func(b *testing.B) {
					resolve, heard := p.New(x.Space), make([]int32, len(x.StationAt))
					tiles, stations := p.Tiles(x.Tree)
					if err := resolve(x.senders(0), tiles, heard); err != nil {
						b.Fatal(err)
					}
					wrong := peers.WrongShare(x.resolver(false), x.senders(0), tiles, heard)
					for round := 0; b.Loop(); round++ {
						if err := resolve(x.senders(round), tiles, heard); err != nil {
							b.Fatal(err)
						}
					}
					perItem(b, stations, "ns/station")
					b.ReportMetric(100*wrong, "%wrong")
				})
			}
		})
	}
}
