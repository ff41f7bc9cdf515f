package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// siftSpan is how many grouped senders one call sums in float32, which bounds the sum's rounding.
const siftSpan = 1024

// refine returns the answer for a listener in the level's node, as answerPlainly does. It keeps attacking
// the larger error: the level's field's by climbing, and that of folding its groups by taking more care.
// Inner is a first guess of the radius for settleIn, or 0 if the listener has not been left open yet.
func (w *worker) refine(slot int32, l *level, inner float64) int32 {
	at := w.r.Space.At(slot)
	w.stats.Float64++
	for care, spent := int(bit(inner > 0)), 0; ; w.stats.Widened++ {
		from := l
		if l.grouped > siftSpan && care < len(w.bounds.careful) {
			if from = w.walkTo(at, l, &w.bounds.careful[care]); from == nil {
				return -1
			}
		}
		answer, sure := w.settleIn(slot, from, &inner)
		switch spent += len(w.nearby) + 1; {
		case sure:
			return answer
		case from != l && !(2*w.errorAt(at, l, from.unit) > w.errorAt(at, from, from.unit)):
			care++
		case l.parent != nil && spent <= 2*len(w.round.slots): // or else the reference would have cost less
			if l = l.parent; w.round.fading() {
				inner *= 1.5 // the loudest sender that is not measured adds to the error
			}
		default:
			w.stats.Reference++
			return w.answerPlainly(slot)
		}
	}
}

// walkTo walks on from a level to one place, as far as the groups around it are worth folding. It
// leaves the levels below l as they are, and returns nil if nobody there can hear.
func (w *worker) walkTo(at spatial.Point, l *level, by *rules) *level {
	spot, to, below := kd.Node{Box: kd.PointBox(at), EndTile: 1}, l, l.child
	for l.child = w.spare; to != nil && to.grouped > siftSpan; {
		spread := to.spread / to.scale
		if to = w.step(&spot, to, false, by); to != nil && to.spread/to.scale > 0.6*spread {
			break
		}
	}
	w.spare, l.child = l.child, below
	return to
}

// fieldAt returns a level's field at a place, and its error, in some unit of gain.
func (w *worker) fieldAt(at spatial.Point, l *level, unit int) (gain, bound float64) {
	if l.parent == nil {
		return 0, 0
	}
	gain, bound = l.at((at[0]-l.cx)*l.scale, (at[1]-l.cy)*l.scale, (at[2]-l.cz)*l.scale)
	k := w.bounds.power(unit - l.unit)
	return k * gain, k * bound
}

func (w *worker) errorAt(at spatial.Point, l *level, unit int) float64 {
	_, bound := w.fieldAt(at, l, unit)
	return bound
}

// settleIn takes the senders within inner, or in weighted distance as many times more as is typical, in the
// reference's arithmetic, the level's others in float32, and the rest from the field. It widens inner for
// as long as float32's error is the larger.
func (w *worker) settleIn(slot int32, l *level, radius *float64) (answer int32, sure bool) {
	b, o, at, near := w.bounds, w.round, w.r.Space.At(slot), &w.close
	for {
		*radius = larger(*radius, 4*b.finest/l.scale)
		inner := *radius
		rest := w.sift(at, l, inner)
		w.chooseNearby()
		near.Measure(w.r.Law, at)
		// The weight puts gains in the units of the nearest's. The sifted ones are at most loudest in those.
		weight, loudest := portable.PowRatio(near.Unit, 1/(l.scale*rest.toUnit), b.alpha)/o.perPower, 0.0
		found := near.Strongest >= 0 && near.Unit*margin <= inner
		if o.kind != simd.Plain && found {
			loudest = portable.PowRatio(near.Unit, inner*o.typical/margin, b.alpha) / o.perPower
			found = near.Gains[near.Strongest] >= loudest
		}
		switch {
		case found:
		case inner*o.typical > 1.1*o.reach && (o.kind == simd.Plain || near.Strongest < 0):
			return -1, true
		case rest.senders > 0 || near.Strongest >= 0:
			*radius = larger(b.halving*inner, smaller(w.strongestIn(at, l), 1.2*o.reach)/o.typical)
			continue
		default: // the level has no sender, and so none is within reach
			return -1, true
		}
		far, farError := w.fieldAt(at, l, rest.unit)
		others := unmeasured{low: weight * (rest.gain + far - rest.bound - farError), high: weight * (rest.gain + far + rest.bound + farError)}
		if !(others.low > 0 && others.high < math.Inf(1)) {
			others.low = 0
		}
		if o.fading() {
			if rest.senders == 0 {
				loudest = 0
			}
			others.loudest = larger(loudest, portable.PowRatio(near.Unit, l.clearance, b.alpha)/o.perPower*(1+epsilon))
			others.farther = near.Unit*(1+epsilon) < l.apart
		}
		switch answer, sure := near.settle(w.ask(slot), others); {
		case sure && answer >= 0 && o.Sense == 0:
			return w.nearby[answer], true
		case sure, rest.senders == 0:
			return int32(answer), sure
		}
		// The next field's error will be smaller, and its list longer.
		if 8*rest.bound > farError || l.parent == nil {
			*radius *= math.Pow(b.halving, 4)
		}
		if l.parent != nil && !(rest.bound > farError) {
			return -1, false
		}
	}
}

// strongestIn returns a little more than the weighted distance from a place to a level's strongest sender.
func (w *worker) strongestIn(at spatial.Point, l *level) (most float64) {
	spot, around := kd.Node{Box: kd.PointBox(at)}, &w.spot
	if w.center(around, &spot, l); w.round.kind == simd.Plain {
		_, most = w.gap(&spot, around, l)
	} else {
		_, _, most = w.weigh(&spot, around, l)
	}
	return 1.01 * most / l.scale
}

// chooseNearby gives w.close the senders in w.nearby, and turns their ids into slots. Their gathered
// positions are likelier to be in the cache than the index's.
func (w *worker) chooseNearby() {
	a, o := &w.close, w.round
	a.At = resized(a.At, len(w.nearby))
	for i, id := range w.nearby {
		a.At[i], w.nearby[i] = spatial.Point{o.x[id], o.y[id], o.z[id]}, o.slots[id]
	}
	w.name(a, w.nearby)
}

// sifted is the gain of a level's senders beyond a radius, in units of that at the squared distance 2^unit.
type sifted struct {
	gain, bound float64
	senders     int
	unit        int
	toUnit      float64 // from the frame's unit of length to that distance
}

// sift sums the senders of a level that are beyond about inner, and leaves the others in w.nearby.
func (w *worker) sift(at spatial.Point, l *level, inner float64) sifted {
	b, s, loops := w.bounds, &w.scan, w.reading(l)
	radius := smaller(inner*l.scale, 0x1p40) // no entry is that far
	result, shift := sifted{toUnit: 1}, 0
	if b.General {
		shift = exponentOf(radius * w.round.typical)
		result.toUnit = math.Float64frombits(uint64(1023-shift) << 52)
	}
	result.unit, s.Unit = 2*(l.exponent+shift), math.Float32frombits(uint32(2*shift+127)<<23)
	s.Center[0], s.Center[1], s.Center[2] = l.place(at[0], at[1], at[2])
	s.Keep, s.Loud = float32(radius*radius), float32(1/(w.round.typical*w.round.typical))
	w.nearby = w.nearby[:0]
	longest := 0
	add := func(in *list) {
		if w.kept.Len = 0; in.Len == 0 {
			return
		}
		w.kept.reserve(in.Len)
		s.In, s.Out = &in.List, &w.kept.List
		loops.Sift(s)
		result.gain, longest, w.nearby = result.gain+float64(s.Sums[simd.SumGain]), max(longest, in.Len), append(w.nearby, w.kept.ids()...)
	}
	add(&l.singles)
	held := 0
	addRuns := func() {
		w.located.Len = 0
		w.locate(&w.located, l, false, w.runs, held)
		w.runs, held = w.runs[:0], 0
		add(&w.located)
	}
	for _, id := range l.groups.ids() {
		g := &w.round.forest.groups[id]
		for first, end := int(g.first), int(g.first+g.count); first < end; {
			n := min(end-first, siftSpan-held)
			if w.runs, first, held = addRun(w.runs, first, n), first+n, held+n; held == siftSpan {
				addRuns()
			}
		}
	}
	addRuns()

	// The listener and a sender are each rounded once, and then their difference and its square.
	relative := b.FineError + b.alpha*((2*epsilon+b.turning)/radius+b.stretch+epsilon) + b.summing(longest)
	if result.senders = l.singles.Len + l.grouped - len(w.nearby); result.senders > 0 {
		result.bound = result.gain*compounded(relative) + float64(result.senders)*simd.LeastGain
	}
	return result
}
