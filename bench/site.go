package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/idfile"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
	"github.com/sinrsim/sinrsim/spatial/position"
)

// Site is a spec's stations, ready to be simulated.
type Site struct {
	// File is what was read or generated, in its own units and after any jitter.
	File            *position.File
	Points          spatial.Points // in ranges
	Range           float64        // in the file's units
	Model           kernel.Model
	GrowthDimension float64   // γ; 2 on the Earth
	Powers          []float64 // over the nominal one; nil if all are 1

	// Changes are in ranges. Their Paths are nil if all stations stand still.
	Changes protocol.Changes

	roster     *roster.Roster
	spec       Spec
	connecting *float64
}

// Positions reads or generates the stations, in their own units.
func (s Spec) Positions() (*position.File, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	file, err := s.generateOrRead()
	if err != nil {
		return nil, err
	}
	if err := file.Points.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", s.File, err)
	}
	if err := s.settle(file.Points); err != nil {
		return nil, err
	}
	if s.Jitter > 0 {
		jitter(file, s.Jitter, s.layout().Seed)
	}
	if err := s.spreadPowers(file); err != nil {
		return nil, err
	}
	file.Warnings = append(file.Warnings, s.unusedBySite()...)
	return file, nil
}

func (s Spec) generateOrRead() (*position.File, error) {
	if s.Points != nil {
		return &position.File{Points: *s.Points, Summary: "given as numbers"}, nil
	}
	if s.File == "" {
		if err := s.checkMemory(s.N, s.Dim); err != nil {
			return nil, err
		}
		points, err := layout.Generate(s.layout())
		return &position.File{Points: points, Summary: s.describeLayout()}, err
	}
	in, err := text.OpenFile(s.File)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return position.Read(in, text.Name(s.File), position.Options{
		Format: s.Format, Columns: s.Columns, Values: s.inputColumns(), Power: s.PowerColumn, NominalPower: s.Power, Trace: s.Mobility == "trace",
	})
}

func (s Spec) describeLayout() string {
	size := fmt.Sprintf("%g per unit ball", s.Density)
	if slices.Contains(longLayouts, s.Layout) {
		size = fmt.Sprintf("%d hops", s.Hops)
	}
	return fmt.Sprintf("%s layout, %s, seed %d", s.Layout, size, s.layout().Seed)
}

// jitter moves each station to a uniform place within the radius, and its whole trace with it.
func jitter(file *position.File, radius float64, seed uint64) {
	draws, waypoint := random.New(seed, "jitter"), 0
	for i := range file.Points.Len() {
		step := draws.InBall(file.Points.Dim())
		shift := func(points spatial.Points, i int) {
			for a, axis := range points.Axes() {
				axis[i] += float64(radius * step[a])
			}
		}
		for shift(file.Points, i); file.Trace != nil && waypoint < file.Trace.Ends[i]; waypoint++ {
			shift(file.Trace.Waypoints, waypoint)
		}
	}
}

// Load reads or generates the stations, settles the range, and reads what changes from round to round.
func (s Spec) Load(ctx context.Context) (*Site, error) {
	file, err := s.Positions()
	if err != nil {
		return nil, err
	}
	if err := s.checkMemory(file.Points.Len(), file.Points.Dim()); err != nil {
		return nil, err
	}
	site := &Site{File: file, Points: file.Points, Range: cmp.Or(s.Range, 1), Powers: unequalPowers(file.Powers), spec: s}
	s.adviseOnPowers(file)
	site.GrowthDimension = s.Model().Metric.GrowthDimension(file.Points.Dim())
	if file.Geographic {
		if site.GrowthDimension = 2; s.Model().Metric.Name() != "euclidean" {
			return nil, usage.Errorf("%s has latitudes and longitudes, which need --metric euclidean", s.File)
		}
	}
	switch {
	case s.Noise != 0:
		site.Range = s.radioRange()
	case s.Range == AutoRange || s.Range == 0 && file.Geographic:
		connecting, err := site.ConnectingRange(ctx)
		if err != nil {
			return nil, err
		}
		if site.Range = cmp.Or(connecting, 1); s.Range == 0 {
			return nil, usage.Errorf("%s has latitudes and longitudes, so it needs a range in meters: --range %s connects all stations, as does --range auto",
				s.File, roundedUp(site.Range))
		}
	}
	if site.Model = s.modelIn(site.Range); site.Range != 1 {
		site.Points = file.Points.InUnits(site.Range)
		if err := site.Points.Validate(); err != nil {
			return nil, fmt.Errorf("in ranges of %g, %w", site.Range, err)
		}
	}
	if err := s.loadChanges(site); err != nil {
		return nil, err
	}
	return site, nil
}

// radioRange is the distance in meters at which a lone sender is just heard.
func (s Spec) radioRange() float64 {
	return portable.Pow(s.Power/(s.LossRatio*s.Noise*s.Beta), 1/s.Alpha)
}

// period returns a torus' sides in the file's units.
func (s Spec) period() spatial.Point {
	torus, _ := s.Metric.(spatial.Torus)
	if period := cmp.Or(s.Period, torus.Period); period != (spatial.Point{}) || s.File != "" {
		return period
	}
	return s.layout().Period()
}

// modelIn returns the model for coordinates that were divided by unit.
func (s Spec) modelIn(unit float64) kernel.Model {
	m := s.Model()
	if _, torus := m.Metric.(spatial.Torus); torus {
		period := s.period()
		m.Metric = spatial.Torus{Period: spatial.Point{period[0] / unit, period[1] / unit, period[2] / unit}}
	}
	return m
}

// ConnectingRange returns the smallest range, in the file's units, at which the communication graph
// is connected. It is 0 if all stations stand on one spot.
func (s *Site) ConnectingRange(ctx context.Context) (float64, error) {
	if s.connecting != nil {
		return *s.connecting, nil
	}
	edge, err := bottleneck(ctx, s.File.Points, s.spec.modelIn(1).Metric, s.spec.Options)
	if err != nil {
		return 0, err
	}
	if edge > 0 { // dividing by the range rounds every coordinate, which must not break the edge
		low, high := s.File.Points.Bounds()
		size := edge
		for axis := range s.File.Points.Dim() {
			size += max(math.Abs(low[axis]), math.Abs(high[axis])) + s.spec.period()[axis]
		}
		edge += float64(size * 0x1p-50)
	}
	s.connecting = new(edge / (1 - s.spec.Epsilon))
	return *s.connecting, nil
}

// Find returns the number of the station that has an id.
func (s *Site) Find(id string) (int, error) { return s.stations().Find(id) }

func (s *Site) stations() idfile.Stations { return idfile.Stations{IDs: s.File.IDs, N: s.Points.Len()} }
