package kd

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/spatial"
)

// The triangle inequality is tight on the line through a box's corners, so the stations stand on it,
// within a few roundings of the radius from one corner or the other.
func TestRimsHoldWhereTheyAreTight(t *testing.T) {
	rng, workers, metric := rand.New(rand.NewPCG(1, 0)), pool.New(1), spatial.Euclidean{}
	dropped, covered := 0, 0
	for trial := range 3000 {
		dim, radius := 1+trial%3, math.Exp2(200*rng.Float64()-100)
		var node Node
		for axis := range dim {
			half := radius * math.Exp2(-30*rng.Float64())
			node.Low[axis], node.High[axis] = -half, half
		}
		node.Radius = node.radius()
		corner, points := metric.Distance(node.High, spatial.Point{}), spatial.NewPoints(Lanes, dim)
		for i := range Lanes {
			blur := rng.NormFloat64() * []float64{0x1p-52, 0x1p-52, 0x1p-52, 0x1p-36}[rng.IntN(4)]
			stretch := (radius/corner + float64(i%2*2-1)) * (1 + blur)
			points.Set(i, spatial.Point{node.High[0] * stretch, node.High[1] * stretch, node.High[2] * stretch})
		}
		ball := Space{Tree: Build(points, workers), Metric: metric}.Ball(radius)
		for slot := range int32(Lanes) {
			high, low := metric.Distance(ball.At(slot), node.High) <= radius, metric.Distance(ball.At(slot), node.Low) <= radius
			may, must := ball.MayReach(0, 1<<slot, &node) != 0, ball.MustReach(0, 1<<slot, &node) != 0
			kept, covering := ball.Narrow(nil, []int32{slot}, &node)
			if (high || low) && (!may || len(kept)+covering != 1) || !(high && low) && (must || covering > 0) {
				t.Fatalf("trial %d: slot %d reaches the corners: %v, %v; but may = %v, must = %v, kept = %v, covering = %d",
					trial, slot, low, high, may, must, kept, covering)
			}
			dropped, covered = dropped+1-len(kept)-covering, covered+covering
		}
	}
	if dropped < 1000 || covered < 1000 {
		t.Errorf("only %d stations were dropped and %d covered", dropped, covered)
	}
}

// On a lattice, a neighbor just across a cut is exactly one radius away. On a small torus, one is anywhere.
func TestSearchLooksAcrossCuts(t *testing.T) {
	const side = 45
	points := spatial.NewPoints(side*side, 2)
	for i := range points.Len() {
		points.Set(i, spatial.Point{float64(i % side), float64(i / side)})
	}
	tree := Build(points, pool.New(1))
	for _, metric := range []spatial.Metric{spatial.Euclidean{}, spatial.Torus{Period: spatial.Point{30, 30}}} {
		ball, everyone, found := Space{Tree: tree, Metric: metric}.Ball(1), tree.FullSet(), 0
		for _, slot := range tree.SlotOf {
			box := PointBox(tree.At(slot))
			for _, tile := range ball.Search(nil, slot/Lanes, &box, everyone) {
				found += bits.OnesCount64(ball.Around(slot, tile, tree.Occupied[tile]))
			}
			for _, other := range tree.SlotOf {
				if metric.Distance(tree.At(slot), tree.At(other)) <= 1 {
					found--
				}
			}
		}
		if found != 0 {
			t.Errorf("%s: the search is off by %d pairs", metric.Name(), found)
		}
	}
}
