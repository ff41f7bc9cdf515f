package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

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
		apart := (o.keep - (node.Radius*l.scale + o.spread + w.bounds.finest/128)) / l.scale
		l.apart, l.clearance = smaller(l.apart, apart), smaller(l.clearance, apart*(o.loud/o.keep))
	}
	o.entries, o.senders = in.Len, len(w.round.slots)
	l.add(&s.Sums, w.bounds, o)
	return float64(s.Sums[simd.SumGain])
}
