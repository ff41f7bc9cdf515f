package sinr

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// level is one step of the walk. Each sender of the round is in its field, on its list of singles, or
// in one of its groups. But for a tile's own level, the field never has the strongest sender of one of
// the node's stations, if that is within reach.
type level struct {
	field
	frame
	singles list
	groups  list
	grouped int     // the senders in them
	spread  float64 // their largest radius
	wraps   bool    // on a torus, the entries may not be the images that are nearest to the stations
	// Under fading: the least distance and weighted distance from a station to a folded sender.
	apart, clearance float64
	parent           *level
	child            *level // memory for the next step
}

type worker struct {
	near     simd.NearArgs
	scan     simd.Scan
	locating simd.LocateArgs
	tile     level
	refined  [kd.Lanes]int32

	r      *Resolver
	bounds *bounds
	loops  *simd.Loops // of the round's kind
	nodes  []kd.Node
	round  *gathered
	serial uint64
	own    gathered
	heard  *Heard
	root   level
	spot   level  // the center of strongestIn
	spare  *level // memory for walkTo
	path   []step // from the root to the last task's parent
	stats  Stats

	opened        opened
	runs          []simd.Run
	kept, located list
	nearby        []int32 // ids
	sorted        []int32 // the senders in station order, once the reference has needed them
	everything    Arrivals
	close         Arrivals
	byBalls       *ballWalk
	_             [64]byte
}

type step struct {
	node  int32
	level *level // nil if nobody under the node can hear
}

func newWorker(r *Resolver) *worker {
	w := &worker{r: r, bounds: r.bounds, nodes: r.Space.Nodes}
	w.near.Exponent, w.scan.Exponent, w.near.Beta = float32(-r.Law.Alpha/2), float32(-r.Law.Alpha/2), float32(r.Law.Beta)
	w.scan.Soon, w.near.In = new(float32), &w.tile.singles.List
	w.near.Doubt, w.near.Own, w.near.PerBeta = 2*w.near.Beta, float32(1+r.Law.Beta), float32(1/r.Law.Beta)
	if w.byBalls = newBallWalk(w); r.bounds == nil {
		return w
	}
	root, l := &w.nodes[0], &w.root
	l.frame, l.wraps, l.apart, l.clearance = frameAround(root, root.Radius, r.bounds.finestExponent), r.bounds.shortest > 0, math.Inf(1), math.Inf(1)
	l.field = field{cx: l.origin[0], cy: l.origin[1], cz: l.origin[2], radius: 1, unit: 2 * l.exponent}
	w.locating.Period, w.locating.PerPeriod = r.bounds.period, r.bounds.perPeriod
	return w
}

func (w *worker) begin(round *gathered, heard *Heard) {
	w.round, w.serial, w.heard = round, round.serial, heard
	w.sorted = w.sorted[:0]
	if round.method != Fast {
		return
	}
	root, l := &w.nodes[0], &w.root
	w.loops = &w.bounds.kinds[round.kind]
	if l.singles.Len, l.groups.Len = 0, 0; round.grouped {
		w.open([]int32{0}, grain*root.Radius, 0)
	} else {
		w.opened.open(nil, nil, 0)
		w.opened.addSenders(&group{count: int32(len(round.slots))})
	}
	w.listOpened(l)
	w.path = append(w.path[:0], step{0, l})
}

// resolve decides the listeners under one node.
func (w *worker) resolve(node int32) {
	n := &w.nodes[node]
	switch {
	case w.round.method == Reference:
		w.resolvePlainly(n)
	case w.round.method == Slow:
		w.byBalls.resolve(n)
	case node == 0:
		w.descend(n, &w.root)
	default:
		if l := w.reach(n.Parent); l != nil {
			w.visit(n, l)
		}
	}
}

// reach returns a node's level, reusing the steps that it shares with the last one reached.
func (w *worker) reach(node int32) *level {
	for depth := len(w.path) - 1; depth >= 0; depth-- {
		if w.path[depth].node == node {
			w.path = w.path[:depth+1]
			return w.path[depth].level
		}
	}
	n := &w.nodes[node]
	l := w.reach(n.Parent)
	if l != nil {
		l = w.enter(n, l, w.round.sending.AnyIn(n))
	}
	w.path = append(w.path, step{node, l})
	return l
}

// descend decides the listeners under a node, from its own level.
func (w *worker) descend(node *kd.Node, l *level) {
	switch {
	case node.Radius == 0:
		w.resolveSpot(node, l)
	case node.IsTile() && l.grouped > 0:
		w.resolveEach(node.FirstTile, l)
	case node.IsTile():
		w.resolveTile(node, l, true)
	default:
		for i := node.FirstChild; i < node.EndChild; i++ {
			w.visit(&w.nodes[i], l)
		}
	}
}

// visit is descend from the parent's level.
func (w *worker) visit(node *kd.Node, parent *level) {
	if node.IsTile() && w.resolveTile(node, parent, false) || !w.round.Listeners.AnyIn(node) {
		return
	}
	if l := w.enter(node, parent, w.round.sending.AnyIn(node)); l != nil {
		w.descend(node, l)
	}
}

// enter takes one step down, to a node within the parent's. It returns nil if nobody there can hear.
func (w *worker) enter(node *kd.Node, parent *level, holdsSender bool) *level {
	bySize := &w.bounds.rules[w.round.asked]
	return w.step(node, parent, holdsSender, &bySize[min(bits.Len32(uint32(node.EndTile-node.FirstTile-1)), len(bySize)-1)])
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
		return math.Sqrt(float64(s.Sums[0]))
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

// inherit gives a level its unit of gain, and its parent's field. The level will fold no sender within
// clearance of a station, and keep none beyond farthest.
func (w *worker) inherit(l, parent *level, clearance, farthest float64) {
	l.wraps, l.apart, l.clearance = parent.wraps && w.stillWraps(l, farthest), parent.apart, parent.clearance
	b, x, y := w.bounds, (l.cx-parent.cx)*l.scale, (l.cy-parent.cy)*l.scale
	if l.inherit(&parent.field, x, y); b.axes == 3 {
		l.inheritDepth(&parent.field, x, y, (l.cz-parent.cz)*l.scale)
	}
	if l.unit = parent.unit; b.General {
		l.unit = exponentOf(clearance*clearance) + 2*l.exponent
		l.rescale(b.power(l.unit-parent.unit), 1)
	}
}

// lawUnit returns the level's unit of gain as the vector code wants it.
func (l *level) lawUnit() float32 { return math.Float32frombits(uint32(l.unit-2*l.exponent+127) << 23) }

// fold adds the far ones of the parent's singles or groups to a node's field, and returns their gain at
// its center. It leaves the other singles in the node's level, or the other groups in w.kept.
func (w *worker) fold(node *kd.Node, l, parent *level, groups bool, o *folding) float64 {
	loops := w.reading(parent)
	in, out, loop := &parent.singles, &l.singles, loops.Fold
	if groups {
		in, out, loop = &parent.groups, &w.kept, loops.FoldGroups
	}
	if out.Len = 0; in.Len == 0 {
		return 0
	}
	out.reserve(in.Len)
	s := &w.scan
	s.In, s.Out, s.Unit, s.Keep = &in.List, &out.List, l.lawUnit(), float32(o.keep*o.keep*(margin*margin))
	if s.Loud = 1; o.loud > 0 {
		s.Loud = float32(o.keep * o.keep / (o.loud * o.loud))
	}
	if parent.wraps {
		w.mendSeam(node, l, o)
	}
	if loop(s); out.Len == in.Len {
		return 0
	}
	if w.round.fading() {
		apart := o.keep - (node.Radius*l.scale + o.spread + w.bounds.finest/128)
		l.apart, l.clearance = smaller(l.apart, apart), smaller(l.clearance, apart*o.loud/o.keep)
	}
	o.entries, o.senders = in.Len, len(w.round.slots)
	l.add(&s.Sums, w.bounds, o)
	return float64(s.Sums[simd.SumGain])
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
	finer := to.scale / l.scale
	l.radius, l.apart, l.clearance = finer*l.radius, finer*l.apart, finer*l.clearance
	if l.frame = to; l.singles.Len > 0 {
		w.relocate(l)
	}
}

// larger and smaller order numbers that are not negative by their bits, which needs no branch and
// no check for NaN.
func larger(a, b float64) float64 {
	return math.Float64frombits(uint64(max(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}

func smaller(a, b float64) float64 {
	return math.Float64frombits(uint64(min(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}
