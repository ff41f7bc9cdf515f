package cli

import (
	"cmp"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// changingSite is a site as it is in one round after another: where its stations stand, which of them run, and
// on which channels.
type changingSite struct {
	*bench.Site
	resolver *kernel.Resolver // moves along, unless it is nil

	points spatial.Points
	placed int64 // the round of those

	tunings  []tuning // by round
	applied  int      // how many of those tuned has
	tuned    []int32
	channels []int32 // the same, but for the stations that do not run
}

// tuning puts a station on a channel, from a round on.
type tuning struct {
	round   int64
	station int
	channel int32
	line    int
}

func newChangingSite(site *bench.Site, channels string) (*changingSite, error) {
	s := &changingSite{Site: site, points: site.Points, placed: 1}
	if site.Changes.Paths != nil {
		s.points = site.Points.InUnits(1)
	}
	if channels == "" {
		return s, nil
	}
	s.tuned = make([]int32, site.Points.Len())
	return s, s.readTunings(channels)
}

// open gives the site its resolver, which the caller closes.
func (s *changingSite) open(options kernel.Options) (err error) {
	s.resolver, err = kernel.NewResolver(s.points, s.Model, options)
	return err
}

func (s *changingSite) readTunings(path string) error {
	t, err := table.ReadFile(path, "id", "channel")
	if err != nil {
		return err
	}
	ids, err := t.Index("id")
	if err != nil {
		return err
	}
	channels, err := numbersIn(t, "channel", "a whole number from 0", func(x float64) bool { return x >= 0 && x <= math.MaxInt32 && x == math.Floor(x) })
	rounds := slices.Repeat([]float64{1}, len(t.Rows))
	if err == nil && t.Has("round") {
		rounds, err = roundsIn(t)
	}
	if err != nil {
		return err
	}
	for i, row := range t.Rows {
		station, err := s.Find(row.Cells[ids])
		if err != nil {
			return usage.Errorf("%s:%d: %v", t.Name, row.Line, err)
		}
		s.tunings = append(s.tunings, tuning{int64(rounds[i]), station, int32(channels[i]), row.Line})
	}
	slices.SortFunc(s.tunings, func(a, b tuning) int {
		return cmp.Or(cmp.Compare(a.round, b.round), a.station-b.station, a.line-b.line)
	})
	for i := 1; i < len(s.tunings); i++ {
		if a, b := s.tunings[i-1], s.tunings[i]; a.round == b.round && a.station == b.station && a.channel != b.channel {
			return usage.Errorf("%s:%d: line %d gives station %s another channel in round %d; a column named round says from when each holds",
				t.Name, b.line, a.line, s.File.IDs.Text(b.station), b.round)
		}
	}
	return nil
}

// round goes to a round, and returns it. Channels that are not nil take the place of the file's.
func (s *changingSite) round(number int64, senders []int, channels []int32) (kernel.Round, error) {
	round, c := s.Round(number, senders), &s.Changes
	if round.Channels = channels; channels == nil && s.tuned != nil {
		round.Channels = s.tunedIn(number)
	}
	if len(c.Events)+len(c.Presence) > 0 || c.StopRate > 0 {
		if s.channels == nil {
			s.channels = make([]int32, s.points.Len())
		}
		clear(s.channels[copy(s.channels, round.Channels):])
		for station := range s.channels {
			if !s.Runs(station, number) {
				s.channels[station] = kernel.NoChannel
			}
		}
		round.Channels = s.channels
	}
	if c.Paths == nil || number >= s.placed && number < c.Paths.Next(s.placed) {
		return round, nil
	}
	c.Paths.At(number, s.points, 0, s.points.Len())
	if s.placed = number; s.resolver == nil {
		return round, nil
	}
	return round, s.resolver.Move(s.points)
}

func (s *changingSite) tunedIn(round int64) []int32 {
	if s.applied > 0 && s.tunings[s.applied-1].round > round {
		s.applied = 0
		clear(s.tuned)
	}
	for ; s.applied < len(s.tunings) && s.tunings[s.applied].round <= round; s.applied++ {
		s.tuned[s.tunings[s.applied].station] = s.tunings[s.applied].channel
	}
	return s.tuned
}

// move gives the stations some positions in the file's units, which it overwrites.
func (s *changingSite) move(points spatial.Points) error {
	switch {
	case s.Changes.Paths != nil:
		return usage.Errorf("the stations follow --mobility, so they cannot be moved as well")
	case s.File.Geographic:
		return usage.Errorf("stations with latitudes and longitudes cannot be moved; give them plain coordinates, such as meters on a map")
	case points.Dim() != s.points.Dim():
		return usage.Errorf("the stations have %s, not %d", counted(s.points.Dim(), "coordinate"), points.Dim())
	}
	for _, axis := range points.Axes() {
		for i := 0; s.Range != 1 && i < len(axis); i++ {
			axis[i] /= s.Range
		}
	}
	return s.resolver.Move(points)
}
