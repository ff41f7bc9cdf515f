package sinr

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/spatial"
)

const (
	// Each pass over a listener's balls is this much stricter than the last.
	passStep = 4
	// No bound is closer than the rounding that settle allows for.
	finestShare = 0x1p-44
)

// openUp answers for one listener by itself. It opens ever less vague balls, from the root, until the
// answer is sure. Its unit is the nearest sender's gain, like the reference's, so nothing overflows.
func (b *ballWalk) openUp(slot int32) int32 {
	b.stats.Opened++
	a, law, at, q := &b.measured, &b.r.Law, b.r.Space.At(slot), b.ask(slot)
	a.law, a.stationAt, a.Strongest = *law, b.r.Space.StationAt, -1
	a.Distances, a.Gains, a.Powers, a.slots = a.Distances[:0], a.Gains[:0], a.Powers[:0], a.slots[:0]
	a.Unit = math.Abs(b.nearest(&at, 0, 1, math.Inf(1)))
	a.Noise, b.unopened = portable.Pow(a.Unit, law.Alpha), b.unopened[:0]
	b.take(&at, 0)
	noise, floor := a.Noise/law.Beta, 0.0
	for share := 1.0; share > finestShare && a.Unit < math.Inf(1); share /= passStep {
		kept, rest := 0, gains{}
		for i := 0; i < len(b.unopened); i++ {
			s := b.unopened[i]
			if floor = larger(floor, s.low); a.Strongest >= 0 {
				floor = larger(floor, a.Gains[a.Strongest])
			}
			// Senders that share a spot may well drown each other, so the first pass leaves them together.
			if ball := &b.balls[s.ball]; s.vague(share, noise+floor) && (share < 1 || ball.radius > 0) {
				for part := ball.first; part < ball.first+ball.parts; part++ {
					b.take(&at, part)
				}
			} else {
				b.unopened[kept], rest = s, rest.plus(s.gains)
				kept++
			}
		}
		if answer, sure := a.settle(q, rest.unmeasured(true)); sure {
			return b.named(a, answer)
		}
		if b.unopened, floor = b.unopened[:kept], larger(floor, rest.low); kept == 0 {
			break
		}
	}
	b.stats.Reference++
	return b.answerPlainly(slot)
}

// take measures a single sender in the reference's arithmetic, or bounds a ball of several.
func (b *ballWalk) take(at *spatial.Point, id int32) {
	a, ball := &b.measured, &b.balls[id]
	d := b.metric.Distance(*at, ball.center)
	if ball.parts > 0 {
		least, most := b.slack.Apart(d, ball.radius)
		high := b.beyondUnit(least)
		b.unopened = append(b.unopened, seen{gains{ball.total * b.beyondUnit(most), ball.total * high, ball.most * high}, id})
		return
	}
	gain := ball.total
	if d != a.Unit {
		gain *= portable.Pow(a.Unit/d, a.law.Alpha)
	}
	if a.Strongest < 0 || gain > a.Gains[a.Strongest] {
		a.Strongest = len(a.Gains)
	}
	a.Distances, a.Gains = append(a.Distances, d), append(a.Gains, gain)
	a.Powers, a.slots = append(a.Powers, ball.total), append(a.slots, ball.first)
}

// beyondUnit is the gain from a bound on a distance. No sender is nearer than the unit.
func (b *ballWalk) beyondUnit(d float64) float64 {
	if d <= b.measured.Unit {
		return 1
	}
	return b.falloff.at(d / b.measured.Unit)
}

// nearest returns the distance to the nearest sender in some balls, or best if that is less.
func (b *ballWalk) nearest(at *spatial.Point, first, count int32, best float64) float64 {
	type candidate struct {
		least float64
		ball  *ball
	}
	candidates := make([]candidate, 0, 8)
	for id := first; id < first+count; id++ {
		ball := &b.balls[id]
		if least, _ := b.slack.Apart(b.metric.Distance(*at, ball.center), ball.radius); least < best && ball.radius == 0 {
			best = least
		} else if least < best {
			place := len(candidates)
			for place > 0 && candidates[place-1].least > least {
				place--
			}
			candidates = slices.Insert(candidates, place, candidate{least, ball})
		}
	}
	for _, c := range candidates {
		if c.least < best {
			best = b.nearest(at, c.ball.first, c.ball.parts, best)
		}
	}
	return best
}
