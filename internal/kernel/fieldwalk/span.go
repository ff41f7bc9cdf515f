package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// No gain, weight or weighted square leaves float32's range, in any frame, if a round's shares of power are at
// least narrowShare and the roots of its weaknesses at most 2^narrowBits. A wider round limits its frames, so that
// no weighted distance is above 2^wideBits. docs/proofs.md has the reasons, under "Powers".
const (
	narrowShare, narrowBits = 0x1p-50, 20
	wideShare, wideBits     = 0x1p-100, 52
)

// limitFrames sets the finest frame that the span of a round's powers allows. It reports whether that will do for the network.
func (s *senders) limitFrames() (ok bool) {
	b, root := s.bounds, &s.tree.Nodes[0]
	if s.finestExponent = finestExponent; s.faintest >= narrowShare && s.weakest <= 1<<narrowBits {
		return true
	}
	// The root's frame holds any distance in 3 bits, even to an image on a torus.
	depth := min(wideBits-exponentOf(s.weakest)-1, 35) - 3
	if !b.General { // the unit is the frame's, in which the strongest sender's gain must not fade away
		depth = min(depth, int(faintBits/b.Alpha))
	}
	if depth < 0 || s.faintest < wideShare || s.perPower >= 1/rule.LeastPower { // or no share is 1
		return false
	}
	s.finestExponent = max(finestExponent, exponentOf(root.Radius)+1-depth)
	return len(s.Senders) <= mostUnresolved || !s.crowdsWithin(root, math.Ldexp(8*b.finest, s.finestExponent))
}

// finestFor returns the exponent of the finest frame that a node may have.
func (s *senders) finestFor(node *kd.Node) int {
	return max(s.finestExponent, s.bounds.finestAt(&node.Box))
}

// crowdsWithin reports whether some node under one has many stations within a radius, but not on one spot.
func (s *senders) crowdsWithin(node *kd.Node, radius float64) bool {
	if node.Count <= mostUnresolved || node.Radius < radius {
		return node.Count > mostUnresolved && node.Radius > 0
	}
	for child := node.FirstChild; child < node.EndChild; child++ {
		if s.crowdsWithin(&s.tree.Nodes[child], radius) {
			return true
		}
	}
	return false
}
