package mobility

import (
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// extent is the room on one axis. A station does not move along an axis whose side is 0.
type extent struct {
	low, high, side float64
	wraps           bool

	middle, perSide float64
	mirror          [2]struct{ sign, shift float64 } // after an even and an odd number of crossings
}

func newExtent(low, high, side float64, wraps bool) extent {
	e := extent{low: low, high: high, side: side, wraps: wraps, middle: float64((low + high) / 2)}
	if side > 0 {
		e.perSide = 1 / side
	}
	if e.mirror[0].sign, e.mirror[1].sign = 1, 1; !wraps {
		e.mirror[1].sign, e.mirror[1].shift = -1, low+high
	}
	return e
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
			b[a] = newExtent(low[a], low[a]+period, period, true)
		} else {
			b[a] = newExtent(low[a], high[a], high[a]-low[a], false)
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

// clamp holds back a coordinate that rounding has carried past a border.
func (e *extent) clamp(x float64) float64 {
	if x > e.high {
		return e.high
	} else if x >= e.low {
		return x
	}
	return e.low
}

// within returns where a station is that has run on to x.
func (e *extent) within(x float64) float64 { return e.clamp(e.fold(x)) }

// wholeMaker, added to a smaller number, rounds that to a whole one and leaves its parity in the last bit.
const wholeMaker = 0x1.8p52

// fold brings back a coordinate that has run on past the borders, however often, but for rounding. It has
// no branch, as neighbors in memory have crossed different borders.
func (e *extent) fold(x float64) float64 {
	crossings := float64((x-e.middle)*e.perSide) + wholeMaker
	m := &e.mirror[math.Float64bits(crossings)&1]
	return float64((x-float64((crossings-wholeMaker)*e.side))*m.sign) + m.shift
}
