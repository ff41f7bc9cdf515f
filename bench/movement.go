package bench

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
	"github.com/sinrsim/sinrsim/spatial/position"
)

var mobilities = []string{"none", "waypoint", "direction", "trace"}

func (s Spec) mobility() string { return cmp.Or(s.Mobility, "none") }

func (s Spec) movesAtRandom() bool { return s.Mobility == "waypoint" || s.Mobility == "direction" }

func (s Spec) validateMovement() error {
	switch trace := s.Mobility == "trace"; {
	case !slices.Contains(mobilities, s.mobility()):
		return usage.Errorf("--mobility must be one of %s, not %q", strings.Join(mobilities, ", "), s.Mobility)
	case s.MoveEvery < 0:
		return usage.Errorf("--move-every must be 1 or more, not %d", s.MoveEvery)
	case !(s.RoundTime >= 0 && s.RoundTime <= math.MaxFloat64):
		return usage.Errorf("--round-time must be a time above 0, not %g", s.RoundTime)
	case s.movesAtRandom() && s.Speed == nil:
		return usage.Errorf("--mobility %s needs --speed, the length that a station goes in a round, such as 0.01 or 0.005..0.02", s.Mobility)
	case trace && (s.File == "" || s.Points != nil):
		return usage.Errorf("--mobility trace plays a position file, and none is given")
	case trace && s.RoundTime == 0:
		return usage.Errorf("--mobility trace needs --round-time, the trace's time that one round takes, such as 1ms or 2s")
	}
	return s.randomMovement().Validate()
}

// randomMovement is in the file's units.
func (s Spec) randomMovement() mobility.Spec {
	m := mobility.Spec{Pause: s.Pause, Seed: s.layout().Seed}
	if s.Speed != nil {
		m.Speed = *s.Speed
	}
	if _, torus := s.Metric.(spatial.Torus); torus {
		m.Period = s.period()
	}
	if s.File == "" {
		m.High = s.layout().Period()
	}
	return m
}

// settle gives stations that are scattered at random the density that random waypoint keeps.
// Any other layout has a shape that is the point of it.
func (s Spec) settle(points spatial.Points) error {
	if s.Mobility != "waypoint" || s.File != "" || s.Layout != "uniform" && s.Layout != "strip" {
		return nil
	}
	return mobility.Settle(points, s.randomMovement())
}

// Paths returns the ways that the stations go, in the file's units, or nil if they stand still.
// The file is from Positions.
func (s Spec) Paths(file *position.File) (paths mobility.Paths, err error) {
	switch {
	case s.mobility() == "none":
		return nil, nil
	case s.Mobility == "trace" && file.Trace == nil:
		return nil, usage.Errorf("--mobility trace needs a file that was read as a trace")
	case s.Mobility == "trace":
		paths, err = file.Trace.Paths(s.RoundTime)
	case file.Geographic:
		return nil, usage.Errorf("--mobility %s needs a plane, and %s has latitudes and longitudes; make a map in meters with 'sinrsim layout %[2]s --to sinalgo'", s.Mobility, s.File)
	case s.Mobility == "waypoint":
		paths, err = mobility.Waypoint(file.Points, s.randomMovement())
	default:
		paths, err = mobility.Direction(file.Points, s.randomMovement())
	}
	if err != nil || paths.Next(1) == math.MaxInt64 {
		return nil, err
	}
	return mobility.Every(s.MoveEvery, paths), nil
}

// presence returns the entries and exits of a trace's stations.
func (s Spec) presence(trace *mobility.Trace) (events []protocol.Event) {
	if trace == nil || trace.Stays == nil {
		return nil
	}
	met := make([]bool, len(trace.Ends))
	for _, stay := range trace.Stays {
		from, until := trace.Round(stay.From, s.RoundTime), trace.Round(stay.Until, s.RoundTime)
		if from == until { // it falls between two rounds
			continue
		}
		if met[stay.Station] = true; from > 1 {
			events = append(events, protocol.Event{Station: stay.Station, Round: from - 1, Start: true})
		}
		if until != math.MaxInt64 {
			events = append(events, protocol.Event{Station: stay.Station, Round: until - 1})
		}
	}
	for station := range met {
		if !met[station] {
			events = append(events, protocol.Event{Station: station})
		}
	}
	return events
}
