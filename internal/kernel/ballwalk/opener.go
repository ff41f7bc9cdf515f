package ballwalk

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
)

const (
	// Each pass over a listener's balls is this much stricter than the last.
	passStep = 3
	// No bound is closer than the rounding that Settle allows for.
	finestShare = 0x1p-44
)

// opener is the stage that answers for one listener by itself. Its unit is the nearest sender's gain, like
// the reference's, so nothing overflows.
type opener struct {
	sight
	measured rule.Arrivals
	unopened []seen
}

// answer opens ever less vague balls, from the root, until the answer is sure.
func (o *opener) answer(slot int32, q rule.Query) (answer int32, sure bool) {
	a, law, at := &o.measured, &o.measured.Law, &o.from
	at[0], at[1], at[2] = o.space.XYZ(slot)
	a.Distances, a.Gains, a.Powers, a.Slots, a.Strongest = a.Distances[:0], a.Gains[:0], a.Powers[:0], a.Slots[:0], -1
	nearest := o.nearest(0, 1, found{distance: math.Inf(1)})
	a.Unit = nearest.distance
	a.Noise, o.unopened = law.Noise(a.Unit), o.unopened[:0]
	o.take(0, 1)
	noise, floor := a.Noise/law.Beta, nearest.power
	for share := 1.0; share > finestShare && a.Unit < math.Inf(1); share /= passStep {
		kept, rest, limit := 0, gains{}, toleranceOf(share, noise+floor)
		for i := 0; i < len(o.unopened); i++ {
			s := o.unopened[i]
			if s.low > floor {
				floor, limit = s.low, toleranceOf(share, noise+s.low)
			}
			// Senders that share a spot may well drown each other, so the first pass leaves them together.
			if ball := &o.cover.balls[s.ball]; !s.within(limit) && (share < 1 || ball.radius > 0) {
				o.take(ball.first, ball.parts)
			} else {
				o.unopened[kept], rest = s, rest.plus(s.gains)
				kept++
			}
		}
		if answer, sure := a.Settle(q, rest.asRest(true)); sure {
			return answer, true
		}
		if o.unopened, floor = o.unopened[:kept], bitwise.Max(floor, a.Others(-1)+rest.low); kept == 0 {
			break
		}
	}
	return rule.None, false
}

// take measures the single senders among some balls in the reference's arithmetic, and bounds the others.
func (o *opener) take(first, count int32) {
	a, balls := &o.measured, o.cover.balls[first:first+count]
	unit, alpha, n := a.Unit, a.Law.Alpha, len(a.Gains)
	distances, gains := lengthened(a.Distances, len(balls)), lengthened(a.Gains, len(balls))
	powers, slots := lengthened(a.Powers, len(balls)), lengthened(a.Slots, len(balls))
	for i, d := range o.distancesTo(o.cover.centers[first : first+count]) {
		ball := &balls[i]
		if ball.parts > 0 {
			least, _ := o.slack.Apart(d, ball.radius)
			_, most := o.slack.Apart(d, ball.mean)
			near, far, inward := 1.0, 1.0, 0.0 // no sender is nearer than the unit
			if most > unit {
				far = o.falloff.Beyond(most, unit)
			}
			if least > unit {
				near, inward = o.falloff.Beyond(least, unit), ball.inward(least, most)
			}
			o.unopened = append(o.unopened, seen{ball.gains(near, far, inward), first + int32(i)})
			continue
		}
		gain := ball.total
		if ratio := unit / d; d != unit && alpha == 3 {
			gain *= ratio * ratio * ratio // Pow, without the call
		} else if d != unit {
			gain *= portable.PowRatio(unit, d, alpha)
		}
		if n == 0 || gain > gains[a.Strongest] {
			a.Strongest = n
		}
		distances[n], gains[n], powers[n], slots[n] = d, gain, ball.total, ball.first
		n++
	}
	a.Distances, a.Gains, a.Powers, a.Slots = distances[:n], gains[:n], powers[:n], slots[:n]
}

func lengthened[T any](s []T, by int) []T { return slices.Grow(s, by)[:len(s)+by] }

// found is the senders on one spot.
type found struct{ distance, power float64 }

// nearest returns the nearest senders in some balls, or best if those are no farther.
func (o *opener) nearest(first, count int32, best found) found {
	type candidate struct {
		least float64
		ball  *ball
	}
	candidates := make([]candidate, 0, 8)
	for i, d := range o.distancesTo(o.cover.centers[first : first+count]) {
		ball := &o.cover.balls[int(first)+i]
		if least, _ := o.slack.Apart(d, ball.radius); least < best.distance && ball.radius == 0 {
			best = found{least, ball.total}
		} else if least < best.distance {
			place := len(candidates)
			for place > 0 && candidates[place-1].least > least {
				place--
			}
			candidates = slices.Insert(candidates, place, candidate{least, ball})
		}
	}
	for _, c := range candidates {
		if c.least < best.distance {
			best = o.nearest(c.ball.first, c.ball.parts, best)
		}
	}
	return best
}
