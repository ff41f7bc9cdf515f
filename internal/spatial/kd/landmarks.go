package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/spatial"
)

const (
	landmarksPerTile = 4
	rings            = 24
)

// landmark is a station near a tile's rim, with the tile's stations in rings around it. In a tree of
// balls, landmarks stand in for coordinates: two stations that are close are about equally far from each.
type landmark struct {
	at    spatial.Point
	scale float64       // rings per unit of distance
	upTo  [rings]uint64 // the lanes in each ring and those within it
}

// ring never falls as the distance grows.
func (l *landmark) ring(distance float64) int {
	if ring := distance * l.scale; ring < rings {
		return int(max(0, ring))
	}
	return rings - 1
}

// placeLandmarks takes, each time, the station that is farthest from the pivot and the landmarks so far.
func (t *Tree) placeLandmarks(metric spatial.Metric, workers *pool.Pool) {
	t.landmarks = make([][landmarksPerTile]landmark, t.Tiles())
	workers.Each(t.Tiles(), func(_, tile int) {
		node, first := &t.Nodes[t.Leaf[tile]], int32(tile*Lanes)
		var distances, nearest [Lanes]float64
		measure := func(from spatial.Point) (next spatial.Point, most float64) {
			best := int32(0)
			for lane := range node.Count {
				d := metric.Distance(t.At(first+lane), from)
				if distances[lane], nearest[lane], most = d, min(nearest[lane], d), max(most, d); nearest[lane] > nearest[best] {
					best = lane
				}
			}
			return t.At(first + best), most
		}
		for lane := range nearest {
			nearest[lane] = math.Inf(1)
		}
		next, _ := measure(node.Low)
		for i := range landmarksPerTile {
			l := &t.landmarks[tile][i]
			farthest, most := measure(next)
			l.at, l.scale, next = next, rings/max(most, 0x1p-1000), farthest
			for lane, d := range distances[:node.Count] {
				l.upTo[l.ring(d)] |= 1 << lane
			}
			for ring := 1; ring < rings; ring++ {
				l.upTo[ring] |= l.upTo[ring-1]
			}
		}
	})
}

// byLandmarks returns those of some lanes of a tile that may be within a distance of a station.
func (s *Space) byLandmarks(center *spatial.Point, distance float64, tile int32, lanes uint64) uint64 {
	for i := 0; i < landmarksPerTile && lanes&(lanes-1) != 0; i++ {
		l := &s.landmarks[tile][i]
		least, most := s.slack.Apart(s.Metric.Distance(*center, l.at), max(distance, math.SmallestNonzeroFloat64))
		if lanes &= l.upTo[l.ring(most)]; least*l.scale > rings+1 {
			return 0
		}
		if ring := l.ring(least); ring > 0 {
			lanes &^= l.upTo[ring-1]
		}
	}
	return lanes
}
