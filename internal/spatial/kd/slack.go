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
	if s.ofBalls {
		return s.slack
	}
	slack := Slack{relative: 0x1p-46, absolute: 0x1p-1070}
	if torus, ok := s.Metric.(spatial.Torus); ok {
		_, seam := seamOf(torus, &s.Nodes[0].Box)
		slack.absolute += seam
	} else if !builtIn(s.Metric) {
		slack.absolute = math.Inf(1)
	}
	return slack
}

// seamOf returns how often a box goes around a torus, and the slack that this takes: a short way around
// is what is left of a long difference, with all its rounding.
func seamOf(torus spatial.Torus, box *Box) (laps, slack float64) {
	for axis, period := range torus.Period {
		if extent := box.High[axis] - box.Low[axis]; period > 0 && extent > period/2 {
			laps, slack = max(laps, extent/period), slack+extent*0x1p-48
		}
	}
	return laps, slack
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
