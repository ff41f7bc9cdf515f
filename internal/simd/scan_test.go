package simd

import (
	"fmt"
	"math"
	"testing"
)

// randomScan puts Keep exactly on an entry, unless that is on the center.
func (s subject) randomScan() *Scan {
	center := s.gridPoint()
	in := s.listOf(s.gridPoints(center))
	a := &Scan{
		In: in, Out: emptyList(in.Len), Soon: new(float32), Law: s.law(float32(math.Ldexp(1, s.rng.IntN(9)-4))),
		Center: center, Loud: 1 / float32(int(1)<<s.rng.IntN(3)), Move: float32(s.rng.IntN(2)), Period: s.period, Tilt: s.rng.Float32(),
	}
	a.Keep = float32(max(s.nearness(a, s.see(center, in, s.rng.IntN(in.Len))), 0x1p-16))
	for axis, period := range s.period[:s.axes] {
		a.Half[axis] = float32(s.rng.IntN([]int{200, 1000}[s.rng.IntN(2)])) / 256
		a.Overhang[axis] = a.Half[axis] - period/2
	}
	return a
}

func (s subject) nearness(a *Scan, v sight) float64 {
	if s.kind == Plain {
		return v.square
	}
	return min(v.square, v.weighed*float64(a.Loud))
}

// checkKept checks that Out has the near entries in their order: whole, or their ids. It returns the others.
func (s subject) checkKept(a *Scan, whole bool) (far map[int]sight) {
	s.Helper()
	far, kept := map[int]sight{}, 0
	for i := range a.In.Len {
		v := s.see(a.Center, a.In, i)
		if s.nearness(a, v) >= float64(a.Keep) {
			far[i] = v
			continue
		}
		if kept++; a.Out.IDs(kept)[kept-1] != idOf(i) {
			s.Fatalf("entry %d of %d is near, and was not kept", i, a.In.Len)
		}
		for axis := 0; axis < s.axes && whole; axis++ {
			want := float64(a.In.Column(axis, i+1)[i])
			if a.Move == 1 {
				want = float64(a.Center[axis]) - v.offset[axis]
			}
			s.within("a kept coordinate", a.Out.Column(axis, kept)[kept-1], want, 0)
		}
		if whole && s.kind != Plain {
			s.within("a kept weakness", a.Out.Column(WeaknessColumn, kept)[kept-1], float64(a.In.Column(WeaknessColumn, i+1)[i]), 0)
		}
	}
	s.checkEnd(a.Out, kept)
	return far
}

func TestGap(t *testing.T) {
	eachSubject(t, []float64{3}, func(s subject) {
		for range trials(200) {
			a := s.randomScan()
			least, weighed, strongest := math.Inf(1), math.Inf(1), math.Inf(1)
			for i, weakness := range a.In.Column(WeaknessColumn, a.In.Len) {
				var gap, span float64
				for axis, d := range s.see(a.Center, a.In, i).offset {
					near, far := max(0, math.Abs(d)-float64(a.Half[axis])), math.Abs(d)+float64(a.Half[axis])
					gap, span = gap+near*near, span+far*far
				}
				least, weighed, strongest = min(least, gap), min(weighed, gap*float64(weakness)), min(strongest, span*float64(weakness))
			}
			s.Gap(a)
			if s.within("the squared gap", a.LeastSquare, least, 0); s.kind != Plain {
				s.within("the weighted gap", a.LeastWeighted, weighed, 0)
				s.within("the weighted span", a.LeastToCorner, strongest, 0)
			}
		}
	})
}

// term is what a fold adds to one sum: the gain, times a power of 1/d, times some axes of the offset.
type term struct {
	inverses int
	axes     []int
}

func (t term) tilted() bool { return t.inverses == 2 && len(t.axes) == 1 }

func TestFold(t *testing.T) {
	inSpace := [...]term{
		SumGain: {0, nil}, SumTail: {4, nil}, SumSpread: {2, nil}, SumSeam: {2, nil}, SumOval: {2, nil},
		SumSides: {2, nil}, SumSides + 1: {2, nil}, SumSides + 2: {2, nil},
		SumX: {2, []int{0}}, SumY: {2, []int{1}}, SumZ: {2, []int{2}},
		SumCubeX: {4, []int{0}}, SumCubeY: {4, []int{1}}, SumCubeZ: {4, []int{2}},
		SumXX: {4, []int{0, 0}}, SumXY: {4, []int{0, 1}}, SumYY: {4, []int{1, 1}},
		SumXZ: {4, []int{0, 2}}, SumYZ: {4, []int{1, 2}}, SumZZ: {4, []int{2, 2}},
	}
	eachSubject(t, ownAlphas, func(s subject) {
		terms := inSpace
		if s.axes == 2 {
			terms[SumTwistX], terms[SumTwistY] = term{6, []int{0, 0, 0}}, term{6, []int{0, 0, 1}}
		}
		for trial := range trials(60) {
			a, groups := s.randomScan(), trial%2 == 0
			if groups {
				s.FoldGroups(a)
			} else {
				s.Fold(a)
			}
			var sums, magnitudes [len(terms)]float64
			for i, v := range s.checkKept(a, !groups) {
				weight, spread, seams := 1.0, 0.0, [3]float64{}
				if groups {
					v.weighed, weight = v.square, float64(a.In.Column(WeightColumn, i+1)[i])
					spread = float64(a.In.Column(SpreadColumn, i+1)[i]) / weight
				}
				for axis, d := range v.offset[:s.axes] {
					seams[axis] = float64(a.Period[axis]) * max(0, math.Abs(d)+float64(a.Overhang[axis]))
				}
				gain, r := weight*s.gain(a.Law, v.weighed), 1/math.Sqrt(v.square)
				for place, kind := range terms {
					term := gain
					for range kind.inverses {
						term *= r
					}
					for _, axis := range kind.axes {
						term *= v.offset[axis]
					}
					if kind.tilted() {
						term *= 1 + float64(a.Tilt)*spread*r*r
					}
					switch place {
					case SumSpread:
						term *= spread
					case SumOval:
						term *= spread * float64(a.In.Column(OvalColumn, i+1)[i])
					case SumSeam:
						term *= seams[0] + seams[1] + seams[2]
					case SumSides, SumSides + 1, SumSides + 2:
						term *= math.Copysign(seams[place-SumSides], v.offset[place-SumSides])
					}
					sums[place], magnitudes[place] = sums[place]+term, magnitudes[place]+math.Abs(term)
				}
			}
			for place, kind := range terms {
				if groups && kind.tilted() {
					kind.inverses += 2
				}
				relative := s.GainError + float64(kind.inverses)*s.InverseError + s.summing(a.In.Len) + 8*epsilon
				s.within(fmt.Sprint("sum ", place), a.Sums[place], sums[place], magnitudes[place]*relative)
			}
		}
	})
}

func TestSift(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		for range trials(100) {
			a, sum := s.randomScan(), 0.0
			s.Sift(a)
			for _, v := range s.checkKept(a, false) {
				sum += s.gain(a.Law, v.weighed)
			}
			s.within("the far gain", a.Sums[SumGain], sum, sum*(s.SharpError+s.summing(a.In.Len)))
		}
	})
}

func TestProbe(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		for range trials(100) {
			a := s.randomScan()
			s.Probe(a)
			closest, least, sum := s.survey(a.Center, a.In, a.Law)
			if s.within("the least square", a.LeastSquare, closest, 0); closest == 0 {
				continue
			}
			signal, summing := s.gain(a.Law, least), sum*s.summing(a.In.Len)
			s.within("the total", a.Sums[SumGain], sum, sum*s.FineError+summing)
			s.within("the greatest gain", -a.MinusGreatest, signal, signal*s.FineError)
			// The greatest gain's own error cancels.
			s.within("the rest", a.Sums[SumGain]+a.MinusGreatest, sum-signal, (sum-signal)*s.FineError+summing)
		}
	})
}
