package pointsum

import "math"

// question turns what is known of a link's sum into its answer.
type question interface {
	// fade returns the s for which the link's sum is Σ ln(1 + s·gain)/s. With 0 it is Σ gain.
	fade(l *link) float64
	// settle answers from the link's interval if it can. If not, it says what error would be likely to do.
	settle(l *link) (allowance float64, done bool)
	// plain answers from the gains of all senders that interfere.
	plain(l *link, terms []wide)
}

// units says how a query's sums relate to gains: they are 2^shift times as large, so that faint powers
// keep their digits.
type units struct {
	shift              int64
	noise, scaledNoise float64
	rounding           float64 // bounds the relative error of the reference, and of the arithmetic here
}

// sinrWith returns a link's SINR for some noise and interference, in the sums' units.
func (u *units) sinrWith(l *link, total float64) float64 {
	return wide{l.signal.m / total, l.signal.e + u.shift}.float()
}

type linear struct{}

func (linear) fade(*link) float64 { return 0 }

// narrowEnough reports whether the middle of a link's interval has a relative error within the tolerance, once
// some noise is added. So has its inverse then.
func (u *units) narrowEnough(l *link, noise, tolerance float64) (allowance float64, ok bool) {
	allowance = (tolerance - u.rounding) * (noise + l.low)
	return allowance, l.error() <= allowance
}

type sinrQuestion struct {
	linear
	*units
	tolerance float64
	answers   []float64
}

func (q sinrQuestion) settle(l *link) (float64, bool) {
	q.answers[l.index] = q.sinrWith(l, q.scaledNoise+l.middle())
	return q.narrowEnough(l, q.scaledNoise, q.tolerance)
}

func (q sinrQuestion) plain(l *link, terms []wide) {
	q.answers[l.index] = plainSINR(l.signal, q.noise, terms)
}

type receivedQuestion struct {
	linear
	*units
	tolerance float64
	answers   []float64
}

func (q receivedQuestion) settle(l *link) (float64, bool) {
	q.answers[l.index] = wide{l.middle(), -q.shift}.float()
	return q.narrowEnough(l, 0, q.tolerance)
}

func (q receivedQuestion) plain(l *link, terms []wide) {
	q.answers[l.index] = totalOf(wide{}, terms).float()
}

// thresholds has one for each link, or one for all.
type thresholds []float64

func (t thresholds) of(l *link) float64 { return t[min(int(l.index), len(t)-1)] }

type decodesQuestion struct {
	linear
	*units
	thresholds
	answers []bool
}

func (q decodesQuestion) settle(l *link) (float64, bool) {
	threshold := q.of(l)
	passes := q.sinrWith(l, (q.scaledNoise+l.high)*(1+q.rounding)) >= threshold
	fails := q.sinrWith(l, (q.scaledNoise+l.low)*(1-q.rounding)) < threshold
	if q.answers[l.index] = passes; passes || fails {
		return 0, true
	}
	// The sum is mostly much nearer to the middle than its bound says.
	margin := math.Abs(q.sinrWith(l, threshold) - q.scaledNoise - l.middle())
	return min(max(margin/2, l.error()/256), l.error()/8), false
}

func (q decodesQuestion) plain(l *link, terms []wide) {
	q.answers[l.index] = plainSINR(l.signal, q.noise, terms) >= q.of(l)
}

type successQuestion struct {
	*units
	thresholds
	tolerance float64
	answers   []float64
}

// greatestFade keeps products with a fade in range. Where it stands for a greater one, the chance may be 0.
const greatestFade = 0x1p300

func (q successQuestion) fade(l *link) float64 {
	return min(widen(q.of(l)).over(wide{l.signal.m, l.signal.e + q.shift}).float(), greatestFade)
}

func (q successQuestion) settle(l *link) (float64, bool) {
	most, least := math.Exp(-l.fade*(q.scaledNoise+l.low)), 0.0
	if l.fade < greatestFade {
		least = math.Exp(-l.fade * (q.scaledNoise + l.high))
	}
	q.answers[l.index] = (least + most) / 2
	tolerance := q.tolerance - q.rounding
	return tolerance / (l.fade * most), (most-least)/2 <= tolerance
}

func (q successQuestion) plain(l *link, terms []wide) {
	q.answers[l.index] = plainSuccess(l.signal, q.noise, q.of(l), terms)
}
