package kernel

import (
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
)

// Round is who sends in one round, how strongly, and under which draws.
type Round struct {
	Senders []int // distinct station numbers, in any order
	// Powers has each station's power over the nominal one, whose range is 1. Only the senders' are
	// read, so it may change freely between rounds. Nil means that all are 1. A sender with the power 0
	// is silent, and so listens.
	Powers []float64
	// Seed and Number fix the fading. Give each round its own Number: rounds that share both share
	// their draws.
	Seed   uint64
	Number int64
}

const (
	// MostPower, 150 dB over the nominal one, bounds a power. LeastPower bounds only those of protocols and files.
	LeastPower, MostPower = rule.LeastPower, rule.MostPower
	// NoLevel is the level of a station that sends.
	NoLevel = -1
	// MostLevel, which is 3000, stands for any level from there on, such as that on a sender's own spot.
	MostLevel = rule.MostLevel
)

func (r Round) checkPowerCount(stations int) error {
	if r.Powers != nil && len(r.Powers) != stations {
		return usage.Errorf("there are %d powers for %d stations", len(r.Powers), stations)
	}
	return nil
}

func (r Round) checkPowers() error {
	for i := 0; r.Powers != nil && i < len(r.Senders); i++ {
		if station := r.Senders[i]; !isPower(r.Powers[station]) {
			return badPower(station, r.Powers[station])
		}
	}
	return nil
}

func (r Round) isSilent(station int) bool { return r.Powers != nil && r.Powers[station] == 0 }

func isPower(ratio float64) bool { return ratio >= 0 && ratio <= MostPower }

func badPower(station int, power float64) error {
	return usage.Errorf("sender %d has the power %g; it must be a ratio to the nominal one, from 0 to %g", station, power, MostPower)
}

var errNoLevels = usage.Errorf("a level is in dB over the noise, so there is none without noise")
