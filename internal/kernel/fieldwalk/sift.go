package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// siftSpan is how many grouped senders one call sums in float32, which bounds the sum's rounding.
const siftSpan = 1024

// sifter parts the senders that a view lists into those near a place and the others.
type sifter struct {
	scanner
	runs          []simd.Run
	located, kept list
	nearby        []int32
}

// sifted is a view's senders, parted at a radius.
type sifted struct {
	nearby []int32 // the ids of those within it; valid until the next sift
	// The others have this gain, give or take the bound, in units of that at the squared distance 2^unit.
	others      int
	gain, bound float64
	unit        int
	length      float64 // the root of that squared distance
}

// inner is where the sifter parts the senders, in ranges. A sender is nearby if it is within either radius.
type inner struct {
	weighted float64 // holds the strong senders
	plain    float64 // holds those that float32 misplaces too much
}

func (in inner) times(factor float64) inner { return inner{in.weighted * factor, in.plain * factor} }

// fitted widens the radii to what a view's frame needs, and each as far as the other implies.
func (s *sifter) fitted(in inner, v *view) inner {
	plain := bitwise.Max(bitwise.Max(in.plain, 4*s.bounds.finest/v.scale), in.weighted/s.round.weakest)
	return inner{bitwise.Max(in.weighted, plain), plain}
}

// sift parts a view's senders at about some fitted radii.
func (s *sifter) sift(at spatial.Point, v *view, in inner) sifted {
	b, round, scan, loops := s.bounds, s.round, &s.scan, s.round.loopsFor(v, &s.scan.Period)
	radius, weighted, shift := bitwise.Min(in.plain*v.scale, 0x1p40), bitwise.Min(in.weighted*v.scale, 0x1p60), 0 // no entry is that far
	if b.General {
		shift = exponentOf(weighted)
	}
	result := sifted{unit: 2 * (v.exponent + shift), length: math.Float64frombits(uint64(1023+shift)<<52) / v.scale}
	s.lookFrom(at[0], at[1], at[2], &v.frame)
	scan.Unit, scan.Keep, scan.Loud = math.Float32frombits(uint32(2*shift+127)<<23), float32(radius*radius), float32(radius*radius/(weighted*weighted))
	s.nearby = s.nearby[:0]
	longest := 0
	add := func(in *list) {
		if s.kept.Len = 0; in.Len == 0 {
			return
		}
		s.kept.reserve(in.Len)
		s.stats.VectorTerms += int64(in.Len)
		scan.In, scan.Out = &in.List, &s.kept.List
		loops.Sift(scan)
		result.gain, longest, s.nearby = result.gain+float64(scan.Sums[simd.SumGain]), max(longest, in.Len), append(s.nearby, s.kept.ids()...)
	}
	add(&v.singles)
	held := 0
	addRuns := func() {
		s.located.Len = 0
		s.locate(&s.located, v, false, s.runs, held)
		s.runs, held = s.runs[:0], 0
		add(&s.located)
	}
	for _, id := range v.groups.ids() {
		g := &round.forest.groups[id]
		for first, end := int(g.first), int(g.first+g.count); first < end; {
			n := min(end-first, siftSpan-held)
			if s.runs, first, held = addRun(s.runs, first, n), first+n, held+n; held == siftSpan {
				addRuns()
			}
		}
	}
	addRuns()

	// The listener and a sender are each rounded once, and then their difference and its square.
	relative := b.FineError + b.Alpha*((2*epsilon+b.turning)/radius+b.stretch+epsilon) + b.summing(longest)
	if result.nearby, result.others = s.nearby, v.listed()-len(s.nearby); result.others > 0 {
		result.bound = result.gain*compounded(relative) + float64(result.others)*simd.LeastGain
	}
	return result
}

// toStrongest returns a little more than the weighted distance from a place to a view's strongest sender, in ranges.
func (s *sifter) toStrongest(at spatial.Point, v *view) float64 {
	spot := kd.PointBox(at)
	if s.lookFrom(at[0], at[1], at[2], &v.frame); s.round.weighted {
		return 1.01 * s.weightedGap(&spot, v).audible / v.scale
	}
	return 1.01 * s.plainGap(&spot, v).most / v.scale
}
