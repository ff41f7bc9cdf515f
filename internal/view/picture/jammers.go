package picture

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/sinrsim/sinrsim/spatial"
)

// Jammer is a sender that is no station.
type Jammer struct {
	At    spatial.Point
	Reach float64 // how far a station of its power would be heard
	Quiet bool    // in a diagram's round
}

// holdJammers widens a box to hold the jammers, but for those so far that the stations would become a speck.
func holdJammers(low, high spatial.Point, jammers []Jammer) (_, _ spatial.Point) {
	slack, from, to := 2+boxDistance(low, high), low, high
	for _, j := range jammers {
		near := true
		for a, x := range j.At {
			near = near && x >= low[a]-slack && x <= high[a]+slack
		}
		for a, x := range j.At {
			if near {
				from[a], to[a] = min(from[a], x), max(to[a], x)
			}
		}
	}
	return from, to
}

// drawJammers marks those within the frame, at any depth. On a line they stand at a given height.
func (fr frame) drawJammers(c draw.Canvas, plane Plane, jammers []Jammer, height float64) {
	for _, j := range jammers {
		x, y := j.At[plane.Across], height
		if plane.Up >= 0 {
			y = j.At[plane.Up]
		}
		if fr.x.contains(x) && fr.y.contains(y) {
			diamond(j.Quiet)(c, fr.at(x, y), keyRadius)
		}
	}
}

func diamond(hollow bool) mark {
	return func(c draw.Canvas, at vg.Point, r vg.Length) {
		shape(c, polygon(at, 1.5*r, 4, 1), JammerPaint, white, r/5)
		if hollow {
			shape(c, polygon(at, 0.9*r, 4, 1), white, nil, 0)
		}
	}
}

// ring marks a station that does not run.
func ring(c draw.Canvas, at vg.Point, r vg.Length) {
	shape(c, polygon(at, 0.85*r, 16, 1), white, faintInk, max(0.3, r/5))
}
