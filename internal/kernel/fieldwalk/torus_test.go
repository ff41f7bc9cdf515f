package fieldwalk

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// A station is at a corner of its node, and one sender is near the seam along the first axis.
func TestTheSeamHoldsOneSendersGain(t *testing.T) {
	rng, metric, closest := rand.New(rand.NewPCG(3, 15)), spatial.Torus{Period: spatial.Point{1, 1}}, 0.0
	for _, alpha := range []float64{2, 4, 9} {
		wrap, _ := torusOf(metric, &kd.Box{High: metric.Period})
		b := newBounds(plainLaw(alpha, 1), 2, simd.Off, wrap)
		s := newScanner(b, new(walk.Stats))
		b.periodsAt(1, &s.scan.Period)
		for range 20_000 {
			corner := spatial.Point{scene.LogUniform(rng, 0.01, 0.15), scene.LogUniform(rng, 0.001, 0.15)}
			node := &kd.Node{Box: kd.Box{Low: along(spatial.Point{}, corner, -1), High: corner}, Radius: math.Hypot(corner[0], corner[1])}
			o := folding{keep: 2.2 * node.Radius}
			s.mendSeam(node, &view{frame: frame{scale: 1}}, &o)
			sender := spatial.Point{-0.5 + corner[0]*rng.Float64()*rng.Float64(), (0.5 - corner[1]) * rng.Float64()}
			added := math.Pow(metric.Distance(sender, corner), -alpha) - math.Pow(spatial.Euclidean{}.Distance(sender, corner), -alpha)
			if d := math.Hypot(sender[0], sender[1]); d > o.keep {
				closest = max(closest, added/(o.seam*math.Pow(d, -alpha-2)*(-sender[0]+float64(s.scan.Overhang[0]))))
			}
		}
	}
	if !(0.95 < closest && closest <= 1) {
		t.Errorf("the seam adds up to %g of its bound", closest)
	}
}
