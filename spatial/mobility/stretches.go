package mobility

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/spatial"
)

// stretch is a straight piece of a path, for begin ≤ time < end. Time is 0 in round 1.
type stretch struct {
	begin, end       float64
	origin, velocity spatial.Point
}

// stretches hold the stretch that each station was last asked on, and so answer most calls from one
// cache line. A station's is begin, end, and an origin and a velocity for each axis.
type stretches struct {
	numbers []float64
	box     box
	// seek returns the stretch that a station is on at a time.
	seek func(station int, now float64) stretch
}

func newStretches(n int, b box, seek func(station int, now float64) stretch) stretches {
	return stretches{huge.Make[float64](n * (2 + 2*len(b))), b, seek}
}

func (s *stretches) Len() int { return len(s.numbers) / (2 + 2*len(s.box)) }

func (s *stretches) of(station int) []float64 {
	size := 2 + 2*len(s.box)
	return s.numbers[station*size:][:size]
}

func (s *stretches) last(station int) stretch {
	own := s.of(station)
	last := stretch{begin: own[0], end: own[1]}
	for a := range s.box {
		last.origin[a], last.velocity[a] = own[2+2*a], own[3+2*a]
	}
	return last
}

func (s *stretches) At(round int64, into spatial.Points, from, to int) {
	now := float64(max(round, 1) - 1)
	for ; from < to; from++ {
		if len(s.box) == 2 {
			if from += s.inPlane(now, from, into.X[from:to], into.Y[from:to]); from == to {
				return
			}
		}
		s.place(now, into, from)
	}
}

// place sets one station.
func (s *stretches) place(now float64, into spatial.Points, station int) {
	own := s.of(station)
	if now >= own[1] || now < own[0] {
		next := s.seek(station, now)
		own[0], own[1] = next.begin, next.end
		for a := range s.box {
			own[2+2*a], own[3+2*a] = next.origin[a], next.velocity[a]
		}
	}
	gone := now - own[0]
	into.X[station] = s.box[0].fold(own[2] + float64(own[3]*gone))
	if len(own) >= 6 {
		into.Y[station] = s.box[1].fold(own[4] + float64(own[5]*gone))
	}
	if len(own) >= 8 {
		into.Z[station] = s.box[2].fold(own[6] + float64(own[7]*gone))
	}
}

// inPlane is place for the usual case, in a loop without calls. It returns how many stations it has
// set before one that is off its stretch or past a border.
func (s *stretches) inPlane(now float64, first int, xs, ys []float64) int {
	numbers, ys := s.numbers[6*first:], ys[:len(xs)]
	left, right, bottom, top := s.box[0].low, s.box[0].high, s.box[1].low, s.box[1].high
	for i := range xs {
		own := (*[6]float64)(numbers[6*i:])
		gone := now - own[0]
		x, y := own[2]+float64(own[3]*gone), own[4]+float64(own[5]*gone)
		if now >= own[1] || gone < 0 || x < left || x > right || y < bottom || y > top {
			return i
		}
		xs[i], ys[i] = x, y
	}
	return len(xs)
}
