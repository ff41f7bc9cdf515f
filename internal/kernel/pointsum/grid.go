package pointsum

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

const (
	greatestOrder = 14
	// An axis along which a box is thinner than this has one node. The bounds count that as misplacement.
	thinnest = 0x1p-500
)

// scheme is interpolation at some number of Chebyshev's nodes in [0, 2], which is its order.
type scheme struct {
	order         int
	nodes, scales [greatestOrder]float64
	lebesgue      float64 // bounds the sum of the magnitudes of the basis
	remainder     float64 // 2·α(α+1)…(α+order−1)/order!
}

func newScheme(order int, alpha float64) *scheme {
	// The last factor is for the rounding of the nodes.
	s := &scheme{order: order, lebesgue: 1 + 2/math.Pi*math.Log(float64(order)), remainder: 2 * 1.001}
	for i := range order {
		s.nodes[i] = 1 - math.Cos(math.Pi*(float64(i)+0.5)/float64(order))
		s.remainder *= (alpha + float64(i)) / float64(i+1)
	}
	for i := range order {
		s.scales[i] = 1
		for j := range order {
			if j != i {
				s.scales[i] /= s.nodes[i] - s.nodes[j]
			}
		}
	}
	return s
}

// basis sets Lagrange's polynomials at t, as products, which lose no digits.
func (s *scheme) basis(values *[greatestOrder]float64, t float64) {
	before, after, n := 1.0, 1.0, min(s.order, greatestOrder)
	for i := range n {
		values[i] = before * s.scales[i]
		before *= t - s.nodes[i]
	}
	for i := n - 1; i >= 0; i-- {
		values[i] *= after
		after *= t - s.nodes[i]
	}
}

// grid is a scheme's nodes along each axis of a box. The first axis runs fastest.
type grid struct {
	*scheme
	low, half spatial.Point
	counts    [3]int
	size      int

	amplifies  float64 // an error at the nodes, by at most this
	arithmetic float64 // bounds the rounding in spread and in at, over the weight or the greatest value
	// A gain from the distance d or more is interpolated within spreadOut·(quarter/d)^order of that at d.
	spreadOut, quarter float64
}

func (s *scheme) gridIn(box *kd.Box) grid {
	g := grid{scheme: s, low: box.Low, counts: [3]int{1, 1, 1}, size: 1, amplifies: 1}
	for axis := range g.half {
		if half := (box.High[axis] - box.Low[axis]) / 2; half >= thinnest {
			g.half[axis], g.counts[axis], g.size = half, s.order, g.size*s.order
		}
	}
	// Each axis's error is amplified by the axes before it, so the longest goes first.
	x, y, z := g.half[0], g.half[1], g.half[2]
	longest := max(x, y, z)
	for _, half := range [...]float64{longest, max(min(x, y), min(max(x, y), z)), min(x, y, z)} {
		if half > 0 {
			g.spreadOut += s.remainder * g.amplifies * raised(half/longest, s.order)
			g.amplifies *= s.lebesgue
			g.arithmetic += float64(16*s.order*s.order) * 0x1p-53
		}
	}
	g.quarter, g.arithmetic = longest/2, g.arithmetic*g.amplifies
	return g
}

// truncation bounds the error of interpolating a gain from some distance or more, over the gain at that distance.
func (g *grid) truncation(gap float64) float64 { return g.spreadOut * raised(g.quarter/gap, g.order) }

func raised(x float64, n int) float64 {
	power := 1.0
	for ; n > 0; n, x = n>>1, x*x {
		if n&1 != 0 {
			power *= x
		}
	}
	return power
}

// nodesFrom appends the nodes' offsets from an origin. From a corner nearby, they keep their digits however far
// out the box lies.
func (g *grid) nodesFrom(offsets []spatial.Point, origin spatial.Point) []spatial.Point {
	along := func(axis, i int) float64 { return g.low[axis] - origin[axis] + g.half[axis]*g.nodes[i] }
	for k := range g.counts[2] {
		for j := range g.counts[1] {
			for i := range g.counts[0] {
				offsets = append(offsets, spatial.Point{along(0, i), along(1, j), along(2, k)})
			}
		}
	}
	return offsets
}

// offsetOf returns a point's offset from the box's low corner.
func (g *grid) offsetOf(p *spatial.Point) spatial.Point {
	return spatial.Point{p[0] - g.low[0], p[1] - g.low[1], p[2] - g.low[2]}
}

type bases [3][greatestOrder]float64

func (g *grid) basesAt(b *bases, offset spatial.Point) {
	for axis, count := range g.counts {
		if b[axis][0] = 1; count > 1 {
			g.basis(&b[axis], offset[axis]/g.half[axis])
		}
	}
}

// spread adds a weight in the box to the nodes' weights, so that no polynomial of the grid can tell the difference.
func (g *grid) spread(weights []float64, b *bases, offset spatial.Point, weight float64) {
	g.basesAt(b, offset)
	xs := b[0][:g.counts[0]]
	for _, z := range b[2][:g.counts[2]] {
		for _, y := range b[1][:g.counts[1]] {
			row, share := weights[:len(xs)], weight*z*y
			for i, x := range xs {
				row[i] += share * x
			}
			weights = weights[len(xs):]
		}
	}
}

// at returns the value in the box of the polynomial that has some values at the nodes.
func (g *grid) at(values []float64, b *bases, offset spatial.Point) (value float64) {
	g.basesAt(b, offset)
	xs := b[0][:g.counts[0]]
	for _, z := range b[2][:g.counts[2]] {
		plane := 0.0
		for _, y := range b[1][:g.counts[1]] {
			row, line := values[:len(xs)], 0.0
			for i, x := range xs {
				line += row[i] * x
			}
			values, plane = values[len(xs):], plane+line*y
		}
		value += plane * z
	}
	return value
}
