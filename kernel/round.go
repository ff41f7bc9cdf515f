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
	// Channels has the channel on which each station sends or listens, from 0 on. Channels do not interfere with
	// each other, and a station on NoChannel neither sends nor hears. Nil means that all are on 0.
	Channels []int32
	// Jammers each send with the chance of their duty. A resolver builds its index anew if they stand elsewhere
	// than the last ones that it was given.
	Jammers []Jammer
	// Seed and Number fix the fading, and which jammers send. Give each round its own Number: rounds that
	// share both share their draws.
	Seed   uint64
	Number int64
}

const (
	// MostPower, 150 dB over the nominal one, bounds a power. LeastPower bounds only those of protocols and files.
	LeastPower, MostPower = rule.LeastPower, rule.MostPower
	// NoChannel is the channel of a station that is switched off.
	NoChannel = -1
	// NoLevel is the level of a station that sends or is switched off.
	NoLevel = -1
	// MostLevel, which is 3000, stands for any level from there on, such as that on a sender's own spot.
	MostLevel = rule.MostLevel
)

// check checks all but the senders and their powers.
func (r Round) check(stations int) error {
	if r.Powers != nil && len(r.Powers) != stations {
		return usage.Errorf("there are %d powers for %d stations", len(r.Powers), stations)
	}
	if r.Channels != nil && len(r.Channels) != stations {
		return usage.Errorf("there are %d channels for %d stations", len(r.Channels), stations)
	}
	for station, channel := range r.Channels {
		if channel < NoChannel {
			return usage.Errorf("station %d has the channel %d; it must be at least 0, or %d for a station that is off", station, channel, NoChannel)
		}
	}
	for i, j := range r.Jammers {
		if err := j.validate(); err != nil {
			return usage.Errorf("jammer %d %v", i, err)
		}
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

func (r Round) isSilent(station int) bool {
	return r.power(station) == 0 || r.channel(station) == NoChannel
}

func (r Round) power(station int) float64 {
	if r.Powers == nil {
		return 1
	}
	return r.Powers[station]
}

func (r Round) channel(station int) int32 {
	if r.Channels == nil {
		return 0
	}
	return r.Channels[station]
}

func isPower(ratio float64) bool { return ratio >= 0 && ratio <= MostPower }

func badPower(station int, power float64) error {
	return usage.Errorf("sender %d has the power %g; it must be a ratio to the nominal one, from 0 to %g", station, power, MostPower)
}

var errNoLevels = usage.Errorf("a level is in dB over the noise, so there is none without noise")
