package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// climb decides a lane that the tile left open. It sums ever longer lists above the tile, as long as
// they have no groups, share its frame, and their fields are what leaves the lane open. If that does
// not decide, it returns the level from which to refine. With named, a lane hears only by so much that
// the tile cannot have taken another of its senders for the nearest.
func (w *worker) climb(lane int, offsets []float32, l *level, named bool) (hears bool, undecided *level) {
	b, a, s, tile, beta := w.bounds, &w.near, &w.scan, &w.tile, w.r.Law.Beta
	var v [3]float64
	for axis := range b.axes {
		offset := offsets[axis*kd.Lanes+lane] * a.Spread
		s.Center[axis], v[axis] = offset+a.Center[axis], float64(offset)
	}
	noise := b.power(tile.unit)
	for s.Unit = a.Unit; ; l = l.parent {
		far, farError := l.at((tile.cx-l.cx)*l.scale+v[0], (tile.cy-l.cy)*l.scale+v[1], (tile.cz-l.cz)*l.scale+v[2])
		k := beta * b.power(tile.unit-l.unit)
		s.In = &l.singles.List
		if b.Probe(s); !(s.Sums[1] > a.Floor) {
			return false, l
		}
		total, signal := float64(s.Sums[0]), -float64(s.Sums[2])
		rest := beta * (total - signal)
		margin := signal - noise - rest - k*far

		// Half of the misplacement is for the listener's offset, and shrinks with the tile.
		blur := b.alpha * (misplacement/2*(1+tile.radius)/math.Sqrt(float64(s.Sums[1])) + stretch + 2*epsilon)
		rounding := compound*((b.FineError+blur)*(signal+rest)+beta*total*b.summing(l.singles.Len)) + beta*float64(l.singles.Len+1)*simd.LeastGain
		if named && margin > 0 {
			rounding += 2 * compound * (blur + b.alpha*float64(^a.Mask+1)*epsilon) * signal
		}
		switch above := l.parent; {
		case math.Abs(margin) > rounding+k*farError:
			return margin > 0, nil
		case above == nil || !(k*farError > rounding):
			return false, l
		case above.grouped > 0 || above.exponent != l.exponent:
			return false, above
		}
	}
}
