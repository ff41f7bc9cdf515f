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
	folds   bool // a stretch may run on past the borders
	// seek returns the stretch that a station is on at a time.
	seek func(station int, now float64) stretch
}

func newStretches(n int, b box, folds bool, seek func(station int, now float64) stretch) stretches {
	return stretches{huge.Make[float64](n * (2 + 2*len(b))), b, folds, seek}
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
	for from < to {
		if from += s.follow(now, into, from, to); from < to {
			own, next := s.of(from), s.seek(from, now)
			own[0], own[1] = next.begin, next.end
			for a := range s.box {
				own[2+2*a], own[3+2*a] = next.origin[a], next.velocity[a]
			}
		}
	}
}

// follow returns how many stations it has set before one that is off its stretch. Its loop has no calls.
func (s *stretches) follow(now float64, into spatial.Points, from, to int) int {
	dim, folds := len(s.box), s.folds
	size := 2 + 2*dim
	numbers, xs := s.numbers[size*from:size*to], into.X[from:to]
	x, y, z := &s.box[0], &s.box[min(1, dim-1)], &s.box[dim-1]
	for i := range xs {
		own := numbers[size*i:]
		gone := now - own[0]
		if now >= own[1] || gone < 0 {
			return i
		}
		at := own[2] + float64(own[3]*gone)
		if folds {
			at = x.fold(at)
		}
		if xs[i] = x.clamp(at); dim == 1 {
			continue
		}
		if at = own[4] + float64(own[5]*gone); folds {
			at = y.fold(at)
		}
		if into.Y[from+i] = y.clamp(at); dim == 2 {
			continue
		}
		if at = own[6] + float64(own[7]*gone); folds {
			at = z.fold(at)
		}
		into.Z[from+i] = z.clamp(at)
	}
	return len(xs)
}
