package sinr

import (
	"math"
	"unsafe"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// frame gives float32 coordinates their meaning: (position − origin)/2^exponent. The node that a
// frame is made for has a radius below 1 in it.
type frame struct {
	x, y, z  float64
	exponent int
	scale    float64 // 2^-exponent, which is also the range in this frame
}

// finestExponent keeps every scale finite.
const finestExponent = -1012

func frameAround(node *kd.Node, radius float64) frame {
	f := frame{exponent: max(exponentOf(radius)+1, finestExponent)}
	if radius == 0 {
		f.exponent = 0
	}
	f.x, f.y, f.z = node.Center()
	f.scale = twoTo(-f.exponent)
	return f
}

// exponentOf returns ⌊log2 x⌋ for a positive normal x.
func exponentOf(x float64) int { return int(math.Float64bits(x)>>52) - 1023 }

func twoTo(exponent int) float64 { return math.Float64frombits(uint64(exponent+1023) << 52) }

// list is a sender list in package simd's layout.
type list struct {
	frame
	data   []float32
	stride int // entries between columns
	len    int
}

// reserve makes room for n senders and drops the contents.
func (l *list) reserve(n int) {
	if n+2*simd.Pad > l.stride {
		// An odd number of cache lines keeps the columns from evicting each other.
		l.stride = ((n+n/2)/16 + 4 | 1) * 16
		l.data = make([]float32, 4*l.stride)
	}
}

func (l *list) end(n int) {
	l.len = n
	for i := range simd.Pad {
		l.data[n+i] = simd.Sentinel
	}
}

func (l *list) slots() []int32 {
	return unsafe.Slice((*int32)(unsafe.Pointer(&l.data[3*l.stride])), l.len)
}

// locate computes coordinates afresh from the float64 positions, so rounding never adds up.
func (l *list) locate(tree *kd.Tree, from, to int) {
	slots := l.slots()[from:to]
	xs, ys, zs := l.data[from:][:len(slots)], l.data[l.stride+from:][:len(slots)], l.data[2*l.stride+from:][:len(slots)]
	f := l.frame
	for i, slot := range slots {
		x, y, z := tree.XYZ(slot)
		xs[i], ys[i], zs[i] = float32((x-f.x)*f.scale), float32((y-f.y)*f.scale), float32((z-f.z)*f.scale)
	}
}

func (l *list) show(v *simd.View) { v.List, v.Stride, v.Len = &l.data[0], 4*l.stride, l.len }
