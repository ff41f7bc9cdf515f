package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

const (
	// A pivot is central enough if its ball is within this share of the part's width.
	centralEnough = 0.56
	pivotTries    = 3
	// Some norms have whole regions equally far from two stations. This orders them from one side.
	tieBreak = 1.01
)

func (it *items) at(i int) (p spatial.Point) {
	for axis, values := range it.axes[:it.dim] {
		p[axis] = values[i]
	}
	return p
}

// farthest passes the distance of each item from a station to use, and returns the largest.
func (it *items) farthest(s span, from spatial.Point, use func(i int, d float64)) (station spatial.Point, most float64) {
	best := s.from
	for i := s.from; i < s.to; i++ {
		d := it.metric.Distance(it.at(i), from)
		if d > most {
			best, most = i, d
		}
		if use != nil {
			use(i, d)
		}
	}
	return it.at(best), most
}

// surround finds a ball around one of some items that holds them all, from distances alone. It
// leaves in the last axis where each lies between two that are far apart: for the straight-line
// distance, that is the coordinate along the line through them.
func (it *items) surround(s span) (ball Box) {
	keys, worst := it.axes[it.dim], it.worst
	a, _ := it.farthest(s, it.at(s.from), nil)
	b, width := it.farthest(s, a, func(i int, d float64) { worst[i] = d })
	it.farthest(s, b, func(i int, d float64) {
		fromA, fromB := tieBreak*shareOf(worst[i], width), shareOf(d, width)
		keys[i], worst[i] = float64(fromA*fromA)-float64(fromB*fromB), max(worst[i], d)
	})
	for try := range pivotTries {
		central := s.from
		for i := s.from; i < s.to; i++ {
			if worst[i] < worst[central] {
				central = i
			}
		}
		pivot := it.at(central)
		rim, reach := it.farthest(s, pivot, nil)
		if try == 0 || reach < ball.Reach {
			ball = Box{pivot, pivot, reach}
		}
		if ball.Reach <= centralEnough*width || reach <= worst[central] || try == pivotTries-1 {
			break
		}
		it.farthest(s, rim, func(i int, d float64) { worst[i] = max(worst[i], d) })
	}
	for i := s.from; i < s.to && ball.Reach == 0; i++ {
		if it.at(i) != ball.Low {
			ball.Reach = math.SmallestNonzeroFloat64
		}
	}
	return ball
}

// shareOf is d/width, kept between 0 and 2 whatever a metric returns.
func shareOf(d, width float64) float64 {
	if share := math.Abs(d / width); share < 2 {
		return share
	}
	return 2
}
