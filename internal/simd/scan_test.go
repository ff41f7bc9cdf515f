package simd

import (
	"fmt"
	"math"
	"testing"
)

// randomScan puts Keep exactly on an entry, unless that is on the center.
func (s subject) randomScan() (*Scan, []point) {
	center := s.gridPoint()
	points := s.gridPoints(center)
	_, square := center.from(points[s.rng.IntN(len(points))])
	return &Scan{
		In: s.listOf(points), Out: emptyList(len(points)), Soon: new(float32), Law: s.law(float32(math.Ldexp(1, s.rng.IntN(9)-4))),
		Center: center, Keep: float32(max(square, 0x1p-16)),
	}, points
}

// checkKept checks that Out has the near entries in their order, with so many axes.
func (s subject) checkKept(a *Scan, points []point, axes int) {
	s.Helper()
	kept := 0
	for i, p := range points {
		if _, square := p.from(a.Center); square >= float64(a.Keep) {
			continue
		}
		if kept++; a.Out.IDs(kept)[kept-1] != idOf(i) {
			s.Fatalf("entry %d of %d is near, and was not kept", i, len(points))
		}
		for axis := range axes {
			s.within("a kept coordinate", a.Out.Column(axis, kept)[kept-1], float64(p[axis]), 0)
		}
	}
	s.checkEnd(a.Out, kept)
}

func TestGap(t *testing.T) {
	eachSubject(t, []float64{3}, func(s subject) {
		for range 300 {
			a, points := s.randomScan()
			for axis := range s.axes {
				a.Half[axis] = float32(s.rng.IntN(100)) / 256
			}
			least := math.Inf(1)
			for _, p := range points {
				offset, _ := p.from(a.Center)
				square := 0.0
				for axis, d := range offset {
					square += math.Pow(max(0, math.Abs(d)-float64(a.Half[axis])), 2)
				}
				least = min(least, square)
			}
			s.Gap(a)
			s.within("the squared gap", a.Sums[0], least, 0)
		}
	})
}

func TestFold(t *testing.T) {
	// Each sum's terms are the gain, times a power of 1/d, times some axes of the offset.
	terms := map[int]struct {
		inverses float64
		axes     []int
	}{
		SumGain: {0, nil}, SumTail: {3, nil}, SumSpread: {2, nil},
		SumX: {2, []int{0}}, SumY: {2, []int{1}}, SumZ: {2, []int{2}},
		SumCubeX: {4, []int{0}}, SumCubeY: {4, []int{1}}, SumCubeZ: {4, []int{2}},
		SumXX: {4, []int{0, 0}}, SumXY: {4, []int{0, 1}}, SumYY: {4, []int{1, 1}},
		SumXZ: {4, []int{0, 2}}, SumYZ: {4, []int{1, 2}}, SumZZ: {4, []int{2, 2}},
	}
	eachSubject(t, ownAlphas, func(s subject) {
		for trial := range 100 {
			a, points := s.randomScan()
			n, groups := len(points), trial%2 == 0
			if groups {
				s.FoldGroups(a)
				s.checkKept(a, points, 0)
			} else {
				s.Fold(a)
				s.checkKept(a, points, s.axes)
			}
			for place, kind := range terms {
				var sum, magnitude float64
				for i, p := range points {
					offset, square := point(a.Center).from(p)
					if square < float64(a.Keep) || place == SumSpread && !groups {
						continue
					}
					term := s.gain(a.Law, square) * math.Pow(square, -kind.inverses/2)
					for _, axis := range kind.axes {
						term *= offset[axis]
					}
					if place == SumSpread {
						term *= float64(a.In.Column(SpreadColumn, n)[i])
					} else if groups {
						term *= float64(a.In.Column(WeightColumn, n)[i])
					}
					sum, magnitude = sum+term, magnitude+math.Abs(term)
				}
				s.within(fmt.Sprint("sum ", place), a.Sums[place], sum, magnitude*(s.GainError+kind.inverses*s.InverseError+s.summing(n)+8*epsilon))
			}
		}
	})
}

func TestSift(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		for range 200 {
			a, points := s.randomScan()
			s.Sift(a)
			s.checkKept(a, points, 0)
			sum := 0.0
			for _, p := range points {
				if _, square := p.from(a.Center); square >= float64(a.Keep) {
					sum += s.gain(a.Law, square)
				}
			}
			s.within("the far gain", a.Sums[0], sum, sum*(s.FineError+s.summing(len(points))))
		}
	})
}

func TestProbe(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		for range 200 {
			a, points := s.randomScan()
			s.Probe(a)
			sum, least := 0.0, math.Inf(1)
			for _, p := range points {
				_, square := p.from(a.Center)
				sum, least = sum+s.gain(a.Law, square), min(least, square)
			}
			if s.within("the least square", a.Sums[1], least, 0); least == 0 {
				continue
			}
			signal, summing := s.gain(a.Law, least), sum*s.summing(len(points))
			s.within("the total", a.Sums[0], sum, sum*s.FineError+summing)
			s.within("the greatest gain", -a.Sums[2], signal, signal*s.FineError)
			// The greatest gain's own error cancels.
			s.within("the rest", a.Sums[0]+a.Sums[2], sum-signal, (sum-signal)*s.FineError+summing)
		}
	})
}
