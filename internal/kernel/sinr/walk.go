package sinr

import (
	"math"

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
	// Under fading: the least distance and weighted distance from a station to a folded sender. They are in
	// ranges, as they may be beyond float64 in a frame.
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
	packed   packed

	r      *Resolver
	bounds *bounds
	loops  *simd.Loops // of the round's kind
	nodes  []kd.Node
	round  *gathered
	serial uint64
	own    gathered
	heard  *Heard
	root   level
	spot   level      // the center of strongestIn
	spare  *level     // memory for walkTo
	path   []waypoint // from the root to the last task's parent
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

type waypoint struct {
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
	w.path = append(w.path[:0], waypoint{0, l})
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
	w.path = append(w.path, waypoint{node, l})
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
