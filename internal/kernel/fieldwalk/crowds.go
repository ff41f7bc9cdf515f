package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// A crowd of strong senders far from a node arrives alike at its stations, and any of them may be a station's
// strongest. The node folds them all the same, if together they have drowning times the gain of any one.
// Without fading, none of them is then heard. docs/proofs.md has the reasons, under "Powers".
const drowning = 4

// keepsCrowd reports whether a step has kept many senders for their gain alone.
func (d *descent) keepsCrowd(v *view, by *horizons, audible float64) bool {
	parent := v.parent
	if parent.listed() < leastCrowd() || 2*audible < by.singles.radii*v.radius*d.round.typical {
		return false
	}
	kept := v.singles.Len
	if parent.grouped > 0 {
		kept += d.round.forest.sendersIn(d.keptGroups.ids())
	}
	return 3*kept > parent.listed()
}

// foldCrowd takes a step again, and folds the senders that drown each other. It brings the gap up to date.
func (d *descent) foldCrowd(v *view, node *kd.Node, by *horizons, g *gap) taken {
	// beyond returns the weighted distance at which a sender has a share of what a step has folded.
	beyond := func(t taken, share float64) float64 {
		return math.Sqrt(float64(v.lawUnit())) * math.Pow(share*d.round.surelyFolded(v, t.folded), -1/d.bounds.Alpha)
	}
	if audible := beyond(d.step(v, node, by, 0, 0), 0.5/drowning); audible < g.audible {
		if t := d.step(v, node, by, 0, audible); beyond(t, 1./drowning) <= audible {
			if d.round.decision != byThreshold {
				v.drowned, g.weighted = min(v.drowned, audible/v.scale), min(g.weighted, audible)
			}
			return t
		}
	}
	return d.step(v, node, by, 0, g.audible)
}

// hidesStrongest reports whether a view's field may have a station's strongest sender, and that matters.
func (s *senders) hidesStrongest(v *view) bool {
	return s.decision != byThreshold && v.drowned < math.Inf(1)
}
