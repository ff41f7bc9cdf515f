package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// A crowd of strong senders far from a node arrives alike at its stations, and any of them may be a station's
// strongest. The node folds them all the same, if the total gain is so many times that of any one. From 2 on, such
// a sender is never heard without fading. The other decisions take note in the view, and then any number will do.
var drowning = [...]float64{byThreshold: 4, byDraw: 16, byLevel: 4}

// keepsCrowd reports whether a step has kept many senders for their gain alone.
func (d *descent) keepsCrowd(v *view, by *horizons, audible float64) bool {
	parent := v.parent
	if parent.listed() < leastCrowd() || 2*audible < by.singles.radii*v.radius*d.round.typical {
		return false
	}
	kept := v.singles.Len
	if parent.grouped > 0 {
		for _, group := range d.keptGroups.ids() {
			kept += d.round.RunOf(group).Len
		}
	}
	return 3*kept > parent.listed()
}

// foldCrowd takes a step again, and folds the senders that drown each other. It brings the gap up to date.
func (d *descent) foldCrowd(v *view, node *kd.Node, by *horizons, g *gap) taken {
	total := d.round.surelyFolded(v, d.step(v, node, by, 0, 0).folded)
	drowned := math.Sqrt(float64(v.lawUnit())) * math.Pow(total/drowning[d.round.decision], -1/d.bounds.Alpha)
	if !(drowned < g.audible) {
		return d.step(v, node, by, 0, g.audible)
	}
	t := d.step(v, node, by, 0, drowned)
	if d.round.decision != byThreshold {
		v.drowned, g.weighted = min(v.drowned, drowned/v.scale), min(g.weighted, drowned)
	}
	return t
}

// hidesStrongest reports whether a view's field may have a station's strongest sender, and that matters.
func (s *senders) hidesStrongest(v *view) bool {
	return s.decision != byThreshold && v.drowned < math.Inf(1)
}
