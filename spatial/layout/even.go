package layout

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

// uniform scatters the stations over a segment, a square or a cube.
func uniform(s Spec, points spatial.Points, draws *random.Stream) {
	s.fillBox(points, s.Period(), draws)
}

// strip scatters the stations over a box that is Hops edges long and one wide.
func strip(s Spec, points spatial.Points, draws *random.Stream) {
	s.fillBox(points, s.stripSides(), draws)
}

func (s Spec) stripSides() spatial.Point {
	return spatial.Point{float64(s.Hops) * (1 - s.Epsilon), 1 - s.Epsilon, 1 - s.Epsilon}
}

func (s Spec) fillBox(points spatial.Points, sides spatial.Point, draws *random.Stream) {
	const span = 1 << 18
	size := s.Workers
	if s.N <= span {
		size = 1
	}
	workers := pool.New(size)
	defer workers.Close()
	for a, axis := range points.Axes() {
		workers.Spans(len(axis), span, func(_, from, to int) {
			own := draws.After(uint64(from))
			for i := from; i < to; i++ {
				axis[i] = own.Float64() * sides[a]
			}
		})
		*draws = draws.After(uint64(len(axis)))
	}
}

// lattice fills a square grid row by row.
func lattice(s Spec, points spatial.Points, _ *random.Stream) {
	shape, spacing, stride := s.latticeShape(), s.spacing(), 1
	for a, axis := range points.Axes() {
		for i := range axis {
			axis[i] = float64(i/stride%shape[a]) * spacing
		}
		stride *= shape[a]
	}
}

func (s Spec) spacing() float64 { return s.cubeSide(1) }

func (s Spec) latticeShape() (shape [3]int) {
	side := int(math.Ceil(portable.Pow(float64(s.N), 1/float64(s.Dim)) - 1e-6))
	layers := s.N
	for axis := range s.Dim - 1 {
		shape[axis], layers = side, (layers+side-1)/side
	}
	shape[s.Dim-1] = layers
	return shape
}
