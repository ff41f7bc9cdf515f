package rule

import "math"

// Rest bounds the senders that some Arrivals leave out, in the same unit as their Gains.
type Rest struct {
	Low, High float64 // their total gain
	Loudest   float64 // any one gain
	Farther   bool    // none is nearer than Arrivals.Unit, so the reference has the same unit
}

// Settle returns the reference's answer for all of a round's senders, if a's and the bounds on the rest
// leave no doubt of it. The caller may have filled in what Measure would, in any unit, with a [Falloff].
func (a *Arrivals) Settle(q Query, rest Rest) (answer int32, sure bool) {
	// Both sides round each term in Pow, by less than (2α + 2200)·2^-52 unless it underflows, and add
	// the terms in their own order.
	rounding := (2*float64(q.Senders) + 8*a.Law.Alpha + 9000) * 0x1p-52
	sender := -1
	switch {
	case !(rounding < 0x1p-16), a.Noise > math.MaxFloat64 && rest.High > 1e250:
	case a.Noise < 0x1p-900 && rest.Loudest < 0x1p-900 && a.Others(-1) < 0x1p-900: // underflow may decide
	case q.Asks == Level:
		return a.settleLevel(q.Question, rest, rounding)
	case a.Law.Fading:
		sender, sure = a.settleFaded(q.Draw, rest, rounding)
	default:
		sender, sure = a.settleHeard(rest, rounding)
	}
	return a.slotOf(sender), sure
}

func (a *Arrivals) settleHeard(rest Rest, rounding float64) (sender int, sure bool) {
	beta, v, signal := a.Law.Beta, a.Strongest, 0.0
	if v >= 0 {
		signal = a.Gains[v]
	}
	// The difference may be far smaller than the rounding of its terms.
	others, beside := a.Others(v), max(0, rest.Low*(1-2*rounding)-rest.Loudest)
	switch {
	case signal > (a.Noise+beta*(others+rest.High))*(1+rounding):
		return v, true
	case !(rest.Loudest < (a.Noise+beta*(signal+others+beside))*(1-rounding)):
		return -1, false
	}
	return -1, signal < (a.Noise+beta*(others+rest.Low))*(1-rounding) || a.tied()
}

// tied reports whether the strongest sender has a twin, which alone brings the reference's sum to 1.
func (a *Arrivals) tied() bool {
	for i, d := range a.Distances {
		if v := a.Strongest; v >= 0 && i != v && d == a.Distances[v] && a.power(i) == a.power(v) {
			return true
		}
	}
	return false
}

func (a *Arrivals) settleLevel(q Question, rest Rest, rounding float64) (answer int32, sure bool) {
	total, beta := a.Others(-1), a.Law.Beta
	low, high := (1+beta*((total+rest.Low)/a.Noise))*(1-rounding), (1+beta*((total+rest.High)/a.Noise))*(1+rounding)
	switch {
	case !(low <= high):
		return None, false
	case !rest.Farther && high > beta*LeastPower*0x1p1022: // the reference's noise may be short of digits
		return MostLevel, low > 1e301 && q.Least <= MostLevel
	}
	return q.LevelBetween(low, high)
}

// settleFaded keeps bounds on the sum of the chances so far. A far sender with x = β·gain/g takes
// between x·(1 − x/2) and x from the logarithm of the chance of a sender with the gain g.
func (a *Arrivals) settleFaded(draw float64, rest Rest, rounding float64) (sender int, sure bool) {
	beta, low, high, last := a.Law.Beta, 0.0, 0.0, math.Inf(1)
	// An exponent of up to 745 multiplies its own rounding.
	slack := 1 + 750*rounding
	v := a.firstRank()
	for v >= 0 && a.Gains[v] > rest.Loudest*slack {
		gain, chance := a.Gains[v], a.Chance(v)
		weight := beta / gain
		least := chance * math.Exp(-weight*rest.High) / slack
		most := chance * math.Exp(-weight*rest.Low*max(1-weight*rest.Loudest/2, 1/(1+weight*rest.Loudest))) * slack
		next, nextGain := a.nextRank(), 0.0
		if next >= 0 {
			nextGain = a.Gains[next]
		}
		// In another unit than the reference's, two gains may round into the other order.
		if low, high = low+least, high+most; !(draw >= high) {
			return v, draw < low && (rest.Farther || last > gain*slack && gain > nextGain*slack)
		}
		if v, last = next, gain; draw >= high+a.tail(v, rest)*slack {
			return -1, true
		}
	}
	return -1, draw >= high+a.tail(v, rest)*slack
}

// tail bounds the sum of the chances of the next sender in rank, or -1, of those after it and of the rest.
// If those have z times the greatest of their gains in all, the chance that one of them stands out of
// the others is at most z·2^(1−z), for z ≥ 2. It reads the ranks that nextRank has given so far.
func (a *Arrivals) tail(next int, rest Rest) float64 {
	gain, total, odds := max(rest.Loudest, faintest), rest.Low, 1.0
	if next >= 0 {
		gain = max(gain, a.Gains[next])
	}
	for i, g := range a.Gains {
		if a.ranked[i] && i != next {
			odds *= 1 + a.Law.Beta*g/gain
		} else {
			total += g
		}
	}
	z := min(max(2, total/gain), 1000)
	return z * math.Exp((1-z)*math.Ln2-a.Noise/gain) / odds
}
