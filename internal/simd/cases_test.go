package simd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// epsilon is float32's unit roundoff.
const epsilon = 0x1p-24

// subject is one set of loops under test.
type subject struct {
	Loops
	*testing.T
	level Level
	axes  int
	alpha float64
	rng   *rand.Rand
}

// ownAlphas has one α for each kind of loop.
var ownAlphas = []float64{3, 4, 2.5}

// eachSubject runs a test on every instruction set, the twin included, in the plane and in space.
func eachSubject(t *testing.T, alphas []float64, test func(subject)) {
	for _, level := range Available() {
		for axes := 2; axes <= 3; axes++ {
			for _, alpha := range alphas {
				t.Run(fmt.Sprintf("%s/%dD/alpha=%g", level, axes, alpha), func(t *testing.T) {
					test(subject{For(level, axes, alpha), t, level, axes, alpha, rand.New(rand.NewPCG(uint64(axes), math.Float64bits(alpha)))})
				})
			}
		}
	}
}

// law returns a law with the given unit, or with 1 for loops that ignore it.
func (s subject) law(unit float32) Law {
	if !s.General {
		unit = 1
	}
	return Law{Unit: unit, Exponent: float32(-s.alpha / 2)}
}

func (s subject) gain(law Law, square float64) float64 {
	return math.Pow(square/float64(law.Unit), -s.alpha/2)
}

func (s subject) within(what string, got float32, want, tolerance float64) {
	if !(math.Abs(float64(got)-want) <= tolerance) {
		s.Helper()
		s.Fatalf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

// summing bounds the relative error of a sum of n terms.
func (s subject) summing(n int) float64 { return (float64(n)/float64(s.Lanes) + 4) * epsilon }

type point [3]float32

// gridPoint has so few bits that the squared distance between two of them is exact in float32.
func (s subject) gridPoint() (p point) {
	for axis := range s.axes {
		p[axis] = float32(s.rng.IntN(2048)-1024) / 256
	}
	return p
}

// gridPoints returns a few points or many, some of them twice, and some on the center.
func (s subject) gridPoints(center point) []point {
	points := make([]point, 1+s.rng.IntN([]int{4, 40, 300}[s.rng.IntN(3)]))
	for i := range points {
		switch points[i] = s.gridPoint(); s.rng.IntN(40) {
		case 0:
			points[i] = center
		case 1:
			points[i] = points[i/2]
		}
	}
	return points
}

func (p point) from(q point) (offset [3]float64, square float64) {
	for axis := range p {
		offset[axis] = float64(p[axis]) - float64(q[axis])
		square += offset[axis] * offset[axis]
	}
	return offset, square
}

const (
	columns = SpreadColumn + 1
	fence   = 8 // entries after a list's pad, which no loop may change
)

// emptyList has room for n entries, and NaN in every place, which spoils any sum that reads it.
func emptyList(n int) *List {
	stride := n + Pad + fence
	data := make([]float32, columns*stride)
	for i := range data {
		data[i] = float32(math.NaN())
	}
	return &List{Data: &data[0], Stride: 4 * stride}
}

func idOf(place int) int32 { return int32(1000 + 7*place) }

// listOf gives its entries random weights and spreads.
func (s subject) listOf(points []point) *List {
	n := len(points)
	l := emptyList(n)
	for i := range n + Pad {
		l.Column(WeightColumn, n+Pad)[i], l.Column(SpreadColumn, n+Pad)[i] = float32(1+s.rng.IntN(9)), s.rng.Float32()
	}
	for i, p := range points {
		x, y, z := l.axes(n)
		x[i], y[i], z[i], l.IDs(n)[i] = p[0], p[1], p[2], idOf(i)
	}
	l.End(n)
	return l
}

// checkEnd checks the length, pad and fence of a list that a loop wrote.
func (s subject) checkEnd(l *List, n int) {
	s.Helper()
	if l.Len != n {
		s.Fatalf("the list has %d entries, want %d", l.Len, n)
	}
	for column := range columns {
		for _, x := range l.Column(column, l.Stride/4)[l.Stride/4-fence:] {
			if x == x {
				s.Fatalf("column %d was written beyond its pad", column)
			}
		}
	}
	for axis := 0; axis < s.axes && s.level != Off; axis++ { // the twin reads no pad
		for _, x := range l.Column(axis, n+s.Lanes)[n:] {
			if axis == 0 && x != Sentinel || x-x != 0 {
				s.Fatalf("axis %d is padded with %g", axis, x)
			}
		}
	}
}
