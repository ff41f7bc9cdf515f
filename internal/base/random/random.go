// Package random gives keyed random streams. A stream depends on its key alone, so work can be
// skipped, reordered or shared among workers without changing a draw.
package random

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/portable"
)

// Stream is a SplitMix64 generator. It implements math/rand/v2's Source.
type Stream struct{ state uint64 }

// New returns the stream of one purpose under a seed.
func New(seed uint64, purpose string) Stream {
	s := Stream{}.With(seed)
	for _, c := range []byte(purpose) {
		s = s.With(uint64(c))
	}
	return s
}

// With returns the stream whose key is s's followed by part.
func (s Stream) With(part uint64) Stream {
	return Stream{mix(mix(s.state+Increment) ^ part*Increment)}
}

// SplitMix64's constants, which a Stepper needs too.
const Increment, FirstFactor, SecondFactor = 0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb

func mix(z uint64) uint64 {
	z = scramble(z)
	return z ^ z>>31
}

// scramble has the upper 31 bits of mix.
func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * FirstFactor
	return (z ^ z>>27) * SecondFactor
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	s.state += Increment
	return mix(s.state)
}

// After returns the stream as it will be after some calls of Uint64 or Float64.
func (s Stream) After(calls uint64) Stream { return Stream{s.state + calls*Increment} }

// Float64 returns a uniform value in [0, 1).
func (s *Stream) Float64() float64 { return float64(float64(int64(s.Uint64()>>11)) * 0x1p-53) }

// Below returns a uniform value in [0, n).
func (s *Stream) Below(n uint64) uint64 {
	for {
		if high, low := bits.Mul64(s.Uint64(), n); low >= n || low >= -n%n {
			return high
		}
	}
}

// Normal returns a standard normal value.
func (s *Stream) Normal() float64 {
	for {
		x, y := float64(2*s.Float64())-1, float64(2*s.Float64())-1
		if r := float64(x*x) + float64(y*y); r > 0 && r < 1 {
			return float64(x * math.Sqrt(-2*portable.Log(r)/r))
		}
	}
}

// InBall returns a uniform point of the unit ball in 1, 2 or 3 dimensions.
func (s *Stream) InBall(dim int) (at [3]float64) {
	for {
		square := 0.0
		for axis := range dim {
			at[axis] = float64(2*s.Float64()) - 1
			square += float64(at[axis] * at[axis])
		}
		if square <= 1 {
			return at
		}
	}
}
