package kernel

import (
	"fmt"
	"math"

	"github.com/sinrsim/sinrsim/internal/kernel/medium"
	"github.com/sinrsim/sinrsim/spatial"
)

// EveryChannel is the channel of a jammer that jams them all.
const EveryChannel = -1

// Jammer is a sender that is no station. It stands still, and nobody receives from it.
type Jammer struct {
	At      spatial.Point // in ranges
	Power   float64       // over the nominal one, above 0
	Duty    float64       // its chance to send in a round
	Channel int32         // or EveryChannel
}

func (j Jammer) validate() error {
	switch {
	case !(max(math.Abs(j.At[0]), math.Abs(j.At[1]), math.Abs(j.At[2])) <= spatial.MaxCoordinate):
		return fmt.Errorf("stands at %g; a coordinate must lie within ±%g", j.At, spatial.MaxCoordinate)
	case !(j.Power > 0 && j.Power <= MostPower):
		return fmt.Errorf("has the power %g; it must be a ratio to the nominal one, above 0 and up to %g", j.Power, MostPower)
	case !(j.Duty >= 0 && j.Duty <= 1):
		return fmt.Errorf("has the duty %g; it must be a chance from 0 to 1", j.Duty)
	case j.Channel < EveryChannel:
		return fmt.Errorf("has the channel %d; it must be at least 0, or %d for every channel", j.Channel, EveryChannel)
	}
	return nil
}

// jamming is a round's jammers, and the numbers of those that send.
type jamming struct {
	jammers []medium.Jammer
	sending []int32
}

func (j *jamming) draw(round Round) {
	j.jammers = j.jammers[:0]
	for _, jammer := range round.Jammers {
		j.jammers = append(j.jammers, medium.Jammer(jammer))
	}
	j.sending = medium.Jamming(j.sending[:0], j.jammers, round.Seed, round.Number)
}
