package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/simd"
)

// jammed reports whether every listener's strongest sender must be drowned, if that is at least near away in
// weighted distance, kept senders are within far, and the folded ones have about the given gain at least.
func (s *senders) jammed(v *view, near, far float64, kept int, folded float64) bool {
	b, beta := s.bounds, s.jamming
	folded = s.surelyFolded(v, folded) * b.power(exponentOf(near*near)+2*v.exponent-v.unit) // in units of the gain at near, or more
	if kept <= 8 && beta*folded <= 1 {
		return false
	}
	return beta*(float64(kept-1)*math.Pow(near/far, b.Alpha)+folded) > 1.01
}

// surelyFolded returns a lower bound on a folded gain. That is within 1/16 of its estimate, unless its error is unbounded.
func (s *senders) surelyFolded(v *view, estimate float64) float64 {
	if !(v.bound.q < math.Inf(1)) {
		return 0
	}
	return max(0, (estimate-float64(len(s.Slots))*simd.LeastGain)*(1-2*largestError))
}

// quiet reports whether every station of a node is below the least level that is asked for, if so many
// senders are kept, at no less than a weighted distance.
func (s *senders) quiet(v *view, near float64, kept int) bool {
	b := s.bounds
	total := v.most() + float64(kept)*b.power(v.unit-exponentOf(near*near)-2*v.exponent)
	return total < 0x1p500 && 1.01*b.Beta*total < (rule.LevelStep(s.Least)-1)*s.noise(v)
}
