package mobility

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

// Spec describes random movement. Lengths are in the units of the positions, and times in rounds.
type Spec struct {
	Speed Interval // 0 to 0 is standing still
	Pause Interval // between two legs

	// Low and High are corners of the box in which the stations stay. It grows to hold the positions
	// that they start from, so if both are zero it is the smallest box around those.
	Low, High spatial.Point
	// Period is the length after which each axis wraps, in place of its borders. An axis with period 0 does not.
	Period spatial.Point

	Seed uint64
}

// Interval is the values from Low to High, all alike in chance.
type Interval struct{ Low, High float64 }

const (
	leastSpeed   = 1e-100
	longestPause = 1 << 52
)

// Validate reports what is wrong with the speeds or the pauses.
func (s Spec) Validate() error {
	switch v, p := s.Speed, s.Pause; {
	case v.Low == 0 && v.High > 0:
		return usage.Errorf("--speed %g..%g starts at 0, and the slowest stations would never arrive; start above 0, as in --speed %g..%[2]g", v.Low, v.High, v.High/10)
	case v != Interval{} && !(v.Low >= leastSpeed && v.Low <= v.High && v.High <= spatial.MaxCoordinate):
		return usage.Errorf("--speed must be 0, or rise within %g..%g, not %g..%g", leastSpeed, spatial.MaxCoordinate, v.Low, v.High)
	case !(p.Low >= 0 && p.Low <= p.High && p.High <= longestPause):
		return usage.Errorf("--pause must rise within 0..2^52 rounds, not %g..%g", p.Low, p.High)
	}
	return nil
}

func (v Interval) mean() float64 { return float64((v.Low + v.High) / 2) }

func (v Interval) draw(draws *random.Stream) float64 {
	return v.Low + float64((v.High-v.Low)*draws.Float64())
}

// meanInverse returns the mean of 1/x, for Low > 0.
func (v Interval) meanInverse() float64 {
	if v.Low == v.High {
		return 1 / v.Low
	}
	return portable.Log1p((v.High-v.Low)/v.Low) / (v.High - v.Low)
}

// drawSlow draws with a density in proportion to 1/x: a slow leg lasts longer, and is met more often.
func (v Interval) drawSlow(draws *random.Stream) float64 {
	if v.Low == v.High {
		return v.Low
	}
	return min(v.High, v.Low*portable.Pow(v.High/v.Low, draws.Float64()))
}

// drawRest draws what is left of a pause that is met at a random moment.
func (v Interval) drawRest(draws *random.Stream) float64 {
	whole := math.Sqrt(Interval{float64(v.Low * v.Low), float64(v.High * v.High)}.draw(draws))
	return float64(whole * (1 - draws.Float64()))
}
