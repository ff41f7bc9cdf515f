package fieldwalk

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
	l.Data, l.Stride, l.room = &make([]float32, (simd.OvalColumn+1)*stride)[0], 4*stride, stride-2*simd.Pad
	if old.Len > 0 {
		for column := range simd.WeaknessColumn + 1 {
			copy(l.Column(column, old.Len), old.Column(column, old.Len))
		}
	}
}

func (l *list) ids() []int32 { return l.IDs(l.Len) }
