package peers

import (
	"os"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/sinr"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// contest is a scene's rounds, and the kernel that judges them.
type contest struct {
	exact  *sinr.Resolver
	rounds [][]int32
	heard  []int32
}

func newContest(t testing.TB, s scene.Scene, n int) contest {
	level, err := simd.Choose(os.Getenv("SINRSIM_BENCH_SIMD"))
	if err != nil {
		t.Fatal(err)
	}
	workers := pool.New(1)
	space := kd.Space{Tree: kd.Build(s.Points(n), workers), Metric: spatial.Euclidean{}, SIMD: level}
	return contest{sinr.New(space, sinr.Law{Alpha: 3, Beta: 1, Metric: space.Metric}, false, workers), s.Slots(space.SlotOf, 8), make([]int32, len(space.StationAt))}
}

// enter returns the peer's way to resolve a round, and the tiles that it covers.
func (c contest) enter(t testing.TB, p Peer) (resolve func(round int), tiles []int32) {
	for tile := 0; tile < c.exact.Space.Tiles(); tile += p.Sample {
		tiles = append(tiles, int32(tile))
	}
	own := p.New(c.exact.Space)
	return func(round int) {
		if err := own(c.rounds[round%len(c.rounds)], tiles, c.heard); err != nil {
			t.Fatal(err)
		}
	}, tiles
}

// wrongShare judges the verdicts of the tiles' listeners, just after a peer has resolved round 0.
func (c contest) wrongShare(tiles []int32) float64 {
	tree := c.exact.Space.Tree
	listeners, want := tree.FullSet(), slices.Repeat([]int32{-1}, len(c.heard))
	for _, p := range new(sinr.Sorter).Sort(tree, c.exact.Resolve(sinr.Round{Senders: c.rounds[0], Listeners: listeners})) {
		want[p.Receiver] = p.Sender
	}
	for _, slot := range c.rounds[0] {
		listeners.Remove(slot)
	}
	var wrong, all float64
	for _, tile := range tiles {
		for slot := range kd.Slots(tile, listeners.Tile(tile)) {
			if all++; c.heard[slot] != want[slot] {
				wrong++
			}
		}
	}
	return wrong / all
}

// A peer may be wrong by its method, but not by a fault here.
func TestPeersAreAsRightAsTheirMethods(t *testing.T) {
	c, wrong := newContest(t, scene.Rounds[0], 20_000), map[string]float64{}
	for _, p := range append([]Peer{{"cutoff-all", 1, cutoff(100)}}, All...) {
		p.Sample = 1
		resolve, tiles := c.enter(t, p)
		resolve(0)
		wrong[p.Name] = c.wrongShare(tiles)
	}
	if wrong["scalar-all-pairs"] > 0 || max(wrong["vector-all-pairs"], wrong["cutoff-all"]) > 0.001 || wrong["barnes-hut"] > 0.01 ||
		!(0.1 > wrong["cutoff-2"] && wrong["cutoff-2"] > wrong["cutoff-4"] && wrong["cutoff-4"] > wrong["cutoff-8"] && wrong["cutoff-8"] > 0.001) {
		t.Errorf("the shares of wrong verdicts are %v", wrong)
	}
}

func BenchmarkPeers(b *testing.B) {
	for _, s := range scene.Rounds[:4] { // those in the plane at α = 3
		b.Run("scene="+s.Name, func(b *testing.B) {
			c := newContest(b, s, scene.Stations())
			tree := c.exact.Space.Tree
			run := func(b *testing.B, stations int, resolve func(round int)) {
				for round := 0; b.Loop(); round++ {
					resolve(round)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*stations), "ns/station")
			}
			b.Run("peer=sinrsim", func(b *testing.B) {
				everyone := tree.FullSet()
				run(b, tree.Len(), func(round int) {
					c.exact.Resolve(sinr.Round{Senders: c.rounds[round%len(c.rounds)], Listeners: everyone})
				})
			})
			for _, p := range All {
				b.Run("peer="+p.Name, func(b *testing.B) {
					resolve, tiles := c.enter(b, p)
					resolve(0)
					wrong, stations := c.wrongShare(tiles), 0
					for _, tile := range tiles {
						stations += int(tree.Nodes[tree.Leaf[tile]].Count)
					}
					run(b, stations, resolve)
					b.ReportMetric(100*wrong, "%wrong")
				})
			}
		})
	}
}
