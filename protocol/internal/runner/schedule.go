package protocol

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// schedule is what every station works out alike from the constants, ν and the bound on D.
type schedule struct {
	Constants
	nu       int64
	logNu    float64 // at least 1
	diameter int

	startP                     float64
	doublings                  int
	densityRounds, densityNeed int64
	playoffRounds, playoffNeed int64
	coloringRounds             int64
	window                     int64 // how long a station spreads
	crossing                   int64 // how long a signal gets to cross a colored network
}

func logOf(nu int64) float64 { return max(1, portable.Log2(float64(nu))) }

// newTiming works out what does not depend on D and cannot overflow.
func newTiming(c Constants, nu int64) schedule {
	s := schedule{Constants: c, nu: nu, logNu: logOf(nu), startP: c.C1 / float64(2*nu)}
	for p := s.startP; p > 0 && p < c.PMax; p *= 2 {
		s.doublings++
	}
	return s
}

// loneWait is the mean number of rounds between two sends of a station that never quit.
func (s *schedule) loneWait() float64 { return s.logNu / (2 * s.PMax * s.K) }

func (s *schedule) windowLength() float64 { return s.A * s.logNu * math.Ln2 * s.loneWait() }

func newSchedule(c Constants, nu int64, diameter int) (schedule, error) {
	if c.PlayoffBoost*c.PMax > 1 {
		return schedule{}, usage.Errorf("--c-eps %g times --p-max %g is above 1, so Playoff's probability would be too; lower one of them", c.PlayoffBoost, c.PMax)
	}
	s := newTiming(c, nu)
	s.diameter = diameter
	tooLong := false
	rounds := func(x float64) int64 {
		tooLong = tooLong || !(x <= longest)
		return int64(math.Ceil(min(x, longest)))
	}
	s.densityRounds, s.densityNeed = rounds(c.DensityLength*s.logNu), rounds(c.DensityNeed*s.logNu)
	s.playoffRounds, s.playoffNeed = rounds(c.PlayoffLength*s.logNu), rounds(c.PlayoffNeed*s.logNu)
	s.coloringRounds = rounds(float64(s.doublings) * float64(c.Repeats) * float64(s.densityRounds+s.playoffRounds))
	s.window = rounds(s.windowLength())
	s.crossing = s.window + rounds(c.A*float64(s.diameter)*max(s.loneWait(), 2)) // a sends of a lone station for each hop
	rounds(float64(s.diameter+1) * float64(s.coloringRounds+s.window))
	if tooLong {
		return s, usage.Errorf("with these constants, a protocol would take more than 2^52 rounds")
	}
	return s, nil
}

// spreadProbability is how a station of the given color spreads.
func (s *schedule) spreadProbability(color float64) float64 { return min(0.5, s.K*color/s.logNu) }

// phase is the length of one phase of nosbroadcast.
func (s *schedule) phase() int64 { return s.coloringRounds + s.window }

// alertSlot is the length of one slot on a colored network.
func (s *schedule) alertSlot() int64 { return s.coloringRounds + s.crossing }
