package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/forest"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// descent is the stage that derives a view from its parent's. Nodes and tiles share approach and step. They
// differ in the radius that they give the step, and only a node goes on to test for silence and to open groups.
type descent struct {
	scanner
	offsets    []float32 // of all tiles
	keptGroups list      // of the last step
	opened     forest.Opened
}

// toRoot makes the first view, which lists all senders and folds none.
func (d *descent) toRoot(v *view, root *kd.Node) {
	v.frame, v.wraps = frameAround(root, root.Radius, d.round.finestFor(root)), d.bounds.shortest > 0
	v.field = field{cx: v.origin[0], cy: v.origin[1], cz: v.origin[2], radius: 1, unit: 2 * v.exponent}
	v.singles.Len, v.groups.Len, v.nearestFolded, v.strongestFolded, v.drowned = 0, 0, math.Inf(1), math.Inf(1), math.Inf(1)
	if d.round.grouped {
		d.open([]int32{0}, grain*root.Radius, mostSingles(d.bounds.axes))
	} else {
		d.opened.OpenAll(&d.round.Forest)
	}
	d.listOpened(v)
}

// toNode makes the view of a node within the parent's, in v and perhaps in the memory below it. It returns
// nil if nobody there has an answer. docs/proofs.md has the reasons under "What a node keeps".
func (d *descent) toNode(v *view, node *kd.Node, parent *view, holdsSender bool, by *horizons) *view {
	b, round, scale := d.bounds, d.round, parent.scale
	g := d.approach(v, node, parent, holdsSender, by)
	if g.weighted > round.reach*scale {
		return nil
	}

	// No sender is close to a node that is small beside its gap, so it can pass for a larger one.
	actual := node.Radius * scale
	wanted := bitwise.Max(actual, g.least/8)
	if node.Radius == 0 {
		wanted = bitwise.Max(wanted, parent.groupRadius/2)
	}
	radius := bitwise.Max(wanted, b.finest)
	v.radius = widened * radius
	// A station's nearest sender is within most + 3·actual of the center, and one in range within scale + actual.
	nearest := bitwise.Min(g.most+3*actual, scale+actual)
	if holdsSender && !round.weighted && node.EndTile-node.FirstTile >= 1<<(smallestThin-1) && nearest > by.singles.radii*v.radius {
		nearest = bitwise.Min(nearest, round.nearestWithin(node)*scale)
	}
	taken := d.step(v, node, by, nearest, g.audible)
	if round.weighted && d.keepsCrowd(v, by, g.audible) {
		taken = d.foldCrowd(v, node, by, &g)
	}
	if by.wider != nil && d.rough(v, taken.inherited, bitwise.Max(g.weighted, g.most)+actual/2) {
		return d.toNode(v, node, parent, holdsSender, by.wider)
	}

	inGroups := 0
	if parent.grouped > 0 {
		inGroups = d.openKept(v, node, radius)
	}
	kept := v.singles.Len + inGroups
	if kept == 0 && !round.hidesStrongest(v) || g.least > actual/2 && round.jammed(v, g.weighted, taken.farthest*round.weakest, kept, taken.folded) ||
		round.decision == byLevel && g.weighted > 0 && round.quiet(v, g.weighted, kept) {
		return nil
	}

	reframe := (radius < 8*b.finest || inGroups > 0 && radius < reframeBelow) && (node.Radius > 0 || inGroups > 0) && parent.exponent > round.finestFor(node)
	if reframe {
		d.reframe(v, frameAround(node, radius/scale, round.finestFor(node)))
	}
	if inGroups > 0 {
		d.listOpened(v)
	}
	// Groups are kept from farther away than singles need be, so those opened may be worth another fold.
	if node.Radius > 0 && (reframe && wanted < b.finest || v.grouped == 0 && inGroups > refoldAbove && node.EndTile-node.FirstTile > 1) {
		return d.toNode(v.below(), node, v, holdsSender, by)
	}
	return v
}

// tileOutcome is how a step to a tile ends.
type tileOutcome int

const (
	arrived    tileOutcome = iota
	outOfReach             // nobody there has an answer
	declined               // the tile would gain from a node's step first
)

// toTile makes a tile's view, from one that has no groups. It declines only if it may.
func (d *descent) toTile(t *tile, node *kd.Node, parent *view, mayDecline bool) tileOutcome {
	b, round, v, scale := d.bounds, d.round, &t.view, parent.scale
	if d.serves(parent, node) {
		return d.toServedTile(t, node, parent)
	}
	actual := node.Radius * scale
	if mayDecline && actual < 4*b.finest {
		return declined
	}
	by := round.unlessCrowded(node, parent, round.ofTiles)
	g := d.approach(v, node, parent, round.Sending.Tile(node.FirstTile) != 0, by)
	if g.weighted > round.reach*scale {
		return outOfReach
	}
	if mayDecline && g.least > actual && parent.singles.Len > longestForFarTile {
		return declined
	}
	radius := widened * bitwise.Max(actual, b.finest)
	// Far from its senders, a tile keeps each station's nearest, as a node does: a folded one would be about as loud.
	doubt, beyond := !round.weighted && g.most < tileDoubtGap*radius, 3.0
	if doubt {
		beyond = tileClearance
	}
	v.radius, t.center, t.size, t.number = radius, d.scan.Center, float32(actual), node.FirstTile
	t.offsets = d.offsetsOf(node)
	d.scan.Soon = t.offsets
	if nearest := tileKeep(g.most, beyond, radius, scale); round.plain && !parent.wraps {
		keep := bitwise.Max(by.singles.radii*radius, nearest)
		t.clearance = keep - radius
		d.plainStep(v, keep)
	} else {
		t.clearance = d.step(v, node, by, nearest, g.audible).clearance
	}
	t.doubt = doubt && v.singles.Len < parent.singles.Len
	return arrived
}

func (d *descent) offsetsOf(tile *kd.Node) *float32 {
	return &d.offsets[int(tile.FirstTile)*d.bounds.axes*kd.Lanes]
}

// tileKeep is how far from its center a tile keeps the senders: so many radii beyond a gap, unless that is out of range.
func tileKeep(gap, beyond, radius, scale float64) float64 {
	return bitwise.Min(gap+beyond*radius, 1.01*scale+radius)
}

// approach centers a view on its node, in the parent's frame, and measures the gap to the parent's lists.
// The gap of a node that holds a sender is 0. With weights, audible is at most the reach.
// It leaves the center in d.scan, where step and toTile read it.
func (d *descent) approach(v *view, node *kd.Node, parent *view, holdsSender bool, by *horizons) gap {
	v.frame = parent.frame
	v.parent = parent
	v.cx, v.cy, v.cz = node.Center()
	d.lookFrom(v.cx, v.cy, v.cz, &parent.frame)
	switch {
	case d.round.weighted:
		return d.gapWithWeights(node, parent, holdsSender, by)
	case holdsSender:
		return gap{}
	}
	return d.plainGap(&node.Box, parent)
}

// taken is what a step has done. Its distances are from the node's stations.
type taken struct {
	clearance float64 // it folded no single within this weighted distance
	farthest  float64 // it kept no sender beyond this distance
	folded    float64 // about the least gain of all that it folded
	inherited float64 // the field's error at the rim before that, if the horizons have wider ones
}

// step gives an approached view, whose radius is set, its parent's field, and folds into that what lies beyond
// the horizons. It also keeps the senders that may be a station's strongest: without weights those within
// nearest of the center, and with weights those within audible of a station. The singles stay in the view,
// and the groups in d.keptGroups.
func (d *descent) step(v *view, node *kd.Node, by *horizons, nearest, audible float64) (t taken) {
	parent, weighted, actual := v.parent, d.round.weighted, node.Radius*v.scale
	if d.round.plain && parent.grouped == 0 && !parent.wraps {
		keep := bitwise.Max(by.singles.radii*v.radius, nearest)
		return taken{clearance: keep - v.radius, farthest: safety*safety*keep + actual, folded: d.plainStep(v, keep)}
	}
	if weighted {
		nearest = 0
	}
	singles := folding{keep: bitwise.Max(by.singles.radii*v.radius, nearest)}
	if t.clearance = singles.keep - v.radius; weighted {
		t.clearance = d.keepLoud(&singles, actual, audible)
	}
	t.farthest = bitwise.Max(singles.keep, singles.loud)
	var groups folding
	if parent.grouped > 0 {
		wide := parent.groupRadius
		groups = folding{groups: true, groupRadius: wide, keep: bitwise.Max(by.groups.radii*(v.radius+wide), nearest+wide)}
		if weighted {
			d.keepLoud(&groups, actual, audible)
		}
		t.farthest = bitwise.Max(t.farthest, bitwise.Max(groups.keep, groups.loud)+wide)
	}
	t.farthest = safety*safety*t.farthest + actual

	b := d.bounds
	if v.inherit(&parent.field, v.scale, b.axes); b.General { // the unit follows the nearest folded sender, so that its gain stays in range
		v.unit = exponentOf(t.clearance*t.clearance) + 2*v.exponent
		v.rescale(b.power(v.unit-parent.unit), 1)
	}
	v.wraps, v.nearestFolded, v.strongestFolded = parent.wraps && b.wrapsWithin(t.farthest, v.scale), parent.nearestFolded, parent.strongestFolded
	v.groups.Len, v.grouped, v.groupRadius, v.drowned = 0, 0, 0, parent.drowned
	if by.wider != nil {
		t.inherited = v.rim()
	}

	t.folded = d.fold(node, v, &singles, &v.singles)
	if parent.grouped > 0 {
		t.folded += d.fold(node, v, &groups, &d.keptGroups)
	}
	return t
}

// plainStep is the step of a plain round from a view that has no groups and does not wrap, as nearly all are.
// It keeps the senders within a distance of the center, and returns about the least gain of those it folds.
func (d *descent) plainStep(v *view, keep float64) (folded float64) {
	parent, b, scan := v.parent, d.bounds, &d.scan
	entries := parent.singles.Len
	v.singles.Len = 0
	v.singles.reserve(entries)
	v.wraps, v.groups.Len, v.grouped, v.groupRadius = false, 0, 0, 0
	d.stats.VectorTerms += int64(entries)
	scan.In, scan.Out, scan.Keep = &parent.singles.List, &v.singles.List, keepSquare(keep)
	b.Fold(scan)
	if v.inherit(&parent.field, v.scale, b.axes); v.singles.Len == entries {
		return 0
	}
	return v.add(&scan.Sums, b, &folding{keep: keep, entries: entries, mostSenders: len(d.round.Slots)})
}

// rough reports whether a view's own folds have added too much error beside the field, the noise and a
// signal from some distance. Under a steep α that is rare, but a crowd can outweigh its distance.
func (d *descent) rough(v *view, inherited, distance float64) bool {
	signal := d.bounds.power(v.unit - exponentOf(distance*distance) - 1 - 2*v.exponent)
	return v.rim()-inherited > roughShare*(v.value.c+d.round.noise(v)/d.bounds.Beta+signal)
}

// openKept opens the groups that a step has kept, for a node that passes for a radius. It leaves the result
// in d.opened, and returns the number of their senders.
func (d *descent) openKept(v *view, node *kd.Node, radius float64) int {
	o, limit, most := &d.opened, grain*radius, mostSingles(d.bounds.axes)
	if node.Radius == 0 {
		limit, most = v.parent.groupRadius/spotGrain, fewGrouped()
	}
	d.open(d.keptGroups.ids(), limit/v.scale, most-v.singles.Len)
	if node.Radius == 0 && o.Ungrouped > max(mostSingles(d.bounds.axes), o.Grouped/8) {
		o.Open(&d.round.Forest, d.keptGroups.ids(), math.Inf(1)) // the opener needs no list of them
	}
	return o.Grouped + o.Ungrouped
}

// open opens some groups down to a radius, or all the way if there is room for all their senders.
func (d *descent) open(ids []int32, limit float64, room int) {
	if all := &d.round.Forest; !d.opened.OpenFully(all, ids, room) {
		d.opened.Open(all, ids, limit)
	}
}

// listOpened adds what was opened to a view's lists.
func (d *descent) listOpened(v *view) {
	o := &d.opened
	d.locate(&v.singles, v, false, o.Singles, o.Ungrouped)
	d.locate(&v.groups, v, true, o.Groups, o.Parts)
	v.grouped, v.groupRadius = o.Grouped, o.Radius*v.scale
}

// reframe moves a view's field and singles to a finer frame. The singles come afresh from the float64
// positions, so rounding never adds up.
func (d *descent) reframe(v *view, to frame) {
	b, round, in, k := d.bounds, d.round, &v.singles, 1.0
	if !b.General {
		k, v.unit = b.power(2*to.exponent-v.unit), 2*to.exponent
	}
	v.rescale(k, v.scale/to.scale)
	if v.radius, v.frame = v.radius*(to.scale/v.scale), to; in.Len == 0 {
		return
	}
	xs, ys, zs := in.Column(0, in.Len), in.Column(1, in.Len), in.Column(2, in.Len)
	for i, id := range in.ids() {
		x, y, z := round.X[id], round.Y[id], round.Z[id]
		if b.shortest > 0 {
			x, y, z = b.nearestImage(x, v.cx, 0), b.nearestImage(y, v.cy, 1), b.nearestImage(z, v.cz, 2)
		}
		xs[i], ys[i], zs[i] = v.place(x, y, z)
	}
}
