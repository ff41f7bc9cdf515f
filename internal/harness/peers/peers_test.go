package peers

import (
	"os"
	"slices"
	"testing"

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

// contest is a scene's rounds, and the kernel that judges them.
type contest struct {
	exact  *dispatch.Resolver
	rounds [][]int32
}

func newContest(s scene.Scene, n int, isa simd.ISA) contest {
	workers := pool.New(1)
	space := kd.Space{Tree: kd.Build(s.Points(n), workers), Metric: spatial.Euclidean{}, SIMD: isa}
	network := walk.Network{Space: space, Law: rule.Law{Alpha: 3, Beta: 1, Metric: space.Metric}, Pool: workers}
	return contest{setup.On(network, false), s.Slots(space.SlotOf, 8)}
}

// entrant is a peer in a contest.
type entrant struct {
	contest
	Method
	tiles, heard []int32
}

func (c contest) enter(p Peer) *entrant {
	e := &entrant{contest: c, Method: p.New(c.exact.Space)}
	for tile := 0; tile < c.exact.Space.Tiles(); tile += p.Sample {
		e.tiles = append(e.tiles, int32(tile))
	}
	e.heard = make([]int32, max(len(e.Order), len(c.exact.Space.StationAt)))
	return e
}

func (e *entrant) resolve(t testing.TB, round int) {
	if err := e.Resolve(e.rounds[round%len(e.rounds)], e.tiles, e.heard); err != nil {
		t.Fatal(err)
	}
}

// wrongShare judges the verdicts of the peer's listeners in the first rounds.
func (e *entrant) wrongShare(t testing.TB, rounds int) float64 {
	tree := e.exact.Space.Tree
	var wrong, all float64
	for round, senders := range e.rounds[:rounds] {
		listeners, want, got := tree.FullSet(), slices.Repeat([]int32{-1}, len(tree.StationAt)), e.heard
		for _, p := range new(walk.Sorter).Sort(tree, e.exact.Resolve(walk.Round{Senders: senders, Listeners: listeners})) {
			want[p.Receiver] = p.Sender()
		}
		if e.resolve(t, round); e.Order != nil {
			got = slices.Repeat([]int32{-2}, len(want))
			for i, slot := range e.Order {
				if slot >= 0 {
					got[slot] = e.heard[i]
				}
			}
		}
		for _, slot := range senders {
			listeners.Remove(slot)
		}
		for _, tile := range e.tiles {
			for slot := range kd.Slots(tile, listeners.Tile(tile)) {
				if all++; got[slot] != want[slot] {
					wrong++
				}
			}
		}
	}
	return wrong / all
}

// A peer may be wrong by its method, but not by a fault here.
func TestPeersAreAsRightAsTheirMethods(t *testing.T) {
	for _, isa := range simd.Available() {
		c, wrong := newContest(scene.Named("standard"), 12_000, isa), map[string]float64{}
		for _, p := range append([]Peer{{"cutoff-all", 1, cutoff(100)}}, All...) {
			p.Sample = 1
			wrong[p.Name] = c.enter(p).wrongShare(t, 2)
		}
		if wrong["scalar-all-pairs"] > 0 || max(wrong["vector-all-pairs"], wrong["cutoff-all"], wrong["particle-mesh"]) > 0.0003 || wrong["barnes-hut"] > 0.01 ||
			!(0.1 > wrong["cutoff-2"] && wrong["cutoff-2"] > wrong["cutoff-4"] && wrong["cutoff-4"] > wrong["cutoff-8"] && wrong["cutoff-8"] > 0.001) {
			t.Errorf("%s: the shares of wrong verdicts are %v", isa, wrong)
		}
	}
}

// Uneven layouts leave blocks partly empty, and strips without listeners.
func TestTheMeshFitsEachScene(t *testing.T) {
	for _, isa := range simd.Available() {
		for _, s := range scene.Rounds[:4] {
			if wrong := newContest(s, 40_000, isa).enter(Peer{Sample: 1, New: particleMesh}).wrongShare(t, 3); wrong > 0.001 {
				t.Errorf("%s, %s: the share of wrong verdicts is %g", isa, s.Name, wrong)
			}
		}
	}
}

func BenchmarkPeers(b *testing.B) {
	isa, err := simd.Choose(os.Getenv("SINRSIM_BENCH_SIMD"))
	if err != nil {
		b.Fatal(err)
	}
	for _, s := range scene.Rounds[:4] { // those in the plane at α = 3
		b.Run("scene="+s.Name, func(b *testing.B) {
			c := newContest(s, scene.Stations(), isa)
			tree := c.exact.Space.Tree
			run := func(b *testing.B, stations int, resolve func(round int)) {
				for round := 0; b.Loop(); round++ {
					resolve(round)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*stations), "ns/station")
			}
			b.Run("peer=sinrsim", func(b *testing.B) {
				everyone := tree.FullSet()
				resolve := func(round int) {
					c.exact.Resolve(walk.Round{Senders: c.rounds[round%len(c.rounds)], Listeners: everyone})
				}
				resolve(0) // as the peers did, to be judged
				run(b, tree.Len(), resolve)
			})
			for _, p := range All {
				b.Run("peer="+p.Name, func(b *testing.B) {
					e := c.enter(p)
					wrong, stations := e.wrongShare(b, 1), 0
					for _, tile := range e.tiles {
						stations += int(tree.Nodes[tree.Leaf[tile]].Count)
					}
					run(b, stations, func(round int) { e.resolve(b, round) })
					b.ReportMetric(100*wrong, "%wrong")
				})
			}
		})
	}
}
