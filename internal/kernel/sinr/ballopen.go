package sinr

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/portable"
)

const (
	// Each pass over a listener's balls is this much stricter than the last.
	passStep = 3
	// No bound is closer than the rounding that settle allows for.
	finestShare = 0x1p-44
)

// openUp answers for one listener by itself. It opens ever less vague balls, from the root, until the
// answer is sure. Its unit is the nearest sender's gain, like the reference's, so nothing overflows.
func (b *ballWalk) openUp(slot int32) int32 {
	b.stats.Opened++
	a, law, at, q := &b.measured, &b.r.Law, &b.at, b.ask(slot)
	at[0], at[1], at[2] = b.r.Space.XYZ(slot)
	a.law, a.stationAt, a.Strongest = *law, b.r.Space.StationAt, -1
	a.Distances, a.Gains, a.Powers, a.slots = a.Distances[:0], a.Gains[:0], a.Powers[:0], a.slots[:0]
	nearest := b.nearest(0, 1, found{distance: math.Inf(1)})
	a.Unit = nearest.distance
	a.Noise, b.unopened = portable.Pow(a.Unit, law.Alpha), b.unopened[:0]
	b.take(0, 1)
	noise, floor := a.Noise/law.Beta, nearest.power
	for share := 1.0; share > finestShare && a.Unit < math.Inf(1); share /= passStep {
		kept, rest, limit := 0, gains{}, toleranceOf(share, noise+floor)
		for i := 0; i < len(b.unopened); i++ {
			s := b.unopened[i]
			if s.low > floor {
				floor, limit = s.low, toleranceOf(share, noise+s.low)
			}
			// Senders that share a spot may well drown each other, so the first pass leaves them together.
			if ball := &b.cover.balls[s.ball]; !s.within(limit) && (share < 1 || ball.radius > 0) {
				b.take(ball.first, ball.parts)
			} else {
				b.unopened[kept], rest = s, rest.plus(s.gains)
				kept++
			}
		}
		if answer, sure := a.settle(q, rest.unmeasured(true)); sure {
			return b.named(a, answer)
		}
		if b.unopened, floor = b.unopened[:kept], larger(floor, a.Others(-1)+rest.low); kept == 0 {
			break
		}
	}
	b.stats.Reference++
	return b.answerPlainly(slot)
}

// take measures the single senders among some balls in the reference's arithmetic, and bounds the others.
func (b *ballWalk) take(first, count int32) {
	a, balls := &b.measured, b.cover.balls[first:first+count]
	unit, alpha, n := a.Unit, a.law.Alpha, len(a.Gains)
	distances, gains := lengthened(a.Distances, len(balls)), lengthened(a.Gains, len(balls))
	powers, slots := lengthened(a.Powers, len(balls)), lengthened(a.slots, len(balls))
	for i, d := range b.distancesTo(b.cover.centers[first : first+count]) {
		ball := &balls[i]
		if ball.parts > 0 {
			least, _ := b.slack.Apart(d, ball.radius)
			_, most := b.slack.Apart(d, ball.mean)
			near, far, inward := 1.0, 1.0, 0.0 // no sender is nearer than the unit
			if most > unit {
				far = b.falloff.beyond(most, unit)
			}
			if least > unit {
				near, inward = b.falloff.beyond(least, unit), ball.inward(least, most)
			}
			b.unopened = append(b.unopened, seen{ball.gains(near, far, inward), first + int32(i)})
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
	a.Distances, a.Gains, a.Powers, a.slots = distances[:n], gains[:n], powers[:n], slots[:n]
}

func lengthened[T any](s []T, by int) []T { return slices.Grow(s, by)[:len(s)+by] }

// found is the senders on one spot.
type found struct{ distance, power float64 }

// nearest returns the nearest senders in some balls, or best if those are no farther.
func (b *ballWalk) nearest(first, count int32, best found) found {
	type candidate struct {
		least float64
		ball  *ball
	}
	candidates := make([]candidate, 0, 8)
	for i, d := range b.distancesTo(b.cover.centers[first : first+count]) {
		ball := &b.cover.balls[int(first)+i]
		if least, _ := b.slack.Apart(d, ball.radius); least < best.distance && ball.radius == 0 {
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
			best = b.nearest(c.ball.first, c.ball.parts, best)
		}
	}
	return best
}
