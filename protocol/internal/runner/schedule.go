package runner

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// Longest bounds every stretch of rounds, so that their sums and products fit an int64.
const Longest = 1 << 52

// Schedule is what every station works out alike from the constants, ν and the bound on D.
type Schedule struct {
	Constants
	Nu       int64
	LogNu    float64 // at least 1
	Diameter int

	StartP                      float64
	Doublings                   int
	DensityRounds, DensityHeard int64 // a test's length, and the rounds in which a station must hear to pass
	PlayoffRounds, PlayoffHeard int64
	coloringRounds              int64
	Window                      int64 // how long a station spreads
	crossing                    int64 // how long a signal gets to cross a colored network
}

func logOf(nu int64) float64 { return max(1, portable.Log2(float64(nu))) }

// NewTiming works out what does not depend on D and cannot overflow.
func NewTiming(c Constants, nu int64) Schedule {
	s := Schedule{Constants: c, Nu: nu, LogNu: logOf(nu), StartP: c.C1 / float64(2*nu)}
	for p := s.StartP; p > 0 && p < c.PMax; p *= 2 {
		s.Doublings++
	}
	return s
}

// loneWait is the mean number of rounds between two sends of a station that never quit.
func (s *Schedule) loneWait() float64 { return s.LogNu / (2 * s.PMax * s.K) }

// WindowLength is Window before it is rounded.
func (s *Schedule) WindowLength() float64 { return s.A * s.LogNu * math.Ln2 * s.loneWait() }

// NewSchedule works out the whole schedule, or says why it cannot be played.
func NewSchedule(c Constants, nu int64, diameter int) (Schedule, error) {
	if c.PlayoffBoost*c.PMax > 1 {
		return Schedule{}, usage.Errorf("--c-eps %g times --p-max %g is above 1, so Playoff's probability would be too; lower one of them", c.PlayoffBoost, c.PMax)
	}
	s := NewTiming(c, nu)
	s.Diameter = diameter
	tooLong := false
	rounds := func(x float64) int64 {
		tooLong = tooLong || !(x <= Longest)
		return int64(math.Ceil(min(x, Longest)))
	}
	s.DensityRounds, s.DensityHeard = rounds(c.DensityLength*s.LogNu), rounds(c.DensityNeed*s.LogNu)
	s.PlayoffRounds, s.PlayoffHeard = rounds(c.PlayoffLength*s.LogNu), rounds(c.PlayoffNeed*s.LogNu)
	s.coloringRounds = rounds(float64(s.Doublings) * float64(c.Repeats) * float64(s.DensityRounds+s.PlayoffRounds))
	s.Window = rounds(s.WindowLength())
	s.crossing = s.Window + rounds(c.A*float64(s.Diameter)*max(s.loneWait(), 2)) // a sends of a lone station for each hop
	rounds(float64(s.Diameter+1) * float64(s.coloringRounds+s.Window))
	if tooLong {
		return s, usage.Errorf("with these constants, a protocol would take more than 2^52 rounds")
	}
	return s, nil
}

// SpreadProbability is how a station of the given color spreads.
func (s *Schedule) SpreadProbability(color float64) float64 { return min(0.5, s.K*color/s.LogNu) }

// ColoringRounds is the length of one coloring.
func (s *Schedule) ColoringRounds() int64 { return s.coloringRounds }

// Phase is the length of one phase of nosbroadcast.
func (s *Schedule) Phase() int64 { return s.coloringRounds + s.Window }

// StartSlot stands in for a slot where a protocol has none, and its stations start late.
func (s *Schedule) StartSlot() int64 { return int64(math.Ceil(s.LogNu * s.LogNu)) }

// AlertSlot is the length of one slot on a colored network.
func (s *Schedule) AlertSlot() int64 { return s.coloringRounds + s.crossing }
