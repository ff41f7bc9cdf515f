package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// frame gives float32 coordinates their meaning: (position − origin)/2^exponent. The node that a
// frame is made for has a radius below 1 in it.
type frame struct {
	origin   [3]float64
	exponent int
	scale    float64 // 2^-exponent, which is also the range in this frame
}

// finestExponent keeps every scale finite and every radius in a frame normal.
const finestExponent = -1012

func frameAround(node *kd.Node, radius float64, finest int) frame {
	f := frame{exponent: max(exponentOf(radius)+1, finest)}
	if radius == 0 {
		f.exponent = 0
	}
	f.origin[0], f.origin[1], f.origin[2] = node.Center()
	f.scale = math.Ldexp(1, -f.exponent)
	return f
}

func (f *frame) place(x, y, z float64) (_, _, _ float32) {
	return float32((x - f.origin[0]) * f.scale), float32((y - f.origin[1]) * f.scale), float32((z - f.origin[2]) * f.scale)
}

// exponentOf returns ⌊log2 x⌋ for a positive normal x, and -1023 below those.
func exponentOf(x float64) int { return int(math.Float64bits(x)>>52) - 1023 }

// list is a simd.List that owns its memory.
type list struct {
	simd.List
	room int
}

// reserve makes room for n entries, and keeps those that are there.
func (l *list) reserve(n int) {
	if n > l.room {
		l.grow(n)
	}
}

func (l *list) grow(n int) {
	// An odd number of cache lines keeps the columns from evicting each other.
	old, stride := l.List, ((2*n)/16+8|1)*16
	l.Data, l.Stride, l.room = &make([]float32, (simd.SpreadColumn+1)*stride)[0], 4*stride, stride-2*simd.Pad
	if old.Len > 0 {
		for column := range simd.WeaknessColumn + 1 {
			copy(l.Column(column, old.Len), old.Column(column, old.Len))
		}
	}
}

func (l *list) ids() []int32 { return l.IDs(l.Len) }

// locate appends so many senders or groups to a list, in a level's frame and on a torus around its center.
func (w *worker) locate(to *list, l *level, groups bool, runs []simd.Run, entries int) {
	if entries == 0 {
		return
	}
	to.reserve(to.Len + entries)
	a, loops := &w.locating, w.loops
	if w.bounds.shortest > 0 {
		a.About, loops = [3]float64{l.cx, l.cy, l.cz}, &w.bounds.kinds[simd.Wrapped]
	}
	column, loop := w.round.x, loops.Locate
	if groups {
		column, loop = w.round.forest.x, loops.LocateGroups
	}
	a.Out, a.Columns, a.Stride, a.Runs, a.RunCount = &to.List, &column[0], 8*len(column), &runs[0], len(runs)
	a.Origin, a.Scale = l.origin, l.scale
	loop(a)
}

// relocate computes a level's singles afresh from the float64 positions, so rounding never adds up.
func (w *worker) relocate(l *level) {
	in, t := &l.singles, &w.bounds.torus
	xs, ys, zs := in.Column(0, in.Len), in.Column(1, in.Len), in.Column(2, in.Len)
	for i, id := range in.ids() {
		x, y, z := w.round.position(id)
		if t.shortest > 0 {
			x, y, z = t.nearestImage(x, l.cx, 0), t.nearestImage(y, l.cy, 1), t.nearestImage(z, l.cz, 2)
		}
		xs[i], ys[i], zs[i] = l.place(x, y, z)
	}
}

// addRun appends a range of senders to runs, or lengthens the last.
func addRun(runs []simd.Run, first, n int) []simd.Run {
	if last := len(runs) - 1; last >= 0 && runs[last].First+runs[last].Len == first {
		runs[last].Len += n
		return runs
	}
	return append(runs, simd.Run{First: first, Len: n})
}
