package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
)

// radio is what the walk knows of a round's powers and question. Powers count as shares of the round's
// strongest. A sender with the share q has the weakness q^(-2/α), and its weighted distance is its
// distance times the root of that: the distance from which the strongest would have its gain.
type radio struct {
	decision  decision
	weighted  bool          // the loops take weights: under powers, but also for levels, fading or no noise
	perPower  float64       // 1 over the strongest power
	unitNoise float64       // the noise over the strongest sender's gain at the distance 1
	reach     float64       // no sender is heard from beyond this weighted distance; +Inf for levels, and without noise
	faintest  float64       // the least share
	typical   float64       // the root of the weakness of the mean power
	weakest   float64       // the root of the greatest weakness
	jamming   float64       // nobody is heard if this times the others' gain is more than the strongest's
	weakening *rule.Falloff // from a share to a weakness; nil at nominal powers
}

// tune measures a round's radio.
func (r *radio) tune(law *rule.Law, round *walk.Round, weakening func() *rule.Falloff) {
	*r = radio{perPower: 1, unitNoise: 1, reach: 1, faintest: 1, typical: 1, weakest: 1, jamming: law.Beta}
	if r.weighted = round.Powers != nil || round.Asks == rule.Level || law.Fading || law.NoNoise; !r.weighted {
		return
	}
	least, most := 1.0, 1.0
	if round.Powers != nil {
		total := 0.0
		least, most = rule.MostPower, rule.LeastPower
		for _, slot := range round.Senders {
			power := round.Powers[slot]
			least, most, total = bitwise.Min(least, power), bitwise.Max(most, power), total+power
		}
		r.perPower, r.weakening = 1/most, weakening()
		r.typical = math.Sqrt(bitwise.Max(1, r.weakening.At(total/most/float64(len(round.Senders)))))
		r.faintest = least * r.perPower
		r.weakest = math.Sqrt(r.weakening.At(r.faintest)) * (1 + epsilon)
	}
	r.unitNoise = law.Noise(1) * r.perPower
	if r.reach = law.Reach(most); round.Asks == rule.Level {
		r.reach, r.jamming, r.decision = math.Inf(1), 0, byLevel
	} else if law.Fading {
		r.jamming, r.decision = 1./62, byDraw // from z = 62 on, the rule's tail z·2^(1−z) is below the least draw
	}
}

// kind returns the loops for lists that do not wrap.
func (r *radio) kind() simd.Kind {
	if r.weighted {
		return simd.Weighted
	}
	return simd.Plain
}
