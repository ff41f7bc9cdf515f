package fieldwalk

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/forest"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// senders is a round, prepared for the walk, and so each stage calls it round. All workers that join
// the round read it, and none writes it.
type senders struct {
	walk.Round
	radio
	forest.Forest
	tree    *kd.Tree
	grouped bool // the round has so many senders that they are sorted, and form groups
	bounds  *bounds
	loops   *simd.Loops // for lists that do not wrap

	plain          bool // its loops have no weights, and an α of their own
	ofTiles        *horizons
	finestExponent int // of its frames
	weakeningOnce  func() *rule.Falloff
}

func (s *senders) init(tree *kd.Tree, b *bounds, weakening func() *rule.Falloff) {
	s.tree, s.bounds, s.weakeningOnce = tree, b, weakening
	s.Forest.Init(tree)
}

// take prepares a round, and reports whether the walk can take it.
func (s *senders) take(round walk.Round, team *walk.Team) (ok bool) {
	b := s.bounds
	s.Round = round
	if s.tune(&b.Law, &s.Round, s.weakeningOnce); !s.limitFrames() {
		return false
	}
	s.loops, s.grouped = &b.kinds[s.kind()], len(round.Senders) > mostSingles(b.axes)
	s.plain, s.ofTiles = !s.weighted && !b.General, &b.usual[s.decision][0]
	s.Take(&s.Round, forest.Weights{Wanted: s.weighted || b.shortest > 0, PerPower: s.perPower, Weakening: s.weakening}, s.grouped, team)
	return true
}

// horizonsOf returns how a node of the index folds in this round.
func (s *senders) horizonsOf(node *kd.Node, parent *view) *horizons {
	bySize := &s.bounds.usual[s.decision]
	usual := &bySize[min(bits.Len32(uint32(node.EndTile-node.FirstTile-1)), len(bySize)-1)]
	if s.grouped && usual.thin != nil && s.isThin(node) {
		return usual.thin
	}
	return s.unlessCrowded(node, parent, usual)
}

// isThin reports whether a node has few listeners. It spares the count where most lanes of both its end tiles have one.
func (s *senders) isThin(node *kd.Node) bool {
	ends := bits.OnesCount64(s.Listeners.Tile(node.FirstTile) & s.Listeners.Tile(node.EndTile-1))
	return ends < 3*kd.Lanes/4 && thinListeners*s.Listeners.CountIn(node) < int(node.Count)
}

// unlessCrowded spares the count of a node's senders where few are listed around it.
func (s *senders) unlessCrowded(node *kd.Node, around *view, usual *horizons) *horizons {
	least := crowdedSenders * int(node.EndTile-node.FirstTile)
	if s.grouped && usual.crowded != nil && around.listed() >= crowdedAround*least && s.Sending.CountIn(node) >= least {
		return usual.crowded
	}
	return usual
}

// nearestWithin bounds the distance from a node's center to any of its stations' nearest sender, if each of its
// children holds a sender. Otherwise it is infinite.
func (s *senders) nearestWithin(node *kd.Node) float64 {
	widest := 0.0
	for i := node.FirstChild; i < node.EndChild; i++ {
		child := &s.tree.Nodes[i]
		if widest = bitwise.Max(widest, child.Radius); !s.Sending.AnyIn(child) {
			return math.Inf(1)
		}
	}
	return node.Radius + 2*widest
}

// loopsFor returns the loops for a view's lists. If those wrap, it also gives the vector code the periods.
func (s *senders) loopsFor(v *view, periods *[3]float32) *simd.Loops {
	if v.wraps {
		return s.wrappedLoops(v, periods)
	}
	return s.loops
}

func (s *senders) wrappedLoops(v *view, periods *[3]float32) *simd.Loops {
	s.bounds.periodsAt(v.scale, periods)
	return &s.bounds.kinds[simd.Wrapped]
}

// noise returns the noise in a view's unit of gain.
func (s *senders) noise(v *view) float64 {
	if s.unitNoise == 0 { // the unit's power may overflow
		return 0
	}
	return s.bounds.power(v.unit) * s.unitNoise
}
