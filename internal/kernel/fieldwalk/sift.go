package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/forest"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// siftSpan is how many senders one call sums in float32, which bounds the sum's rounding. It is whole vectors.
const siftSpan = 512

// sifter parts the senders that a view lists into those near a place and the others.
type sifter struct {
	scanner
	located, kept list
	span          simd.List
	nearby        []int32
	opened        forest.Opened

	// Senders are held until they are enough to locate and sum, in a view's frame and with some loops.
	held   []simd.Run
	count  int
	within *view
	loops  *simd.Loops
	gain   float64 // of all that were summed, and are not nearby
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

// sift parts a view's senders at about some fitted radii.
func (s *sifter) sift(at spatial.Point, v *view, in inner) sifted {
	b := s.bounds
	s.restart(v, s.round.loopsFor(v, &s.scan.Period))
	radius, weighted, shift := bitwise.Min(in.plain*v.scale, 0x1p40), bitwise.Min(in.weighted*v.scale, 0x1p60), 0 // no entry is that far
	if b.General {
		shift = exponentOf(weighted)
	}
	s.lookFrom(at[0], at[1], at[2], &v.frame)
	s.partAt(radius, weighted, math.Float32frombits(uint32(2*shift+127)<<23))
	s.sum(&v.singles)
	s.opened.OpenFully(&s.round.Forest, v.groups.ids(), v.grouped)
	for _, run := range s.opened.Singles {
		s.hold(run)
	}
	s.sumHeld()
	result := sifted{inner: in, gain: s.gain, unit: 2 * (v.exponent + shift), length: math.Float64frombits(uint64(1023+shift)<<52) / v.scale}

	// The listener and a sender are each rounded once, and then their difference and its square.
	relative := b.SharpError + b.Alpha*((2*epsilon+b.turning)/radius+b.stretch+epsilon) + b.summing(min(v.listed(), siftSpan))
	if result.nearby, result.others = s.nearby, v.listed()-len(s.nearby); result.others > 0 {
		result.bound = result.gain*compounded(relative) + float64(result.others)*simd.LeastGain
	}
	return result
}

func (s *sifter) restart(within *view, loops *simd.Loops) {
	s.within, s.loops, s.gain, s.nearby = within, loops, 0, s.nearby[:0]
}

// hold has some senders summed, a few spans at a time, so that their list stays in the cache.
func (s *sifter) hold(run simd.Run) {
	const most = 2 * siftSpan
	for run.Len > 0 {
		n := min(run.Len, most-s.count)
		s.held, s.count = simd.AppendRun(s.held, run.First, n), s.count+n
		if run.First, run.Len = run.First+n, run.Len-n; s.count == most {
			s.sumHeld()
		}
	}
}

func (s *sifter) sumHeld() {
	s.located.Len = 0
	s.locate(&s.located, s.within, false, s.held, s.count)
	s.held, s.count = s.held[:0], 0
	s.sum(&s.located)
}

// partAt gives the scan the inner radii in its frame, and the squared distance at which a gain is 1.
func (s *sifter) partAt(plain, weighted float64, unit float32) {
	s.scan.Unit, s.scan.Keep, s.scan.Loud = unit, float32(plain*plain), float32(plain*plain/(weighted*weighted))
}

// sum adds a list's senders within the radii to the nearby, and the others to the gain.
func (s *sifter) sum(in *list) {
	s.stats.VectorTerms += int64(in.Len)
	s.kept.Len = 0
	s.kept.reserve(min(in.Len, siftSpan))
	s.scan.In, s.scan.Out = &s.span, &s.kept.List
	for first := 0; first < in.Len; first += siftSpan {
		s.span = simd.List{Data: &in.Column(0, in.Len)[first], Stride: in.Stride, Len: min(siftSpan, in.Len-first)}
		s.loops.Sift(&s.scan)
		s.gain, s.nearby = s.gain+float64(s.scan.Sums[simd.SumGain]), append(s.nearby, s.kept.ids()...)
	}
}

// toStrongest returns a little more than the weighted distance from a place to a view's strongest sender, in ranges.
func (s *sifter) toStrongest(at spatial.Point, v *view) float64 {
	spot := kd.PointBox(at)
	if s.lookFrom(at[0], at[1], at[2], &v.frame); s.round.weighted {
		return 1.01 * s.weightedGap(&spot, v).audible / v.scale
	}
	return 1.01 * s.plainGap(&spot, v).most / v.scale
}
