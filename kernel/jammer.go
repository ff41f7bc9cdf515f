package kernel

import "github.com/sinrsim/sinrsim/spatial"

// EveryChannel is the channel of a jammer that jams them all.
const EveryChannel = -1

// Jammer is a sender that is no station. It stands still, and nobody receives from it.
type Jammer struct {
	At      spatial.Point // in ranges
	Power   float64       // over the nominal one, above 0
	Duty    float64       // its chance to send in a round
	Channel int32         // or EveryChannel
}
