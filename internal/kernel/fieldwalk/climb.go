package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// climber is the stage that retries one unsure listener in float32, with a finer gain. A view above the tile
// lists more senders, and so its field has less error. The climber knows nothing of fading.
type climber struct{ scanner }

// climb sums ever longer lists above the tile, as long as they have no groups, share its frame, and their
// fields are what leaves the listener unsure. It returns the answer, or else the view from which to refine.
func (c *climber) climb(t *tile, l lead) (answer int32, refineFrom *view) {
	b, round, s, beta := c.bounds, c.round, &c.scan, c.bounds.Beta
	var offset [3]float64 // the listener's, from the tile's center
	for axis := range b.axes {
		along := t.along(axis)[l.lane%kd.Lanes] * t.size
		s.Center[axis], offset[axis] = along+t.center[axis], float64(along)
	}
	noise, floor, named := round.noise(&t.view), t.floor(b), round.Asks == rule.Who
	s.Unit = t.lawUnit()
	for v := t.parent; ; v = v.parent {
		// Like the interference, the field and its error count β times, in the tile's unit.
		far, farError := v.at((t.cx-v.cx)*v.scale+offset[0], (t.cy-v.cy)*v.scale+offset[1], (t.cz-v.cz)*v.scale+offset[2])
		k := beta * b.power(t.unit-v.unit)
		far, farError, s.In = k*far, k*farError, &v.singles.List
		c.stats.VectorTerms += int64(v.singles.Len)
		if round.loopsFor(v, &s.Period).Probe(s); !(s.LeastSquare > floor) {
			return rule.None, v
		}
		total, signal := float64(s.Sums[simd.SumGain]), -float64(s.MinusGreatest)
		rest := beta * (total - signal)

		// Half of the misplacement is for the listener's offset, and shrinks with the tile.
		blur := b.Alpha * ((misplacement/2*(1+t.radius)+b.turning)/math.Sqrt(float64(s.LeastSquare)) + b.stretch + 2*epsilon)
		rounding := compound*((b.FineError+blur)*(signal+rest)+beta*total*b.summing(v.singles.Len)) + beta*float64(v.singles.Len+1)*simd.LeastGain
		switch margin := signal - noise - rest - far; {
		case round.decision == byLevel:
			rounding += compound * (b.FineError + blur) * beta * signal
			power, bound := beta*total+far, rounding+farError
			if answer, sure := round.LevelBetween(1+(power-bound)/noise, 1+(power+bound)/noise); sure && bound < 0x1p200 {
				return answer, nil
			}
		case margin < -(rounding + farError):
			return rule.None, nil
		case margin > 0:
			if named { // by so much that the tile cannot have taken another of its senders for the strongest
				rounding += 2 * compound * (blur + b.Alpha*float64(t.places())*epsilon) * signal
			}
			if margin > rounding+farError {
				if named && t.doubt && l.square > 0.9*t.clearance*t.clearance {
					return rule.None, t.parent // the sender may be one that the tile folded
				}
				return l.sender, nil
			}
		}
		switch above := v.parent; {
		case above == nil || !(farError > rounding) || above.singles.Len > longestClimb && 8*rounding > farError:
			return rule.None, v
		case above.grouped > 0 || above.exponent != v.exponent:
			return rule.None, above
		}
	}
}
