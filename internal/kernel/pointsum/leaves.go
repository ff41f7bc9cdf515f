package pointsum

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/simd/sumloop"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// The few leaves with a link's nearest senders may round so many times more than other nodes. This sets the speed alone.
const nearRounding = 12

// leafSums sums leaves of senders by pairs, at the links of a last branch. A link's lane is its place in that.
type leafSums struct {
	*batch
	box               kd.Box
	fading            bool
	tightest, loosest float64 // of the limits
	fades, limits     [sumloop.Most]float64
	changes           []change
	order             []uint64 // each change's place, and its number
	met               []change // those of the current leaf
	changed           [sumloop.Most]float64

	sums, errors [sumloop.Most]float64
	apart        [sumloop.Most]float64 // the sums of the leaves that keep their distance
	apartError   float64               // relative
	onSpot       uint64
	unmet        []change // those of senders that are in none of the leaves
}

// begin takes the links whose points the batch has loaded.
func (s *leafSums) begin(b *batch, box kd.Box, links []link, changes []change) {
	s.batch, s.box, s.fading, s.tightest, s.loosest, s.apartError, s.onSpot = b, box, false, math.Inf(1), 0, 0, 0
	s.changes, s.order, s.unmet = s.changes[:0], s.order[:0], s.unmet[:0]
	for i := range links {
		l := &links[i]
		s.sums[i], s.errors[i], s.apart[i], s.fades[i], s.limits[i] = 0, 0, 0, l.fade, nearRounding*l.limit.rounding
		s.fading, s.tightest, s.loosest = s.fading || l.fade > 0, smaller(s.tightest, s.limits[i]), larger(s.loosest, s.limits[i])
		for _, c := range changes[l.firstChange:l.endChange] {
			c.lane = int32(i)
			s.order, s.changes = append(s.order, uint64(c.place)<<32|uint64(len(s.changes))), append(s.changes, c)
		}
	}
	slices.Sort(s.order)
}

// result returns a lane's sum, and what the loops add to its error.
func (s *leafSums) result(lane int) (sum, slack float64) {
	return s.sums[lane] + s.apart[lane], s.errors[lane] + s.apartError*s.apart[lane]
}

// sumLeaves takes the leaves in the order of their senders.
func (s *leafSums) sumLeaves(leaves []int32) {
	left := s.order
	takeBefore := func(place int, to []change) []change {
		for ; len(left) > 0 && int(left[0]>>32) < place; left = left[1:] {
			to = append(to, s.changes[uint32(left[0])])
		}
		return to
	}
	for _, id := range leaves {
		n := &s.nodes[id]
		s.unmet = takeBefore(n.from, s.unmet)
		s.met = takeBefore(n.to, s.met[:0])
		if a := s.measure(&s.box, &n.Box); !s.sumApart(n, a) {
			for open := s.sumNear(n, a) &^ s.onSpot; open != 0; open &= open - 1 {
				s.sumFinely(n, bits.TrailingZeros64(open))
			}
		}
	}
	s.unmet = takeBefore(math.MaxInt, s.unmet)
}

// sumApart adds a leaf in one go, if all lanes can take it alike.
func (s *leafSums) sumApart(n *node, a apart) (done bool) {
	if s.fading || len(s.met) > 0 {
		return false
	}
	loop, rough := s.loopFor(a, n.to-n.from)
	if loop == nil || !(rough*n.total*s.falloff.At(a.gap) <= s.tightest) {
		return false
	}
	s.addFar(s.apart[:len(s.points)], far{n.senders(), a.span, loop})
	s.apartError = larger(s.apartError, rough)
	return true
}

// sumNear adds a leaf in the near loop, and returns the lanes for which that will not do.
func (s *leafSums) sumNear(n *node, a apart) (open uint64) {
	lanes, args := len(s.points), &s.args
	farthest, rough := s.falloff.At(a.span), s.rough(n.to-n.from)
	if !a.loops || rough*n.total*farthest > s.loosest {
		return 1<<lanes - 1
	}
	unit := n.most * farthest
	for i := 0; s.fading && i < lanes; i++ {
		args.Fade[i] = float32(s.fades[i] * unit)
	}
	for _, c := range s.met {
		skip := &args.Skip[c.lane]
		if *skip != 0 {
			skip = &args.Skip[sumloop.Most+c.lane]
		}
		if *skip != 0 || c.factor != 0 {
			open |= 1 << c.lane
		}
		*skip = float32(int(c.place) - n.from + 1)
	}
	s.inVectors(s.loop.Near, n.senders(), a.span)
	for i, scaled := range args.Sums[:lanes] {
		sum := unit * float64(scaled)
		if s.fading {
			sum = faded(sum, s.fades[i])
		}
		// Without the strongest sender, the sum may be so small that underflow counts.
		if open>>(i&63)&1 == 0 && args.Least[i] >= s.leastSquare && scaled >= 0x1p-28 && scaled <= math.MaxFloat32 && rough*sum <= s.limits[i] {
			s.sums[i], s.errors[i] = s.sums[i]+sum, s.errors[i]+rough*sum
		} else {
			open |= 1 << (i & 63)
		}
	}
	clear(args.Fade[:])
	clear(args.Skip[:])
	return open
}

// sumFinely adds a leaf to one lane in float64.
func (s *leafSums) sumFinely(n *node, lane int) {
	weights := s.changed[:copy(s.changed[:], s.weights[n.from:n.to])]
	for _, c := range s.met {
		if weight := &weights[int(c.place)-n.from]; int(c.lane) == lane {
			if *weight *= c.factor; c.factor > 0 && *weight < 0x1p-1022 {
				*weight = math.NaN() // it has too few digits, so the reference must answer
			}
		}
	}
	sum, onSpot := s.finely(&s.points[lane], n.from, weights, s.fades[lane])
	if s.sums[lane] += sum; onSpot {
		s.onSpot |= 1 << lane
	}
}
