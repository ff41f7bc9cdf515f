package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// These set the speed alone, but for the one limit named.
const (
	openingPlane = 3.3
	openingSpace = 2.5
	// A node below reframeBelow in its frame gets a frame of its own; for a tile, below half that.
	reframeBelow = 0x1p-9
	// One step down shrinks the radius no further than this in the frame. A sender is misplaced by
	// 2ε there, which must stay well within the thousandth of a radius that enter allows for it.
	finestStep = 0x1p-12
)

// level is one step of the walk. Each sender of the round is in its field or on its list, and the
// list has the nearest sender of each of the node's stations, if that is in range.
type level struct {
	field
	near   *list
	parent *level
	child  *level // memory for the next step

	own    list
	view   simd.View // how the parent's list was folded
	radius float64   // in the parent's frame
}

type worker struct {
	gap  simd.GapArgs
	fold simd.FoldArgs
	ring simd.RingArgs
	tile simd.NearArgs

	r      *Resolver
	nodes  []kd.Node
	round  *sharedRound
	serial uint64
	own    sharedRound
	heard  *Heard
	root   level
	path   []step // from the root to the last task's parent
	stats  Stats

	sorted    []int32 // the senders in station order, once the reference has needed them
	positions []spatial.Point
	nearby    []spatial.Point
	distances []float64
	inRange   []int32
	_         [64]byte
}

type step struct {
	node  int32
	level *level // nil if nobody under the node can hear
}

func newWorker(r *Resolver) *worker {
	w := &worker{r: r, nodes: r.Space.Nodes}
	w.tile.Exponent, w.tile.Beta = float32(-r.Law.Alpha/2), float32(r.Law.Beta)
	return w
}

func (w *worker) begin(round *sharedRound, heard *Heard) {
	w.round, w.serial, w.heard = round, round.serial, heard
	w.sorted = w.sorted[:0]
	all := &round.all
	w.root.near = all
	w.root.field = field{cx: all.x, cy: all.y, cz: all.z, unit: all.exponent - 1}
	w.path = append(w.path[:0], step{0, &w.root})
}

// resolve decides the listeners under one node.
func (w *worker) resolve(node int32) {
	if w.r.Method != Fast {
		w.resolvePlainly(node)
	} else if l := w.reach(node); l != nil {
		w.descend(&w.nodes[node], l)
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
	l := w.reach(w.nodes[node].Parent)
	if l != nil {
		l = w.enter(&w.nodes[node], l)
	}
	w.path = append(w.path, step{node, l})
	return l
}

func (w *worker) descend(node *kd.Node, l *level) {
	switch {
	case node.Radius == 0:
		w.resolveSpot(node, l)
	case node.IsTile():
		w.resolveTile(node, l)
	default:
		for i := node.FirstChild; i < node.EndChild; i++ {
			if child := &w.nodes[i]; w.round.Listeners.AnyIn(child) {
				if below := w.enter(child, l); below != nil {
					w.descend(child, below)
				}
			}
		}
	}
}

// enter takes one step down, to a node within the parent's. It returns nil if nobody there can hear.
func (w *worker) enter(node *kd.Node, parent *level) *level {
	b, from := w.r.bounds, parent.near
	scale := from.scale
	cx, cy, cz := node.Center()
	g := &w.gap
	from.show(&g.View)
	g.Center[0], g.Center[1], g.Center[2] = float32((cx-from.x)*scale), float32((cy-from.y)*scale), float32((cz-from.z)*scale)
	g.Half[0], g.Half[1], g.Half[2] = halfSide(node, 0, cx, scale), halfSide(node, 1, cy, scale), halfSide(node, 2, cz, scale)
	gap := math.Sqrt(float64(b.Gap(g)))
	// Eight roundings of values up to 1 + gap went into the gap.
	gapError := 16 * epsilon * (1 + gap)
	if !(gap-gapError <= scale) {
		return nil
	}

	// No sender is close to a node that is small beside its gap, so it can pass for a larger one.
	wanted := larger(node.Radius*scale, gap/4)
	radius := larger(wanted, finestStep)
	// A station's nearest sender is within gap + 3·radius of the center.
	keep := 1.001 * larger(b.opening*radius, smaller(gap+gapError+3*radius, scale+radius))

	if parent.child == nil {
		parent.child = &level{parent: parent}
		parent.child.view.Exponent = w.tile.Exponent
	}
	l := parent.child
	l.cx, l.cy, l.cz, l.radius = cx, cy, cz, radius
	l.unit = exponentOf(radius) + from.exponent
	toUnit := twoTo(from.exponent - l.unit)
	v := &l.view
	from.show(v)
	v.Scale, v.Keep = float32(toUnit), float32(keep*toUnit*keep*toUnit)
	v.Center[0], v.Center[1], v.Center[2] = g.Center[0]*v.Scale, g.Center[1]*v.Scale, g.Center[2]*v.Scale

	f := &w.fold
	l.own.reserve(from.len)
	f.View, f.Out, f.OutStride = *v, &l.own.data[0], 4*l.own.stride
	f.Tail[0], f.Tail[1] = float32(b.tail[0]), float32(b.tail[1]*radius*toUnit)
	b.Fold(f)
	if f.Kept == 0 || f.Kept > 8 && gap > 2*gapError && w.jammed(gap-gapError, 1.001*(keep+radius), f.Kept) {
		return nil
	}
	l.near, l.own.frame, l.own.len = &l.own, from.frame, f.Kept
	l.inherit(&parent.field, b)
	if folded := from.len - f.Kept; folded > 0 {
		l.add(&f.Sums, b.alpha, b.growth, radius*toUnit, b.farError(b.GainError+4*b.InverseError, radius, from.len), folded)
	}

	if radius >= reframeBelow || radius >= reframeBelow/2 && node.IsTile() || node.Radius == 0 || from.exponent == finestExponent {
		return l
	}
	l.own.frame = frameAround(node, radius/scale)
	l.own.locate(w.r.Space.Tree, 0, l.own.len)
	if wanted < finestStep {
		return w.enter(node, l)
	}
	return l
}

// jammed reports whether n senders, all between near and far from a listener, must drown each other.
func (w *worker) jammed(near, far float64, n int) bool {
	return w.r.Law.Beta*float64(n-1) > 1.01*w.r.bounds.power(exponentOf(far/near)+1)
}

func halfSide(node *kd.Node, axis int, center, scale float64) float32 {
	return float32(larger(node.High[axis]-center, center-node.Low[axis]) * scale)
}

// larger and smaller order numbers that are not negative by their bits, which needs no branch and
// no check for NaN.
func larger(a, b float64) float64 {
	return math.Float64frombits(uint64(max(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}

func smaller(a, b float64) float64 {
	return math.Float64frombits(uint64(min(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}
