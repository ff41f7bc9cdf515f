package fieldwalk

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// refiner is the stage that asks the rule for one listener. It measures the senders within an inner radius in
// the reference's arithmetic. It bounds the others that a view lists in float32, and the rest by the field.
type refiner struct {
	bounds *bounds
	round  *senders
	stats  *walk.Stats

	sifter   sifter
	descent  descent // folds a view's groups again, for the listener's spot alone
	spot     view    // memory for that descent
	measured rule.Arrivals
}

func (r *refiner) begin(round *senders) {
	r.round, r.sifter.round, r.descent.round = round, round, round
}

// innerFor guesses the weighted inner radius, in ranges, for a listener of which a tile was unsure.
func (r *refiner) innerFor(t *tile, l lead) float64 {
	radius := r.bounds.halving * math.Sqrt(l.square) / t.scale
	if r.round.decision == byDraw {
		radius *= fadingRivals
	}
	return radius
}

// answer answers for a listener in the view's node. Each retry shrinks the larger of two errors: that of the
// view's field, by going up, or that of folding its groups, by a wider horizon (more care). It gives up at
// the root, or once the reference would have cost less. Inner is a first guess at the inner radius, or 0 if
// no stage has tried this listener yet. One that has been tried starts with more care.
func (r *refiner) answer(at spatial.Point, q rule.Query, v *view, guess float64) (answer int32, sure bool) {
	r.stats.Refine++
	in := inner{weighted: guess}
	for care, spent := int(bitwise.Bit(guess > 0)), 0; ; r.stats.Retries++ {
		from := v
		if v.grouped > siftSpan && care < len(r.bounds.careful) {
			if from = r.walkTo(at, v, &r.bounds.careful[care]); from == nil {
				return rule.None, true
			}
		}
		answer, sure := r.settleIn(at, q, from, &in)
		switch spent += len(r.measured.At) + 1; {
		case sure:
			return answer, true
		case from != v && !(2*r.errorAt(at, v, from.unit) > r.errorAt(at, from, from.unit)):
			care++
		case v.parent != nil && spent <= 2*len(r.round.slots):
			if v = v.parent; r.round.decision == byDraw {
				in = in.times(1.5) // the loudest sender that is not measured adds to the error
			}
		default:
			return rule.None, false
		}
	}
}

// walkTo walks on from a view to one place, as far as the groups around it are worth folding. It returns
// nil if a listener there has no answer.
func (r *refiner) walkTo(at spatial.Point, v *view, by *horizons) *view {
	spot := kd.Node{Box: kd.PointBox(at), EndTile: 1}
	for memory := &r.spot; v.grouped > siftSpan; memory = v.below() {
		before := v.groupRadius / v.scale
		if v = r.descent.toNode(memory, &spot, v, false, by); v == nil || v.groupRadius/v.scale > 0.6*before {
			break
		}
	}
	return v
}

// fieldAt returns a view's field at a place, and its error, in some unit of gain.
func (r *refiner) fieldAt(at spatial.Point, v *view, unit int) (gain, bound float64) {
	if v.parent == nil {
		return 0, 0
	}
	gain, bound = v.at((at[0]-v.cx)*v.scale, (at[1]-v.cy)*v.scale, (at[2]-v.cz)*v.scale)
	k := r.bounds.power(unit - v.unit)
	return k * gain, k * bound
}

func (r *refiner) errorAt(at spatial.Point, v *view, unit int) float64 {
	_, bound := r.fieldAt(at, v, unit)
	return bound
}

// settleIn asks the rule with one view. It widens the inner radius until that holds the strongest sender, and
// then for as long as float32's error is larger than the field's.
func (r *refiner) settleIn(at spatial.Point, q rule.Query, v *view, in *inner) (answer int32, sure bool) {
	b, round, measured := r.bounds, r.round, &r.measured
	for {
		*in = r.sifter.fitted(*in, v)
		sifted := r.sifter.sift(at, v, *in)
		r.measure(at, sifted.nearby)
		// No sifted sender has more than the loudest gain, in the units of the measured ones.
		holdsNearest := measured.Strongest >= 0 && measured.Unit*safety <= in.plain
		found, loudest := holdsNearest, 0.0
		if round.weighted && measured.Strongest >= 0 {
			loudest = portable.PowRatio(measured.Unit, in.weighted/safety, b.Alpha) / round.perPower
			found = measured.Gains[measured.Strongest] >= loudest
		}
		switch {
		case found:
		case in.weighted > 1.1*round.reach && (!round.weighted || measured.Strongest < 0):
			return rule.None, true // all senders are out of reach
		case sifted.others > 0 || measured.Strongest >= 0:
			in.weighted = bitwise.Max(b.halving*in.weighted, bitwise.Min(r.sifter.toStrongest(at, v), 1.2*round.reach))
			continue
		default: // the view lists no sender, and so none is within reach
			return rule.None, true
		}

		far, farError := r.fieldAt(at, v, sifted.unit)
		weight := portable.PowRatio(measured.Unit, sifted.length, b.Alpha) / round.perPower // into those units
		rest := rule.Rest{Low: weight * (sifted.gain + far - sifted.bound - farError), High: weight * (sifted.gain + far + sifted.bound + farError)}
		if !(rest.Low > 0 && rest.High < math.Inf(1)) {
			rest.Low = 0
		}
		if round.decision == byDraw { // otherwise only the strongest can be heard, and that is measured
			if sifted.others == 0 {
				loudest = 0
			}
			rest.Loudest = bitwise.Max(loudest, portable.PowRatio(measured.Unit, v.strongestFolded, b.Alpha)/round.perPower*(1+epsilon))
			rest.Farther = (holdsNearest || sifted.others == 0) && measured.Unit*(1+epsilon) < v.nearestFolded
		}
		if answer, sure := measured.Settle(q, rest); sure || sifted.others == 0 {
			return answer, sure
		}
		// The next field's error will be smaller, and its list longer.
		if 8*sifted.bound > farError || v.parent == nil {
			*in = in.times(math.Pow(b.halving, 4))
		}
		if v.parent != nil && !(sifted.bound > farError) {
			return rule.None, false
		}
	}
}

// measure measures some senders at a place. Their gathered positions are likelier to be in the cache than the index's.
func (r *refiner) measure(at spatial.Point, ids []int32) {
	a, round, n := &r.measured, r.round, len(ids)
	a.At, a.Slots = slices.Grow(a.At[:0], n)[:n], slices.Grow(a.Slots[:0], n)[:n]
	for i, id := range ids {
		a.At[i], a.Slots[i] = spatial.Point{round.x[id], round.y[id], round.z[id]}, round.slots[id]
	}
	a.Powers = round.PowersOf(a.Powers, a.Slots)
	a.Measure(at)
	r.stats.ScalarTerms += int64(n)
}
