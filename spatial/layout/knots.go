package layout

import (
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

const relaysPerKnot = 4

// knots puts Hops+1 relays on a line, and all other stations into tight knots behind every fourth
// relay. A knot is a neighbor of its relay and out of range of the next, so it can jam the relay
// but cannot pass a message on.
func knots(s Spec, points spatial.Points, draws *random.Stream) {
	hop := s.hop()
	for relay := 0; relay <= s.Hops; relay++ {
		points.X[relay] = float64(relay) * hop
	}
	// At ε = 0.3 a knot has radius 0.02 and offset (−0.35, 0.3). From about ε = 0.48 on, no
	// neighbor of a relay is out of range of the next, and the knot stands as far back as it can.
	edge := 1 - s.Epsilon
	radius := float64(edge * (0.02 / 0.7))
	offset := spatial.Point{-max(float64(edge/2), min(1.05-float64(1.01*hop), float64(0.95*edge))), float64(edge * (0.3 / 0.7))}
	if offset[0] < -0.85*edge {
		offset[1] = 0
	}
	count := (s.Hops + relaysPerKnot - 1) / relaysPerKnot
	for station := s.Hops + 1; station < s.N; station++ {
		relay := min((station-s.Hops-1)%count*relaysPerKnot+1, s.Hops-1)
		at := draws.InBall(s.Dim)
		for axis := range at {
			at[axis] = offset[axis] + float64(radius*at[axis])
		}
		at[0] += points.X[relay]
		points.Set(station, at)
	}
}
