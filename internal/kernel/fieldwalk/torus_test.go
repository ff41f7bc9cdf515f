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

// A station is at a corner of its node. One sender or a pair is near the seam along the first axis, and perhaps
// as many at the other side. A thin torus is so long that a node and a group may span half of its first period.
func TestTheSeamHoldsSomeSendersGain(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 15))
	for trial := range 24 {
		alpha, sides, pairs, closest := []float64{2, 4, 9}[trial%3], []float64{-1, 1}[:1+trial/3%2], float64(trial/6%2), 0.0
		length, widest := []float64{1, 400}[trial/12], []float64{0.15, 0.5}[trial/12]
		metric := spatial.Torus{Period: spatial.Point{1, length}}
		wrap, _ := torusOf(metric, &kd.Box{High: metric.Period})
		b := newBounds(plainLaw(alpha, 1), 2, simd.Off, wrap)
		s := newScanner(b, new(walk.Stats))
		b.periodsAt(1, &s.scan.Period)
		for range 10_000 {
			corner := spatial.Point{scene.LogUniform(rng, 0.001, widest), scene.LogUniform(rng, 0.001, 0.15)}
			node := &kd.Node{Box: kd.Box{Low: along(spatial.Point{}, corner, -1), High: corner}, Radius: math.Hypot(corner[0], corner[1])}
			o := folding{groupRadius: pairs * corner[0] * scene.LogUniform(rng, 0.1, 10)}
			o.keep = 1.6 * (node.Radius + o.groupRadius)
			x, y := 0.5-min(0.5, corner[0]+o.groupRadius)*rng.Float64()*rng.Float64(), (length/2-corner[1]-o.groupRadius)*rng.Float64()
			if math.Hypot(x, y) < o.keep || o.keep > 0.7*length {
				continue
			}
			o.keep = max(o.keep, y/1.01*float64(trial/12))
			s.mendSeam(node, &view{frame: frame{scale: 1}}, &o)
			sums, added := simd.Sums{}, 0.0
			for _, side := range sides {
				term := float32(2 * math.Pow(math.Hypot(x, y), -alpha-2) * (x + float64(s.scan.Overhang[0])))
				sums[simd.SumSeam], sums[simd.SumSides] = sums[simd.SumSeam]+term, sums[simd.SumSides]-float32(side)*term
				for _, sender := range []spatial.Point{{side*x - o.groupRadius, y}, {side*x + o.groupRadius, y}} {
					added += math.Pow(metric.Distance(sender, corner), -alpha) - math.Pow(spatial.Euclidean{}.Distance(sender, corner), -alpha)
				}
			}
			closest = max(closest, added/o.seamOf(&sums))
		}
		if !(0.95 < closest && closest <= 1) {
			t.Errorf("α = %g, sides %g, pairs %g: the seam adds up to %g of its bound", alpha, sides, pairs, closest)
		}
	}
}
