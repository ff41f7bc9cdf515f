package mobility

import (
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// extent is the room on one axis. A station does not move along an axis whose side is 0.
type extent struct {
	low, high, side float64
	wraps           bool
}

// box is the room on each axis that the stations have.
type box []extent

func (s Spec) boxAround(start spatial.Points) box {
	low, high := start.Bounds()
	b := make(box, start.Dim())
	for a := range b {
		if s.Low != s.High {
			low[a], high[a] = min(low[a], s.Low[a]), max(high[a], s.High[a])
		}
		period := s.Period[a]
		if period > 0 {
			if low[a] >= 0 && high[a] <= period {
				low[a] = 0
			}
			b[a] = extent{low[a], low[a] + period, period, true}
		} else {
			b[a] = extent{low[a], high[a], high[a] - low[a], false}
		}
	}
	return b
}

func (b box) diagonal() float64 {
	var sides spatial.Point
	for a, e := range b {
		sides[a] = e.side
	}
	return length(sides)
}

func length(p spatial.Point) float64 { return spatial.Euclidean{}.Distance(p, spatial.Point{}) }

// fold brings back a coordinate that has run on past a border, however far.
func (e *extent) fold(x float64) float64 {
	if x >= e.low && x <= e.high {
		return x
	}
	return e.foldOutside(x)
}

func (e *extent) foldOutside(x float64) float64 {
	x -= e.low
	if e.wraps {
		x -= float64(e.side * math.Floor(x/e.side))
	} else {
		x = math.Abs(x - float64(2*e.side*math.RoundToEven(x/(2*e.side))))
	}
	if x += e.low; x > e.high {
		return e.high
	} else if x >= e.low {
		return x
	}
	return e.low
}
