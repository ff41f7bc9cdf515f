package sinr

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// enter takes one step down, to a node within the parent's. It returns nil if nobody there can hear.
func (w *worker) enter(node *kd.Node, parent *level, holdsSender bool) *level {
	bySize := &w.bounds.rules[w.round.asked]
	usual := &bySize[min(bits.Len32(uint32(node.EndTile-node.FirstTile-1)), len(bySize)-1)]
	return w.step(node, parent, holdsSender, w.rulesFor(node, usual))
}

func (w *worker) rulesFor(node *kd.Node, usual *rules) *rules {
	if w.round.grouped && usual.crowded != nil && w.round.sending.CountIn(node) >= crowdedSenders*int(node.EndTile-node.FirstTile) {
		return usual.crowded
	}
	return usual
}

func (w *worker) step(node *kd.Node, parent *level, holdsSender bool, rules *rules) *level {
	b, scale := w.bounds, parent.scale
	if parent.child == nil {
		parent.child = new(level)
	}
	l := parent.child
	l.parent = parent
	w.center(l, node, parent)
	// Bounds on the distance from the node's box to the nearest listed sender, and on the weighted distance.
	var least, most, weighed, audible float64
	weights := w.round.kind != simd.Plain
	if weights {
		least, weighed, audible = w.approach(node, l, parent, holdsSender, rules.singles.opening)
	} else if !holdsSender {
		least, most = w.gap(node, l, parent)
		weighed = least
	}
	if weighed > w.round.reach*scale {
		return nil
	}

	// No sender is close to a node that is small beside its gap, so it can pass for a larger one.
	actual := node.Radius * scale
	wanted := larger(actual, least/8)
	if node.Radius == 0 {
		wanted = larger(wanted, parent.spread/2)
	}
	l.radius = widened * larger(wanted, b.finest)
	// A station's nearest sender is within most + 3·radius of the center.
	nearest := smaller(most+3*actual, scale+actual)
	if weights {
		nearest = 0
	}
	singles := folding{rule: &rules.singles, keep: larger(rules.singles.opening*l.radius, nearest)}
	groups := folding{rule: &rules.groups, keep: larger(rules.groups.opening*(l.radius+parent.spread), nearest+parent.spread), spread: parent.spread}
	clearance := singles.keep - l.radius
	if weights {
		clearance = w.keepLoud(&singles, actual, audible)
	}
	farthest := larger(singles.keep, singles.loud)
	if parent.grouped > 0 {
		if weights {
			w.keepLoud(&groups, actual, audible)
		}
		farthest = larger(farthest, larger(groups.keep, groups.loud)+parent.spread)
	}
	farthest = margin*margin*farthest + actual
	w.inherit(l, parent, clearance, farthest)
	inherited := l.rim()
	folded := singles.fading * w.fold(node, l, parent, false, &singles)
	l.groups.Len, l.grouped, l.spread = 0, 0, 0
	radius, inGroups := l.radius/widened, 0
	if parent.grouped > 0 {
		folded += groups.fading * w.fold(node, l, parent, true, &groups)
	}
	if rules.wider != nil && w.rough(l, inherited, larger(weighed, most)+actual/2) {
		return w.step(node, parent, holdsSender, rules.wider)
	}
	if parent.grouped > 0 {
		limit := grain * radius
		if node.Radius == 0 {
			limit = parent.spread / (2 * leafGrain)
		}
		w.open(w.kept.ids(), limit/scale, l.singles.Len)
		if o := &w.opened; node.Radius == 0 && o.ungrouped > max(mostSingles(b.axes), o.grouped/8) {
			o.open(w.round.forest.groups, w.kept.ids(), math.Inf(1)) // sift takes them a span at a time, in little memory
		}
		inGroups = w.opened.grouped + w.opened.ungrouped
	}
	kept := l.singles.Len + inGroups
	if kept == 0 || least > actual/2 && w.jammed(l, weighed, farthest*w.round.weakest, kept, folded) ||
		w.round.Sense > 0 && weighed > 0 && w.quiet(l, weighed, kept) {
		return nil
	}

	reframe := parent.exponent > b.finestExponent && (radius < 8*b.finest || inGroups > 0 && radius < reframeBelow) && (node.Radius > 0 || inGroups > 0)
	if reframe {
		w.reframe(l, frameAround(node, radius/scale, b.finestExponent))
	}
	if inGroups > 0 {
		w.listOpened(l)
	}
	// Groups are kept from farther away than singles need be, so those opened may be worth another fold.
	if node.Radius > 0 && (reframe && wanted < b.finest || l.grouped == 0 && inGroups > refoldAbove && node.EndTile-node.FirstTile > 1) {
		return w.step(node, l, holdsSender, rules)
	}
	return l
}

const (
	// A radius of at least bounds.finest, times widened, also holds the listeners as they are rounded.
	widened = 1.003
	// An entry is surely on the right side of a radius if it is rounded to beyond margin times that.
	margin = 1.001
)

// rough reports whether a level's own folds have added too much error beside the field, the noise and a
// signal from some distance. Under a steep α that is rare, but a crowd can outweigh its distance.
func (w *worker) rough(l *level, inherited, distance float64) bool {
	signal := w.bounds.power(l.unit - exponentOf(distance*distance) - 1 - 2*l.exponent)
	return l.rim()-inherited > roughShare*(l.c+w.noise(l)/w.r.Law.Beta+signal)
}

// center begins a node's level, in the parent's frame.
func (w *worker) center(l *level, node *kd.Node, parent *level) {
	l.frame = parent.frame
	l.cx, l.cy, l.cz = node.Center()
	w.scan.Center[0], w.scan.Center[1], w.scan.Center[2] = parent.place(l.cx, l.cy, l.cz)
}

// gap bounds the distance from a node's box to the nearest sender on the parent's lists.
func (w *worker) gap(node *kd.Node, l, parent *level) (least, most float64) {
	s, loops := &w.scan, w.reading(parent)
	w.surround(node, l, 0)
	toNearest := func(in *list) float64 {
		s.In = &in.List
		loops.Gap(s)
		return math.Sqrt(float64(s.LeastSquare))
	}
	least, most = math.Inf(1), math.Inf(1)
	if parent.singles.Len > 0 {
		least = toNearest(&parent.singles)
		most = least
	}
	if parent.grouped > 0 {
		gap := toNearest(&parent.groups)
		least, most = min(least, gap-parent.spread), min(most, gap+parent.spread)
	}
	gapError := w.bounds.gapError * (1 + most + 2*parent.spread)
	return max(0, least-gapError), most + gapError
}

// surround gives the scan a node's box, with a border.
func (w *worker) surround(node *kd.Node, l *level, border float64) {
	half := func(axis int, center float64) float32 {
		return float32(larger(node.High[axis]-center, center-node.Low[axis])*l.scale + border)
	}
	w.scan.Half[0], w.scan.Half[1], w.scan.Half[2] = half(0, l.cx), half(1, l.cy), half(2, l.cz)
}

// jammed reports whether every listener's strongest sender must be drowned, if that is at least near away in
// weighted distance, kept senders are within far, and the folded ones have about the given gain at least.
func (w *worker) jammed(l *level, near, far float64, kept int, folded float64) bool {
	b, beta := w.bounds, w.round.jamming
	// The folded gain is within 1/16 of its estimate unless its error is unbounded.
	if folded = (folded - float64(len(w.round.slots))*simd.LeastGain) * (1 - 2*largestError); !(l.e2 < math.Inf(1)) {
		folded = 0
	}
	folded = max(0, folded) * b.power(exponentOf(near*near)+2*l.exponent-l.unit) // in units of the gain at near, or more
	if kept <= 8 && beta*folded <= 1 {
		return false
	}
	return beta*(float64(kept-1)*math.Pow(near/far, b.alpha)+folded) > 1.01
}

// reframe moves a level's field and singles to a finer frame.
func (w *worker) reframe(l *level, to frame) {
	k := 1.0
	if !w.bounds.General {
		k, l.unit = w.bounds.power(2*to.exponent-l.unit), 2*to.exponent
	}
	l.rescale(k, l.scale/to.scale)
	l.radius *= to.scale / l.scale
	if l.frame = to; l.singles.Len > 0 {
		w.relocate(l)
	}
}
