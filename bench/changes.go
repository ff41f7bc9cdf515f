package bench

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/idfile"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// loadChanges gives a site that has its range all that changes from round to round.
func (s Spec) loadChanges(site *Site) error {
	paths, err := s.Paths(site.File)
	if err != nil {
		return err
	}
	if paths != nil {
		site.Changes.Paths = mobility.InUnits(site.Range, paths)
	}
	if trace := site.File.Trace; trace != nil {
		low, high := trace.Waypoints.Bounds()
		if far := max(-slices.Min(low[:]), slices.Max(high[:])) / site.Range; far > spatial.MaxCoordinate {
			return usage.Errorf("%s goes %g ranges far; a coordinate must lie within ±%g", text.Name(s.File), far, spatial.MaxCoordinate)
		}
	}
	site.Changes.Presence = s.presence(site.File.Trace)
	site.Changes.StopRate, site.Changes.StartRate = s.StopRate, s.StartRate
	if err := s.readEvents(site); err != nil {
		return err
	}
	return s.readJammers(site)
}

func (s Spec) readEvents(site *Site) error {
	if s.Events == "" {
		return nil
	}
	file, err := text.OpenFile(s.Events)
	if err != nil {
		return err
	}
	defer file.Close()
	events, err := idfile.Events(file, s.Events, site.stations())
	if events == nil {
		site.File.Warnings = append(site.File.Warnings, text.Name(s.Events)+" lists no event")
	}
	for _, e := range events {
		site.Changes.Events = append(site.Changes.Events, protocol.Event(e))
	}
	return err
}

// Runs reports whether a station runs in a round, by the spec's events, its rates and its trace.
// Rising rounds cost least. It is for one goroutine at a time.
func (s *Site) Runs(station int, round int64) bool {
	if s.roster == nil {
		c := &s.Changes
		plan := roster.Plan{Events: planned(c.Events), Presence: planned(c.Presence), StopRate: c.StopRate, StartRate: c.StartRate}
		s.roster = roster.New(plan, s.Points.Len(), s.spec.Seed)
	}
	s.roster.GoTo(round)
	return s.roster.Runs(station)
}

func planned(events []protocol.Event) (same []roster.Event) {
	for _, e := range events {
		same = append(same, roster.Event(e))
	}
	return same
}
