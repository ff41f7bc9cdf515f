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

// refiner is the stage that asks the rule for one listener. It measures the senders within the inner radii in
// float64. It bounds the others by a view's lists and field, or where those lists are long by the opener.
type refiner struct {
	bounds *bounds
	round  *senders
	stats  *walk.Stats

	sifter   sifter
	opener   opener
	descent  descent // folds a view's groups again, for the listener's spot alone
	spot     view    // memory for that descent
	measured rule.Arrivals
	credit   int     // how many more grouped senders it may sift in this round
	enough   float64 // the listener's strongest sender need not be measured if it is beyond this weighted distance
}

func (r *refiner) begin(round *senders) {
	r.round, r.sifter.round, r.opener.round, r.descent.round = round, round, round, round
	r.credit = siftedPerSender * len(round.Slots)
}

// sifts reports whether to sum a view's senders one by one. Making the bunches costs far more than that, so
// a round's first few listeners do without them.
func (r *refiner) sifts(v *view) bool {
	if v.grouped <= fewGrouped() {
		return true
	}
	r.credit -= v.grouped
	return r.credit >= 0 && v.parent != nil
}

// innerFor guesses the weighted inner radius, in ranges, for a listener of which a tile was unsure.
func (r *refiner) innerFor(t *tile, l lead) float64 {
	radius := r.bounds.halving * math.Sqrt(l.square)
	if r.round.decision == byDraw {
		radius *= fadingRivals
	}
	if radius = bitwise.Max(radius, r.bounds.finest) / t.scale; r.round.hidesStrongest(&t.view) {
		return bitwise.Min(radius, t.drowned)
	}
	return radius
}

// answer answers for a listener in the view's node. Each retry goes up to a field with less error, until the
// lists are so long that the opener is cheaper. It gives up at the root, or once the reference would have cost
// less. Guess is from innerFor, or 0 if no stage has tried this listener yet.
func (r *refiner) answer(at spatial.Point, q rule.Query, v *view, guess float64) (answer int32, sure bool) {
	r.stats.Refine++
	if guess == 0 {
		if v = r.walkTo(at, v); v == nil {
			return rule.None, true
		}
	}
	switch r.enough = math.Inf(1); {
	case r.round.decision == byLevel && guess > 0: // a level is no sender's
		r.enough = guess
	case r.round.hidesStrongest(v):
		r.enough = v.drowned
	}
	in := inner{weighted: guess}
	for spent := 0; r.sifts(v); r.stats.Retries++ {
		answer, sure = r.settleIn(at, q, v, &in)
		if spent += len(r.measured.At) + 1; sure || v.parent == nil || spent > 2*len(r.round.Slots) {
			return answer, sure
		}
		if v = v.parent; r.round.decision == byDraw {
			in = in.times(1.5) // the loudest sender that is not measured adds to the error
		}
	}
	if in.weighted == 0 {
		in.weighted = r.toStrongest(at, v)
	}
	// The listener is unsure by more than this view's field would leave it, which says where to begin.
	limit := math.Inf(1)
	if _, bound := v.atPlace(at); guess > 0 && bound > 0 {
		limit = firstLimit * bound * portable.PowRatio(in.weighted*v.scale, math.Sqrt(float64(v.lawUnit())), r.bounds.Alpha)
	}
	return r.settleByOpening(at, q, in, limit)
}

// walkTo walks on from a view to one place, as far as the groups around it are worth folding. It returns
// nil if a listener there has no answer.
func (r *refiner) walkTo(at spatial.Point, v *view) *view {
	spot := kd.Node{Box: kd.PointBox(at), EndTile: 1}
	for memory := &r.spot; v.grouped > fewGrouped(); memory = v.below() {
		before := v.groupRadius / v.scale
		if v = r.descent.toNode(memory, &spot, v, false, &r.bounds.ofSpot); v == nil || v.groupRadius/v.scale > 0.6*before {
			break
		}
	}
	return v
}

// settleIn asks the rule with one view. It widens the inner radii until they hold the strongest sender, and
// then for as long as float32's error is larger than the field's.
func (r *refiner) settleIn(at spatial.Point, q rule.Query, v *view, in *inner) (answer int32, sure bool) {
	b := r.bounds
	for {
		*in = r.sifter.fitted(*in, v.scale)
		s := r.sifter.sift(at, v, *in)
		if !r.measure(at, &s) {
			if s.others+len(s.nearby) == 0 { // then none is within reach, unless the field hides it
				return rule.None, r.enough == math.Inf(1)
			} else if r.outOfReach(&s) {
				return rule.None, true
			}
			in.weighted = bitwise.Max(b.halving*in.weighted, r.toStrongest(at, v))
			continue
		}
		far, farError := 0.0, 0.0
		if v.parent != nil {
			far, farError = v.atPlace(at)
			far, farError = b.power(s.unit-v.unit)*far, b.power(s.unit-v.unit)*farError
		}
		rest := r.rest(&s, s.gain+far, s.bound+farError)
		if r.round.decision == byDraw {
			rest.Loudest = bitwise.Max(rest.Loudest, r.gainAt(v.strongestFolded)*(1+epsilon))
			rest.Farther = rest.Farther && r.measured.Unit*(1+epsilon) < v.nearestFolded
		}
		if answer, sure := r.measured.Settle(q, rest); sure || s.others == 0 {
			return answer, sure
		}
		// The next field's error will be smaller, and its list longer.
		if 8*s.bound > farError || v.parent == nil {
			*in = in.times(math.Pow(b.halving, 4))
		}
		if v.parent != nil && !(s.bound > farError) {
			return rule.None, false
		}
	}
}

// settleByOpening asks the rule with ever smaller groups. It widens the inner radii where that cannot help: if
// float32's error is the larger, or if the doubt is of the senders' ranks and not of their sum.
func (r *refiner) settleByOpening(at spatial.Point, q rule.Query, in inner, limit float64) (answer int32, sure bool) {
	o, wider := &r.opener, max(math.Pow(r.bounds.halving, 4), 1.5)
	for ; ; in, limit = o.in.times(wider), limit*math.Pow(wider, r.bounds.Alpha) {
		o.begin(at, in)
		s, reducible, worst := o.narrow(limit)
		found := r.measure(at, &s)
		if !found && r.outOfReach(&s) {
			return rule.None, true
		}
		for ; found; r.stats.Retries++ {
			if answer, sure = r.measured.Settle(q, r.rest(&s, s.gain, s.bound)); sure || s.others == 0 {
				return answer, sure
			}
			if _, bySum := r.measured.Settle(q, r.rest(&s, s.gain, 0)); !bySum || !(2*reducible > s.bound) {
				break
			}
			limit = worst / narrowing
			if s, reducible, worst = o.narrow(limit); len(s.nearby) > len(r.measured.At) {
				found = r.measure(at, &s)
			}
		}
	}
}

// measure measures the nearby senders, and reports whether they will do: the strongest of all that were sifted is
// among them, or need not be.
// Their gathered positions are likelier to be in the cache than the index's.
func (r *refiner) measure(at spatial.Point, s *sifted) (enough bool) {
	a, round, n := &r.measured, r.round, len(s.nearby)
	a.At, a.Slots = slices.Grow(a.At[:0], n)[:n], slices.Grow(a.Slots[:0], n)[:n]
	for i, id := range s.nearby {
		a.At[i], a.Slots[i] = spatial.Point{round.X[id], round.Y[id], round.Z[id]}, round.Slots[id]
	}
	a.Powers = round.PowersOf(a.Powers, a.Slots)
	a.Measure(at)
	r.stats.ScalarTerms += int64(n)
	switch {
	case n == 0 && s.weighted >= r.enough:
		a.Unit, a.Noise = s.plain, a.Law.Noise(s.plain)
		return a.Law.NoNoise || 0x1p-900 < a.Noise && a.Noise < 0x1p900
	case n == 0 || s.others == 0 || s.weighted >= r.enough:
		return n > 0
	case !round.weighted:
		return a.Unit*safety <= s.plain
	}
	return a.Gains[a.Strongest] >= r.gainAt(s.weighted/safety)
}

// toStrongest returns a weighted radius that is worth measuring: it holds a view's strongest sender, or all that count.
func (r *refiner) toStrongest(at spatial.Point, v *view) float64 {
	return min(r.sifter.toStrongest(at, v), 1.2*r.round.reach, r.enough)
}

// outOfReach reports whether nobody can be heard, if measure has not found the strongest sender.
func (r *refiner) outOfReach(s *sifted) bool {
	return min(s.weighted, r.enough) > 1.1*r.round.reach && (!r.round.weighted || len(s.nearby) == 0)
}

// gainAt returns the gain at a weighted distance, in the unit of the measured ones.
func (r *refiner) gainAt(distance float64) float64 {
	return portable.PowRatio(r.measured.Unit, distance, r.bounds.Alpha) / r.round.perPower
}

// rest describes the senders that are not measured, from their gain and its error in the unit of the sifted ones.
func (r *refiner) rest(s *sifted, gain, bound float64) (rest rule.Rest) {
	unit := r.gainAt(s.length)
	if rest.Low, rest.High = unit*(gain-bound), unit*(gain+bound); !(rest.Low > 0 && rest.High < math.Inf(1)) {
		rest.Low = 0
	}
	if r.round.decision == byDraw { // otherwise only the strongest can be heard, and that is measured
		if rest.Farther = s.others == 0 || r.measured.Unit*safety <= s.plain; s.others > 0 {
			rest.Loudest = r.gainAt(s.weighted / safety)
		}
	}
	return rest
}
