package fieldwalk

import "math"

// horizons says how the nodes of one size fold.
type horizons struct {
	singles, groups horizon
	crowded, thin   *horizons // for a node with many senders, or with few listeners, if there are such horizons
	wider           *horizons // for a node where these prove rough, if that is worth finding out
}

// horizon is the distance beyond which a node folds.
type horizon struct {
	radii float64 // the distance from the node's center, over its radius
	// Under fading, a node keeps the senders up to so many times the strongest's weighted distance.
	rivals float64
}

func (b *bounds) setHorizons() {
	var ladder []*horizons // the widest first
	for radii, wider := steepHorizon*b.Alpha, (*horizons)(nil); b.Alpha > 4 && radii > 3; radii /= 1.5 {
		wider = &horizons{singles: b.newHorizon(radii), groups: b.newHorizon(1.2 * radii), wider: wider}
		ladder = append(ladder, wider)
	}
	for by, more := range moreRadii[b.axes-2] {
		for size := range b.usual[by] {
			height := float64(size) / float64(b.axes)
			singles, groups := usualRadii(height, b.Alpha)
			usual := &b.usual[by][size]
			usual.singles, usual.groups = b.newHorizon(singles+more.singles+more.perHeight*min(height, 3)), b.newHorizon(groups+more.groups)
			mayNarrow := decision(by) == byThreshold && b.Alpha <= 4
			if less := crowdedNarrowing[b.axes-2]; mayNarrow && height <= crowdedHeight {
				usual.crowded = &horizons{singles: b.newHorizon(singles - less.singles), groups: b.newHorizon(groups - less.groups)}
			}
			if mayNarrow && b.axes == 2 && size >= smallestThin && size <= largestThin {
				usual.thin = &horizons{singles: b.newHorizon(singles - thinSingles), groups: b.newHorizon(groups - thinGroups)}
			}
			for _, wider := range ladder {
				if wider.singles.radii > 1.3*usual.singles.radii {
					usual.wider = wider
				}
			}
		}
	}
	b.ofSpot.singles = b.newHorizon(max(4, b.Alpha/9))
	b.ofSpot.groups = b.ofSpot.singles
}

func (b *bounds) newHorizon(radii float64) horizon {
	return horizon{radii, min(radii*radii/2, math.Exp2(2*radii/max(b.Alpha, 1.5*float64(b.axes))))}
}
