package bench

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/graph"
	"github.com/sinrsim/sinrsim/internal/kd"
	"github.com/sinrsim/sinrsim/internal/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
)

func bottleneck(ctx context.Context, points spatial.Points, metric spatial.Metric, options kernel.Options) (float64, error) {
	level, err := simd.Choose(options.SIMD)
	if err != nil {
		return 0, err
	}
	workers := pool.New(options.Workers)
	defer workers.Close()
	return graph.Bottleneck(ctx, kd.Space{Tree: kd.Build(points, workers), Metric: metric, SIMD: level}, workers), ctx.Err()
}

// warnOfGraph tells of what a user may not expect in the graph, with the remedy.
func (s *Site) warnOfGraph(ctx context.Context, m protocol.Measures, warn func(string)) error {
	if m.Stacked > 0 {
		warn(fmt.Sprintf("%d stations share their exact position with another, and no listener can tell them apart; --jitter %s would part them",
			m.Stacked, strconv.FormatFloat(s.Range/1000, 'g', 1, 64)))
	}
	if m.Components == 1 {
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
