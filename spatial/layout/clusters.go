package layout

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

// clusters scatters half of the stations like uniform, which keeps the graph connected at the usual
// densities. The others form √N/4 Gaussian clusters, whose widths run from 0.01 to 1 on a log scale.
func clusters(s Spec, points spatial.Points, draws *random.Stream) {
	uniform(s, points, draws)
	side := s.side()
	type cluster struct {
		center spatial.Point
		width  float64
	}
	all := make([]cluster, int(math.Ceil(math.Sqrt(float64(s.N))/4)))
	for i := range all {
		for axis := range s.Dim {
			all[i].center[axis] = draws.Float64() * side
		}
		all[i].width = min(portable.Pow(100, -draws.Float64()), side)
	}
	for station := 1; station < s.N; station += 2 {
		c := &all[draws.Below(uint64(len(all)))]
		for a, axis := range points.Axes() {
			x := -1.0
			for x < 0 || x >= side {
				x = c.center[a] + float64(c.width*draws.Normal())
			}
			axis[station] = x
		}
	}
}
