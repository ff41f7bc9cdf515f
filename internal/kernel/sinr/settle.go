package sinr

import "math"

// unmeasured bounds the senders that are not among some Arrivals, in the units of those.
type unmeasured struct {
	low, high float64 // their total gain
	loudest   float64 // any one gain
	farther   bool    // none is nearer than the Unit, and so that is the reference's too
}

// question is what a round asks of one listener.
type question struct {
	sense   int     // as in Round
	draw    float64 // under fading
	senders int     // in the whole round
}

// settle returns the reference's answer for all of a round's senders, if a's and the bounds on the rest
// leave no doubt of it. That is the index in a of the sender heard, or the level, or -1 for neither.
func (a *Arrivals) settle(q question, rest unmeasured) (answer int, sure bool) {
	// Both sides round each term in Pow, by less than (2α + 2200)·2^-52 unless it underflows, and add
	// the terms in their own order.
	rounding := (2*float64(q.senders) + 8*a.law.Alpha + 9000) * 0x1p-52
	switch {
	case !(rounding < 0x1p-16), a.Noise > math.MaxFloat64 && rest.high > 1e250:
		return -1, false
	case q.sense > 0:
		return a.settleLevel(q.sense, rest, rounding)
	case a.law.Fading:
		return a.settleFaded(q.draw, rest, rounding)
	}
	return a.settleHeard(rest, rounding)
}

func (a *Arrivals) settleHeard(rest unmeasured, rounding float64) (sender int, sure bool) {
	beta, v, signal := a.law.Beta, a.Strongest, 0.0
	if v >= 0 {
		signal = a.Gains[v]
	}
	// The difference may be far smaller than the rounding of its terms.
	others, beside := a.Others(v), max(0, rest.low*(1-2*rounding)-rest.loudest)
	switch {
	case signal > (a.Noise+beta*(others+rest.high))*(1+rounding):
		return v, true
	case !(rest.loudest < (a.Noise+beta*(signal+others+beside))*(1-rounding)):
		return -1, false
	}
	return -1, signal < (a.Noise+beta*(others+rest.low))*(1-rounding) || a.tied()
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

func (a *Arrivals) settleLevel(sense int, rest unmeasured, rounding float64) (level int, sure bool) {
	total, beta := a.Others(-1), a.law.Beta
	low, high := (1+beta*((total+rest.low)/a.Noise))*(1-rounding), (1+beta*((total+rest.high)/a.Noise))*(1+rounding)
	switch {
	case !(low <= high):
		return -1, false
	case !rest.farther && high > beta*LeastPower*0x1p1022: // the reference's noise may be short of digits
		return MostLevel, low > 1e301 && sense <= MostLevel
	case levelOf(high) < sense:
		return -1, true
	}
	return levelOf(high), levelOf(low) == levelOf(high)
}

// settleFaded keeps bounds on the sum of the chances so far. A far sender with x = β·gain/g takes
// between x·(1 − x/2) and x from the logarithm of the chance of a sender with the gain g.
func (a *Arrivals) settleFaded(draw float64, rest unmeasured, rounding float64) (sender int, sure bool) {
	beta, low, high, last := a.law.Beta, 0.0, 0.0, math.Inf(1)
	// An exponent of up to 745 multiplies its own rounding.
	slack := 1 + 750*rounding
	v := a.firstRank()
	for v >= 0 && a.Gains[v] > rest.loudest*slack {
		gain, chance := a.Gains[v], a.Chance(v)
		weight := beta / gain
		least := chance * math.Exp(-weight*rest.high) / slack
		most := chance * math.Exp(-weight*rest.low*max(1-weight*rest.loudest/2, 1/(1+weight*rest.loudest))) * slack
		next, nextGain := a.nextRank(), 0.0
		if next >= 0 {
			nextGain = a.Gains[next]
		}
		// In another unit than the reference's, two gains may round into the other order.
		if low, high = low+least, high+most; !(draw >= high) {
			return v, draw < low && (rest.farther || last > gain*slack && gain > nextGain*slack)
		}
		if v, last = next, gain; draw >= high+a.tail(v, rest)*slack {
			return -1, true
		}
	}
	return -1, draw >= high+a.tail(v, rest)*slack
}

// tail bounds the sum of the chances of the next sender in rank, or -1, of those after it and of the rest.
// If those have z times the greatest of their gains in all, the chance that one of them stands out of
// the others is at most z·2^(1−z), for z ≥ 2.
func (a *Arrivals) tail(next int, rest unmeasured) float64 {
	gain, total, odds := max(rest.loudest, faintest), rest.low, 1.0
	if next >= 0 {
		gain = max(gain, a.Gains[next])
	}
	for i, g := range a.Gains {
		if a.ranked[i] && i != next {
			odds *= 1 + a.law.Beta*g/gain
		} else {
			total += g
		}
	}
	z := min(max(2, total/gain), 1000)
	return z * math.Exp((1-z)*math.Ln2-a.Noise/gain) / odds
}
