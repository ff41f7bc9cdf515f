package fieldwalk

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// behindAFront has most stations of a strip send, and those at one end listen.
func behindAFront(rng *rand.Rand) trial.Round {
	c := trial.Round{Points: spatial.NewPoints(14000, 2), Law: plainLaw(3, 1)}
	for station := range c.Points.Len() {
		x := 100 * rng.Float64()
		if c.Points.Set(station, spatial.Point{x, 8 * rng.Float64()}); x > 2 && rng.IntN(4) > 0 {
			c.Senders = append(c.Senders, station)
		}
	}
	c.Deaf = func(station int) bool { return c.Points.X[station] > 2 }
	return c
}

// A station is at a node's rim, and its child's only sender at the other end of that child.
func TestNearestSendersAreWithinTheirBound(t *testing.T) {
	closest := 0.0
	for seed := range uint64(200) {
		rng, xs := rand.New(rand.NewPCG(seed, 16)), make([]float64, 1000)
		for i := range xs {
			xs[i] = rng.Float64()
		}
		w := begun(onLine(plainLaw(3, 1), 4+rng.IntN(12), xs...), simd.Off)
		for i := range w.tree.Nodes {
			node := &w.tree.Nodes[i]
			center, _, _ := node.Center()
			for _, x := range []float64{node.Low[0], node.High[0]} {
				nearest := math.Inf(1)
				for _, sender := range w.round.X[:len(w.round.Slots)] {
					nearest = min(nearest, math.Abs(sender-x))
				}
				if !node.IsTile() {
					closest = max(closest, (math.Abs(x-center)+nearest)/w.round.nearestWithin(node))
				}
			}
		}
	}
	if closest > 1 || closest < 0.95 {
		t.Errorf("the nearest senders reach %g of their bound", closest)
	}
}

func TestListenersBehindAFront(t *testing.T) { subject.EachSeed(t, 1, behindAFront) }
