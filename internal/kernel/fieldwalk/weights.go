package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// gapWithWeights is the gap of an approach with weights, in which audible is at most the reach.
func (d *descent) gapWithWeights(node *kd.Node, parent *view, holdsSender bool, by *horizons) gap {
	round, actual := d.round, node.Radius*parent.scale
	reach := round.reach * parent.scale
	if own := bitwise.Min(reach, 2*actual*round.weakest); holdsSender && own <= (by.singles.radii-1)*actual*round.typical {
		return gap{audible: own} // the horizon keeps them all
	}
	if parent.listed() == 0 {
		return gap{weighted: parent.drowned * parent.scale}
	}
	g := d.weightedGap(&node.Box, parent)
	g.weighted = bitwise.Min(g.weighted, parent.drowned*parent.scale)
	if round.decision == byDraw { // strong senders from afar arrive alike throughout the node, and several have a chance
		g.audible = bitwise.Max(g.audible, by.singles.rivals*(g.audible-actual))
	}
	g.audible = bitwise.Min(reach, g.audible)
	return g
}

// weightedGap is plainGap with weights.
func (s *scanner) weightedGap(box *kd.Box, v *view) gap {
	b, scan, loops := s.bounds, &s.scan, s.round.loopsFor(v, &s.scan.Period)
	least, weighted, audible := math.Inf(1), math.Inf(1), math.Inf(1)
	measure := func(in *list, radius float64) {
		// A weakness multiplies the misplacement, so that goes into the box.
		s.surround(box, v.scale, radius+b.gapError*(1+radius))
		scan.In = &in.List
		loops.Gap(scan)
		least, weighted = bitwise.Min(least, float64(scan.LeastSquare)), bitwise.Min(weighted, float64(scan.LeastWeighted))
		audible = bitwise.Min(audible, float64(scan.LeastToCorner))
	}
	if v.singles.Len > 0 {
		measure(&v.singles, 0)
	}
	if v.grouped > 0 {
		measure(&v.groups, v.groupRadius)
	}
	less, more := 1-b.gapError, 1+b.gapError
	return gap{least: math.Sqrt(least) * less, weighted: math.Sqrt(weighted) * less, audible: math.Sqrt(audible) * more}
}

// keepLoud has a fold also keep the senders within a weighted distance of the node's stations, and the singles
// who would add more error than one of mean power. It returns the weighted distance to the folded ones.
func (d *descent) keepLoud(o *folding, actual, audible float64) (clearance float64) {
	// A folded sender's distance from a station is at least this share of its entry's from the center.
	share := 1 - o.outreach(actual, d.bounds)/o.keep
	if o.loud = bitwise.Max(o.keep, audible/share); !o.groups { // nearly every group has a strong sender
		o.loud = bitwise.Max(o.loud, o.keep*d.round.typical)
	}
	return o.loud * share
}
