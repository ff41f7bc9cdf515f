package main

import "math"

// These are package simd's, whose twin_tile.go says what each step is for.
const faintGain, logError = 0x1p-36, 0x1p-9

// ranked is what the two passes over the senders found for one vector of listeners.
type ranked struct {
	squares        [3]value // the least three
	closest, total value
	// By rank: the gain, 1/gain with gain at least faintGain, and Π(1 + β·other gain/gain) over all senders.
	gain, inverse, odds [2]value
}

func (l *loop) fade() {
	l.newLaw(rough).eachListeners(2, func(l listeners, places [][]value) {
		rs := l.rank(places)
		l.weighOdds(places, rs)
		for i := range rs {
			l.drawLots(i, &rs[i])
		}
	})
}

func (l listeners) rank(places [][]value) []ranked {
	l.stage("First pass over the senders: rank them.")
	closest, least := l.fresh(infinity), [3][]value{l.fresh(infinity), l.fresh(infinity), l.fresh(infinity)}
	l.eachSender("ranks", places, true, closest, func(squares []value) {
		l.stage("Keep the three least squares, in order.")
		for i, square := range squares {
			for rank := 2; rank > 0; rank-- {
				l.apply(least[rank][i], opMin, least[rank][i], l.apply(nil, opMax, least[rank-1][i], square))
			}
			l.apply(least[0][i], opMin, least[0][i], square)
		}
	})
	l.stage("The gains of the two strongest senders, and their inverses.")
	rs := make([]ranked, l.width)
	for i := range rs {
		rs[i].closest = l.stash(closest[i])
		for rank := range least {
			rs[i].squares[rank] = l.stash(l.apply(nil, opMin, least[rank][i], l.number(0x1p127)))
		}
	}
	for i := range rs {
		for rank := range 2 {
			gain := l.gain(rs[i].squares[rank])
			if rank > 0 && l.alpha == anyAlpha { // a small α would give a missing sender a gain
				gain = l.only(l.less(rs[i].squares[rank], l.number(0x1p127)), gain)
			}
			rs[i].gain[rank], rs[i].inverse[rank] = l.stash(gain), l.stash(l.reciprocal(gain))
		}
	}
	return rs
}

func (l listeners) reciprocal(gain value) value {
	root := l.inverseRoot(l.apply(nil, opMax, gain, l.number(faintGain)))
	return l.mul(root, root)
}

func (l listeners) weighOdds(places [][]value, rs []ranked) {
	l.stage("Second pass over the senders: the odds against each of the two.")
	var weights [2][]value
	for rank := range weights {
		for _, r := range rs {
			weights[rank] = append(weights[rank], l.stash(l.mul(r.inverse[rank], l.param("Beta", 0))))
		}
	}
	totals, odds := l.fresh(0), [2][]value{l.fresh(1), l.fresh(1)}
	l.eachSender("odds", places, false, nil, func(squares []value) {
		l.stage("Add the gains, and multiply each rank's odds by 1 + Beta·gain/its gain.")
		a, b := l.factors(squares)
		for i := range squares {
			gain := l.mul(a[i], b[i])
			l.accumulate(totals[i], gain)
			for rank := range odds {
				l.apply(odds[rank][i], opMul, odds[rank][i], l.fma(nil, gain, weights[rank][i], l.number(1)))
			}
		}
	})
	for i := range rs {
		l.stage("Vector %d: keep the total and the odds.", i)
		rs[i].total, rs[i].odds = l.stash(totals[i]), [2]value{l.stash(odds[0][i]), l.stash(odds[1][i])}
	}
}

func (l listeners) drawLots(i int, r *ranked) {
	one, beta, noise, log2e := l.number(1), l.param("Beta", 0), l.param("Noise", 0), l.number(math.Log2E)
	larger := func(a, b value) value { return l.apply(nil, opMax, a, b) }
	far, bound := l.farField(i)
	l.stage("Bounds on the far field, and the blur.")
	farLow, mostDrag := l.stash(l.positivePart(l.sub(far, bound))), l.stash(l.add(l.add(far, bound), noise))
	blur := l.blur(l.inverseRoot(r.closest))
	more, less := l.stash(l.add(one, blur)), l.stash(l.sub(one, blur))
	// Where Error is not finite, neither this nor any verdict is positive.
	draw := vectorAt(l.byLane("Draws", i))
	valid := l.stash(l.only(l.less(mostDrag, l.number(0x1p127)), one))
	loudest := l.stash(l.mul(l.gain(l.param("Clearance", 0)), more))

	var low, high [2]value
	for rank, inverse := range r.inverse {
		l.stage("Bounds on the chance that the sender of rank %d is heard.", rank+1)
		logOdds, perGain := l.log2(r.odds[rank], rough), l.mul(inverse, log2e)
		share := l.positivePart(l.fma(nil, l.mul(l.mul(loudest, beta), inverse), l.number(-0.5), one))
		least := l.fma(nil, l.fma(nil, farLow, share, noise), perGain, logOdds)
		most := l.fma(nil, mostDrag, perGain, logOdds)
		chances := l.halvings(l.fma(nil, most, more, l.number(logError)), l.fma(nil, least, less, l.number(-logError)))
		unclamped := l.sub(chances[0], l.number(0x1p-59)) // times Own, the clamp would exceed the least draws
		low[rank] = l.stash(l.only(l.less(l.number(faintGain), r.gain[rank]), l.mul(unclamped, l.param("Own", 0))))
		high[rank] = l.stash(l.mul(chances[1], l.param("Own", 0)))
	}

	l.stage("A bound on the chance of all other senders. Nobody is heard at a draw above all three.")
	third := l.stash(larger(l.mul(l.gain(r.squares[2]), more), loudest))
	inverse := l.reciprocal(third)
	weight := l.mul(inverse, beta)
	others := l.positivePart(l.sub(l.mul(r.total, less), l.mul(l.add(r.gain[0], r.gain[1]), more)))
	crowd := l.mul(l.fma(nil, farLow, l.param("PerBeta", 0), others), inverse)
	exponent := l.positivePart(l.fma(nil, crowd, l.number(0.64), l.number(-1.57)))
	exponent = l.fma(nil, l.mul(noise, inverse), log2e, exponent)
	exponent = l.add(exponent, l.log2(l.mul(l.fma(nil, r.gain[0], weight, one), l.fma(nil, r.gain[1], weight, one)), rough))
	top := l.add(l.halvings(l.fma(nil, exponent, less, l.number(-logError)))[0], l.add(high[0], high[1]))
	l.report(i, l.aboveFloor(r.closest, l.mul(l.sub(draw, top), valid)), l.sure)

	l.stage("Somebody is heard at a draw below the lower bounds. Store who, in Nearest.")
	both, rival := l.add(low[0], low[1]), larger(l.mul(r.gain[1], more), loudest)
	apart := l.less(rival, r.gain[0])
	second := l.only(apart, l.only(l.less(third, r.gain[1]), l.only(l.less(high[0], draw), both)))
	l.store(larger(r.squares[0], l.only(l.less(draw, second), r.squares[1])), l.byLane("Nearest", i))
	below := larger(larger(l.only(apart, low[0]), second), l.mul(both, l.param("Unnamed", 0)))
	hears := l.aboveFloor(r.closest, l.mul(l.sub(below, draw), valid))
	l.report(i, hears, l.sure)
	l.report(i, hears, l.positive)
}

// log2 is for an x from 1 on, and gives 128 for infinity.
func (l law) log2(x value, s series) value {
	m := l.mantissas([]value{x})
	whole := l.apply(nil, opToFloat, l.apply(nil, opSubInt, x, l.pattern(oneBits)))
	return l.fma(nil, whole, l.number(0x1p-23), l.horner(s.log, 1, m)[0])
}

// halvings returns 2^-x, or 2^-60 if that is more, for each x above -100.
func (l law) halvings(xs ...value) []value {
	whole, fraction := l.fromBits(each(xs, func(_ int, x value) value { return l.fma(nil, x, l.number(-0x1p23), l.number(oneBits)) }), rough)
	return each(whole, func(i int, v value) value { return l.mul(v, fraction[i]) })
}
