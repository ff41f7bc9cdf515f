package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// Slack is how far rounding may take a metric from the triangle inequality, used twice over.
type Slack struct{ relative, absolute float64 }

// Holds reports whether the triangle inequality is of any use.
func (s Slack) Holds() bool { return s.absolute < math.Inf(1) }

// Apart bounds the distance between the stations of two balls, from that between their centers and
// the sum of their radii. Two single spots need no slack.
func (s Slack) Apart(centers, radii float64) (least, most float64) {
	if radii == 0 {
		return centers, centers
	}
	radii += radii*s.relative + s.absolute
	if least = centers*(1-s.relative) - radii; !(least > 0) {
		least = 0
	}
	return least, centers*(1+s.relative) + radii
}

// Slack returns the slack of the space's metric on its stations.
func (s Space) Slack() Slack {
	slack := Slack{relative: 0x1p-46, absolute: 0x1p-1070}
	switch metric := s.Metric.(type) {
	case spatial.Euclidean, spatial.Manhattan, spatial.Chebyshev:
	case spatial.Torus: // a short way around is what is left of a long difference, with all its rounding
		for axis, period := range metric.Period {
			if extent := s.Nodes[0].High[axis] - s.Nodes[0].Low[axis]; period > 0 && extent > period/2 {
				slack.absolute += extent * 0x1p-48
			}
		}
	default:
		if slack = s.slack; !s.ofBalls {
			slack.absolute = math.Inf(1)
		}
	}
	return slack
}

// Cover returns a ball of the metric that holds a node's stations. Its radius is 0 only if they
// share one spot.
func (s Space) Cover(node *Node) (center spatial.Point, radius float64) {
	if s.ofBalls {
		return node.Low, node.Reach
	}
	center[0], center[1], center[2] = node.Center()
	at := PointBox(center)
	if radius = s.Span(&at, &node.Box); radius == 0 && node.Radius > 0 {
		radius = math.SmallestNonzeroFloat64
	}
	return center, radius
}
