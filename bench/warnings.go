package bench

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/graph"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
)

func bottleneck(ctx context.Context, points spatial.Points, metric spatial.Metric, options kernel.Options) (float64, error) {
	isa, err := simd.Choose(options.SIMD)
	if err != nil {
		return 0, err
	}
	workers := pool.New(options.Workers)
	defer workers.Close()
	return graph.Bottleneck(ctx, kd.Index(points, metric, isa, !options.Reference, workers), workers), ctx.Err()
}

// thinnest is the height, in ranges, below which a file in space was probably meant as a plane.
const thinnest = 0.25

// modelWarnings tell why a protocol may not do as well as a user expects.
func (s *Site) modelWarnings() (warnings []string) {
	ownProtocol := s.spec.builtIn() == "" // which has no use for the constants
	if caveat := protocol.Caveat(s.Model, s.GrowthDimension); caveat != "" && (!ownProtocol || s.Model.Alpha <= s.GrowthDimension) {
		warnings = append(warnings, caveat)
	}
	if s.spec.File != "" && s.GrowthDimension == 3 {
		if low, high := s.Points.Bounds(); high[2]-low[2] < thinnest {
			warnings = append(warnings, fmt.Sprintf("z spans only %.2g ranges, yet it makes the growth dimension 3, whose constants are much slower; for a plane, name two --columns", high[2]-low[2]))
		}
	}
	if s.File.Geographic && s.spec.builtIn() == "grid" {
		warnings = append(warnings, "grid cuts the Earth into cubes, most of whose turns go unused; for a fair comparison, give it a map made with 'sinrsim layout FILE --to sinalgo'")
	}
	return warnings
}

// busyRestarts is a number of starts in a round from which a task is hardly ever done for all at once.
const busyRestarts = 0.1

// changeWarnings tell why a run with stops and starts may fail at once, or last long.
func (s *Site) changeWarnings(source int) (warnings []string) {
	c, spec := s.Changes, s.spec
	if c.Events != nil && !protocol.Describe(spec.Protocol).Sourceless && !s.Runs(source, 1) {
		warnings = append(warnings, fmt.Sprintf("the source, station %s, does not run in round 1; --source names another", s.id(source)))
	}
	starts := float64(s.Points.Len()) * c.StopRate * c.StartRate / (c.StopRate + c.StartRate)
	if starts >= busyRestarts && spec.MaxRounds == 0 {
		warnings = append(warnings, fmt.Sprintf("about %.2g stations start afresh in each round, so there may be no round in which all are done; --max-rounds ends the run sooner", starts))
	}
	return warnings
}

// warnOfGraph tells of what a user may not expect in the graph, with the remedy.
func (s *Site) warnOfGraph(ctx context.Context, m protocol.Measures, warn func(string)) error {
	if m.Stacked > 0 && s.Changes.Presence == nil { // vehicles wait to enter at one spot
		warn(fmt.Sprintf("%d stations share their exact position with another, and no listener can tell them apart; --jitter %s would part them",
			m.Stacked, strconv.FormatFloat(s.Range/1000, 'g', 1, 64)))
	}
	if m.Components == 1 || s.Changes.Paths != nil || protocol.Describe(s.spec.Protocol).Sourceless {
		return nil
	}
	connecting, err := s.ConnectingRange(ctx)
	if err == nil {
		warn(fmt.Sprintf("the graph has %d components, and the source's holds %d of %d stations; --range %s would connect it, as would --range auto",
			m.Components, m.Reachable, s.Points.Len(), roundedUp(connecting)))
	}
	return err
}

// roundedUp prints a range with four digits, none too short.
func roundedUp(x float64) string {
	step := math.Pow10(int(math.Floor(math.Log10(x))) - 3)
	short, _ := strconv.ParseFloat(strconv.FormatFloat(math.Ceil(x/step)*step, 'g', 4, 64), 64)
	if !(short >= x) {
		short = x
	}
	if short >= 1 && short < 1e12 {
		return strconv.FormatFloat(short, 'f', -1, 64)
	}
	return formatNumber(short)
}
