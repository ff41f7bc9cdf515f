package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// climb decides a lane that the tile left open. It sums ever longer lists above the tile, as long as
// they have no groups, share its frame, and their fields are what leaves the lane open. If that does
// not decide, it returns the level from which to refine. The answer is the level, or 0 if the lane hears
// and -1 if not. With named, a lane hears only by so much that
// the tile cannot have taken another of its senders for the nearest.
func (w *worker) climb(lane int, offsets []float32, l *level, named bool) (answer int, undecided *level) {
	w.stats.Climb++
	b, a, s, tile, beta := w.bounds, &w.near, &w.scan, &w.tile, w.r.Law.Beta
	var v [3]float64
	for axis := range b.axes {
		offset := offsets[axis*kd.Lanes+lane] * a.Spread
		s.Center[axis], v[axis] = offset+a.Center[axis], float64(offset)
	}
	noise := w.noise(tile)
	for s.Unit = a.Unit; ; l = l.parent {
		far, farError := l.at((tile.cx-l.cx)*l.scale+v[0], (tile.cy-l.cy)*l.scale+v[1], (tile.cz-l.cz)*l.scale+v[2])
		k := beta * b.power(tile.unit-l.unit)
		s.In = &l.singles.List
		if w.reading(l).Probe(s); !(s.LeastSquare > a.Floor) {
			return -1, l
		}
		total, signal := float64(s.Sums[simd.SumGain]), -float64(s.MinusGreatest)
		rest := beta * (total - signal)
		margin := signal - noise - rest - k*far

		// Half of the misplacement is for the listener's offset, and shrinks with the tile.
		blur := b.alpha * ((misplacement/2*(1+tile.radius)+b.turning)/math.Sqrt(float64(s.LeastSquare)) + b.stretch + 2*epsilon)
		rounding := compound*((b.FineError+blur)*(signal+rest)+beta*total*b.summing(l.singles.Len)) + beta*float64(l.singles.Len+1)*simd.LeastGain
		if named && margin > 0 {
			rounding += 2 * compound * (blur + b.alpha*float64(^a.Mask+1)*epsilon) * signal
		}
		answer, sure := int(bit(margin > 0))-1, math.Abs(margin) > rounding+k*farError
		if w.round.Sense > 0 {
			rounding += compound * (b.FineError + blur) * beta * signal
			power, bound := beta*total+k*far, rounding+k*farError
			answer, sure = levelBetween(1+(power-bound)/noise, 1+(power+bound)/noise, w.round.Sense)
			sure = sure && bound < 0x1p200
		}
		switch above := l.parent; {
		case sure:
			return answer, nil
		case above == nil || !(k*farError > rounding):
			return -1, l
		case above.grouped > 0 || above.exponent != l.exponent:
			return -1, above
		}
	}
}
