package picture

import (
	"fmt"
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// Run is what a picture or a replay shows of one run.
type Run struct {
	Title          string
	Points         spatial.Points           // in ranges
	InformedRound  []int64                  // -1 for never; nil if the protocol informs nobody
	Color          []float64                // a probability, 0 for none; nil if there was no coloring
	Source         int                      // -1 for none
	ColoringRounds int64                    // rounds before the spread began; 0 if the two interleave
	ID             func(station int) string // nil numbers the stations from 0
	Outputs        []Output
	Powers         []float64 // over the nominal one; nil if all are 1
	Finishing      bool      // InformedRound is when each station finished a task, which need not be a broadcast
	Panels         []string  // of a figure, in order; nil for all that tell something

	Moves   bool   // Points then has each station where it was in its InformedRound, or else in the last round
	Stopped []bool // at the end; nil if all run
	Jammers []Jammer
}

// Output is a named number for each station, or NaN.
type Output struct {
	Name   string
	Values []float64
}

// Done is the word for a station that has its round: "informed" or "finished".
func (r Run) Done() string {
	if r.Finishing {
		return "finished"
	}
	return "informed"
}

func (r Run) isStopped(station int) bool { return r.Stopped != nil && r.Stopped[station] }

// Validate reports fields that do not fit together.
func (r Run) Validate() error {
	if err := r.Points.Validate(); err != nil {
		return err
	}
	n := r.Points.Len()
	switch {
	case r.InformedRound != nil && len(r.InformedRound) != n:
		return fmt.Errorf("cannot draw %d informed rounds for %d stations", len(r.InformedRound), n)
	case r.Color != nil && len(r.Color) != n:
		return fmt.Errorf("cannot draw %d colors for %d stations", len(r.Color), n)
	case r.Powers != nil && len(r.Powers) != n:
		return fmt.Errorf("cannot draw %d powers for %d stations", len(r.Powers), n)
	case r.Stopped != nil && len(r.Stopped) != n:
		return fmt.Errorf("cannot draw whether %d stations run for %d stations", len(r.Stopped), n)
	case r.Source < -1 || r.Source >= n:
		return fmt.Errorf("cannot draw source %d among %d stations", r.Source, n)
	}
	for _, o := range r.Outputs {
		if len(o.Values) != n {
			return fmt.Errorf("cannot draw %d values of %s for %d stations", len(o.Values), o.Name, n)
		}
	}
	for i, p := range r.Color {
		if !(p >= 0) || math.IsInf(p, 1) {
			return fmt.Errorf("cannot draw the color %g of station %d", p, i)
		}
	}
	return nil
}

// Spread returns the rounds worth showing: from the end of the coloring to the last round in which a
// station was informed. The end is always after the start.
func (r Run) Spread() (start, end int64) {
	start = max(r.ColoringRounds, 0)
	for _, round := range r.InformedRound {
		if round > 0 {
			start, end = min(start, round), max(end, round)
		}
	}
	return start, max(end, start+1)
}
