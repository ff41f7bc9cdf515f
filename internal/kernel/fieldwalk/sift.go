package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// siftSpan is how many senders one call sums in float32, which bounds the sum's rounding. It is whole vectors.
const siftSpan = 512

// sifter parts the senders that a view lists into those near a place and the others.
type sifter struct {
	scanner
	runs          []simd.Run
	located, kept list
	span          simd.List
	nearby        []int32
}

// sifted is some senders, parted at the inner radii.
type sifted struct {
	inner
	nearby []int32 // the ids of those within; valid until the next sift
	// The others have this gain, give or take the bound, in units of that at the distance length.
	others              int
	gain, bound, length float64
	unit                int // in a view, the squared length is 2^unit
}

// inner is where the sifter parts the senders, in ranges. A sender is nearby if it is within either radius.
type inner struct {
	weighted float64 // holds the strong senders
	plain    float64 // holds those that float32 misplaces too much
}

func (in inner) times(factor float64) inner { return inner{in.weighted * factor, in.plain * factor} }

// fitted widens the radii to what a frame of some scale needs, and each as far as the other implies.
func (s *sifter) fitted(in inner, scale float64) inner {
	plain := bitwise.Max(bitwise.Max(in.plain, 4*s.bounds.finest/scale), in.weighted/s.round.weakest)
	return inner{bitwise.Max(in.weighted, plain), plain}
}

// sift parts a view's senders at about some fitted radii. It lists those of its groups a few spans at a time.
func (s *sifter) sift(at spatial.Point, v *view, in inner) sifted {
	b, loops := s.bounds, s.round.loopsFor(v, &s.scan.Period)
	radius, weighted, shift := bitwise.Min(in.plain*v.scale, 0x1p40), bitwise.Min(in.weighted*v.scale, 0x1p60), 0 // no entry is that far
	if b.General {
		shift = exponentOf(weighted)
	}
	s.lookFrom(at[0], at[1], at[2], &v.frame)
	s.partAt(radius, weighted, math.Float32frombits(uint32(2*shift+127)<<23))
	s.nearby = s.nearby[:0]
	result := sifted{inner: in, unit: 2 * (v.exponent + shift), length: math.Float64frombits(uint64(1023+shift)<<52) / v.scale}
	result.gain = s.sum(&v.singles, loops) + s.sumGroups(v, loops)

	// The listener and a sender are each rounded once, and then their difference and its square.
	relative := b.SharpError + b.Alpha*((2*epsilon+b.turning)/radius+b.stretch+epsilon) + b.summing(min(v.listed(), siftSpan))
	if result.nearby, result.others = s.nearby, v.listed()-len(s.nearby); result.others > 0 {
		result.bound = result.gain*compounded(relative) + float64(result.others)*simd.LeastGain
	}
	return result
}

// sumGroups is sum for the senders in a view's groups.
func (s *sifter) sumGroups(v *view, loops *simd.Loops) (gain float64) {
	const most = 2 * siftSpan
	held := 0
	sumHeld := func() {
		s.located.Len = 0
		s.locate(&s.located, v, false, s.runs, held)
		s.runs, held, gain = s.runs[:0], 0, gain+s.sum(&s.located, loops)
	}
	s.runs = s.runs[:0]
	for _, id := range v.groups.ids() {
		g := &s.round.forest.groups[id]
		for first, end := int(g.first), int(g.first+g.count); first < end; {
			n := min(end-first, most-held)
			if s.runs, first, held = addRun(s.runs, first, n), first+n, held+n; held == most {
				sumHeld()
			}
		}
	}
	sumHeld()
	return gain
}

// partAt gives the scan the inner radii in its frame, and the squared distance at which a gain is 1.
func (s *sifter) partAt(plain, weighted float64, unit float32) {
	s.scan.Unit, s.scan.Keep, s.scan.Loud = unit, float32(plain*plain), float32(plain*plain/(weighted*weighted))
}

// sum adds a list's senders within the radii to the nearby, and returns the gain of the others.
func (s *sifter) sum(in *list, loops *simd.Loops) (gain float64) {
	s.stats.VectorTerms += int64(in.Len)
	s.kept.Len = 0
	s.kept.reserve(min(in.Len, siftSpan))
	s.scan.In, s.scan.Out = &s.span, &s.kept.List
	for first := 0; first < in.Len; first += siftSpan {
		s.span = simd.List{Data: &in.Column(0, in.Len)[first], Stride: in.Stride, Len: min(siftSpan, in.Len-first)}
		loops.Sift(&s.scan)
		gain, s.nearby = gain+float64(s.scan.Sums[simd.SumGain]), append(s.nearby, s.kept.ids()...)
	}
	return gain
}

// toStrongest returns a little more than the weighted distance from a place to a view's strongest sender, in ranges.
func (s *sifter) toStrongest(at spatial.Point, v *view) float64 {
	spot := kd.PointBox(at)
	if s.lookFrom(at[0], at[1], at[2], &v.frame); s.round.weighted {
		return 1.01 * s.weightedGap(&spot, v).audible / v.scale
	}
	return 1.01 * s.plainGap(&spot, v).most / v.scale
}
