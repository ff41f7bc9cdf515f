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
	isa    ISA
	kind   Kind
	axes   int
	alpha  float64
	rng    *rand.Rand
	period point
}

// ownAlphas has one α for each kind of loop.
var ownAlphas = []float64{3, 4, 2.5}

// eachSubject runs a test on every instruction set, the twin included, for each kind, in the plane and in space.
func eachSubject(t *testing.T, alphas []float64, test func(subject)) {
	for _, isa := range Available() {
		for kind := range Wrapped + 1 {
			for axes := 2; axes <= 3; axes++ {
				for _, alpha := range alphas {
					t.Run(fmt.Sprintf("%s/kind=%d/%dD/alpha=%g", isa, kind, axes, alpha), func(t *testing.T) {
						rng, period := rand.New(rand.NewPCG(uint64(axes), math.Float64bits(alpha))), point{Endless, Endless, Endless}
						if kind == Wrapped {
							period = point{6, 7, 6.5}
							period[rng.IntN(3)] = []float32{Endless, 9}[rng.IntN(2)]
						}
						test(subject{kind.For(isa, axes, alpha), t, isa, kind, axes, alpha, rng, period})
					})
				}
			}
		}
	}
}

// trials returns fewer than n where time is short, as under an emulator.
func trials(n int) int {
	if testing.Short() {
		return n / 4
	}
	return n
}

// law returns a law with the given unit, or with 1 for loops that ignore it.
func (s subject) law(unit float32) Law {
	law := LawFor(s.alpha)
	if s.General {
		law.Unit = unit
	}
	return law
}

func (s subject) gain(law Law, square float64) float64 {
	return math.Exp(-s.alpha / 2 * math.Log(square/float64(law.Unit)))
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

// sight is an entry as seen from somewhere.
type sight struct {
	offset          [3]float64 // from the entry's nearest image
	square, weighed float64
}

func (s subject) see(from point, l *List, entry int) (v sight) {
	for axis := range s.axes {
		d, period := float64(from[axis])-float64(l.Column(axis, l.Len)[entry]), float64(s.period[axis])
		if math.Abs(d) > period/2 {
			d -= math.Copysign(period, d)
		}
		v.offset[axis], v.square = d, v.square+d*d
	}
	if v.weighed = v.square; s.kind != Plain {
		v.weighed *= float64(l.Column(WeaknessColumn, l.Len)[entry])
	}
	return v
}

// survey returns the least squared distance and weighted square of a list's entries, and their total gain.
func (s subject) survey(from point, l *List, law Law) (closest, least, total float64) {
	closest, least = math.Inf(1), math.Inf(1)
	for i := range l.Len {
		v := s.see(from, l, i)
		closest, least, total = min(closest, v.square), min(least, v.weighed), total+s.gain(law, v.weighed)
	}
	return closest, least, total
}

const (
	columns = OvalColumn + 1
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

// listOf gives its entries random weights, spreads and ovals, and weaknesses that keep their squares exact.
func (s subject) listOf(points []point) *List {
	n := len(points)
	l := emptyList(n)
	for i := range n + Pad {
		l.Column(WeightColumn, n+Pad)[i], l.Column(SpreadColumn, n+Pad)[i] = float32(1+s.rng.IntN(9)), s.rng.Float32()
		l.Column(OvalColumn, n+Pad)[i] = s.rng.Float32()
	}
	for i, p := range points {
		x, y, z := l.axes(n)
		x[i], y[i], z[i], l.IDs(n)[i] = p[0], p[1], p[2], idOf(i)
		l.Column(WeaknessColumn, n)[i] = float32(int(1) << s.rng.IntN(3))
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
	for axis := 0; axis < s.axes && s.isa != Off; axis++ { // the twin reads no pad
		for _, x := range l.Column(axis, n+s.Lanes)[n:] {
			if axis == 1 && x != Sentinel || x-x != 0 {
				s.Fatalf("axis %d is padded with %g", axis, x)
			}
		}
	}
	for i := n; i < n+s.Lanes && s.isa != Off && s.kind != Plain; i++ {
		s.within("a pad's weakness", l.Column(WeaknessColumn, i+1)[i], 1, 0)
	}
}
