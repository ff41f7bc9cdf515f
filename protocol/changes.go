package protocol

import (
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// Changes is what happens to a network during a run. The zero value is the paper's static network.
// docs/failures.md says what success then means.
type Changes struct {
	// Paths are in ranges, and begin at the network's points. A run uses them up to its end, so runs
	// that are played at once must not share them.
	Paths mobility.Paths
	// Events switch stations off and on. A station whose first event is a start is off until then, and
	// any other start of a running station stops it first.
	Events []Event
	// Presence has the entries and exits of a trace, and is read as Events are. A station runs while it
	// is both present and switched on.
	Presence []Event
	// StopRate and StartRate are each round's chances that a station is switched off, and on again.
	StopRate, StartRate float64
	Jammers             []kernel.Jammer
}

// Event stops or starts a station after a round. After round 0 is before the first.
type Event struct {
	Station int
	Round   int64
	Start   bool
}
