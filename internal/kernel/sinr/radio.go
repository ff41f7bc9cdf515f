package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// The walk takes a round whose weakest sender has at least leastShare of the strongest's power, and a
// weakness of at most mostWeakness. No gain, weight or weighted square then leaves float32's range.
const leastShare, mostWeakness = 0x1p-50, 0x1p40

// What a round asks of each listener.
const (
	askHeard = iota
	askFaded
	askLevel
)

// roundRadio is what the walk knows of a round's powers and question. Gains are shares of the strongest
// sender's power. A sender with the share q has the weakness q^(-2/α), and its weighted distance is its
// distance times the root of that: the distance from which the strongest would have its gain.
type roundRadio struct {
	kind      simd.Kind // Plain for who hears whom, at nominal powers and without fading
	asked     int
	perPower  float64 // 1 over the strongest power, which is also the noise at the distance 1
	reach     float64 // no sender is heard from beyond this weighted distance; +Inf for levels
	typical   float64 // the root of the weakness of the mean power
	weakest   float64 // the root of the greatest weakness
	jamming   float64 // nobody is heard if this times the others' gain is more than the strongest's
	weakening *falloff
}

func (o *roundRadio) fading() bool { return o.asked == askFaded }

// tune measures a round's radio, and reports whether the walk can take it.
func (r *Resolver) tune(round *Round) (roundRadio, bool) {
	o := roundRadio{perPower: 1, reach: 1, typical: 1, weakest: 1, jamming: r.Law.Beta}
	if round.Powers == nil && round.Sense == 0 && !r.Law.Fading {
		return o, true
	}
	least, most := 1.0, 1.0
	if o.kind = simd.Weighted; round.Powers != nil {
		total := 0.0
		least, most = MostPower, LeastPower
		for _, slot := range round.Senders {
			power := round.Powers[slot]
			least, most, total = smaller(least, power), larger(most, power), total+power
		}
		o.perPower, o.weakening = 1/most, r.weakening()
		o.typical = math.Sqrt(larger(1, o.weakening.at(total/most/float64(len(round.Senders)))))
		o.weakest = math.Sqrt(o.weakening.at(least*o.perPower)) * (1 + epsilon)
	}
	if o.reach = r.Law.Reach(most); round.Sense > 0 {
		o.reach, o.jamming, o.asked = math.Inf(1), 0, askLevel
	} else if r.Law.Fading {
		o.jamming, o.asked = 1./62, askFaded // from z = 62 on, settle's z·2^(1−z) is below the least draw
	}
	return o, least >= leastShare*most && o.weakest*o.weakest <= mostWeakness
}

// weigh is gap with weights. It also bounds the weighted distance from the node's box to the nearest
// listed sender, and from any of its stations to their strongest.
func (w *worker) weigh(node *kd.Node, l, parent *level) (least, weighed, strongest float64) {
	b, s, loops := w.bounds, &w.scan, w.reading(parent)
	least, weighed, strongest = math.Inf(1), math.Inf(1), math.Inf(1)
	measure := func(in *list, spread float64) {
		// A weakness multiplies the misplacement, so that goes into the box.
		w.surround(node, l, spread+b.gapError*(1+spread))
		s.In = &in.List
		loops.Gap(s)
		least, weighed, strongest = smaller(least, float64(s.LeastSquare)), smaller(weighed, float64(s.LeastWeighted)), smaller(strongest, float64(s.LeastToCorner))
	}
	if parent.singles.Len > 0 {
		measure(&parent.singles, 0)
	}
	if parent.grouped > 0 {
		measure(&parent.groups, parent.spread)
	}
	return math.Sqrt(least) * (1 - b.gapError), math.Sqrt(weighed) * (1 - b.gapError), math.Sqrt(strongest) * (1 + b.gapError)
}

// approach returns two of weigh's bounds, and a weighted distance from a station beyond which a sender
// is either not its strongest or out of reach.
func (w *worker) approach(node *kd.Node, l, parent *level, holdsSender bool, opening float64) (least, weighed, audible float64) {
	o := w.round
	if audible = o.reach * l.scale; holdsSender {
		actual := node.Radius * l.scale
		if audible = smaller(audible, 2*actual*o.weakest); audible <= (opening-1)*actual*o.typical {
			return 0, 0, audible // the opening keeps them all
		}
	}
	least, weighed, strongest := w.weigh(node, l, parent)
	return least, weighed, smaller(audible, strongest)
}

// keepLoud has a fold also keep the senders within a weighted distance of the node's stations, and the singles
// who would add more error than one of mean power. It returns the weighted distance to the folded ones.
func (w *worker) keepLoud(o *folding, actual, audible float64) (clearance float64) {
	// A folded sender's distance from a station is at least this share of its entry's from the center.
	share := 1 - (actual+o.spread+w.bounds.finest/128)/o.keep
	if o.loud = larger(o.keep, audible/share); o.spread == 0 { // nearly every group has a strong sender
		o.loud = larger(o.loud, o.keep*w.round.typical)
	}
	return o.loud * share
}

// quiet reports whether every station of a node is below the level that is sensed, if so many senders
// are kept, at no less than a weighted distance.
func (w *worker) quiet(l *level, weighed float64, kept int) bool {
	b := w.bounds
	total := l.most() + float64(kept)*b.power(l.unit-exponentOf(weighed*weighed)-2*l.exponent)
	return total < 0x1p500 && 1.01*w.r.Law.Beta*total < (levelSteps[min(w.round.Sense, MostLevel)]-1)*w.noise(l)
}

// noise returns the noise in a level's unit of gain.
func (w *worker) noise(l *level) float64 { return w.bounds.power(l.unit) * w.round.perPower }
