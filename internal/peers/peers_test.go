package peers

import (
	"testing"

	"github.com/sinrsim/sinrsim/internal/kd"
	"github.com/sinrsim/sinrsim/internal/pool"
	"github.com/sinrsim/sinrsim/internal/scene"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/sinr"
	"github.com/sinrsim/sinrsim/spatial"
)

// A peer may be wrong by its method, but not by a fault here.
func TestPeersAreAsRightAsTheirMethods(t *testing.T) {
	const n = 20_000
	standard, workers := scene.Rounds[0], pool.New(1)
	level, _ := simd.Choose("auto")
	space := kd.Space{Tree: kd.Build(standard.Points(n), workers), Metric: spatial.Euclidean{}, SIMD: level}
	exact, senders := sinr.New(space, 3, 1, false, workers), standard.Slots(space.SlotOf, 1)[0]
	wrong := map[string]float64{}
	for _, p := range append([]Peer{{"cutoff-all", 1, cutoff(100)}}, All...) {
		p.Sample = 1
		tiles, _ := p.Tiles(space.Tree)
		heard := make([]int32, len(space.StationAt))
		if err := p.New(space)(senders, tiles, heard); err != nil {
			t.Fatal(err)
		}
		wrong[p.Name] = WrongShare(exact, senders, tiles, heard)
	}
	if wrong["scalar-all-pairs"] > 0 || max(wrong["vector-all-pairs"], wrong["cutoff-all"]) > 0.001 || wrong["barnes-hut"] > 0.01 ||
		!(0.1 > wrong["cutoff-2"] && wrong["cutoff-2"] > wrong["cutoff-4"] && wrong["cutoff-4"] > wrong["cutoff-8"] && wrong["cutoff-8"] > 0.001) {
		t.Errorf("the shares of wrong verdicts are %v", wrong)
	}
}
