package picture

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// step says how many stations were informed by the end of a round.
type step struct {
	round    int64
	informed int
}

// steps follows the spread from its first round to its last, in about limit steps at most.
func (r Run) steps(limit int) []step {
	start, end := r.Spread()
	stride := (end-start)/int64(limit) + 1
	gains := make([]int, (end-start)/stride+2)
	for _, round := range r.InformedRound {
		if round >= 0 {
			gains[(max(round-start, 0)+stride-1)/stride]++
		}
	}
	steps, informed := []step(nil), 0
	for k, gain := range gains {
		informed += gain
		if gain > 0 || k == 0 || k == len(gains)-1 {
			steps = append(steps, step{min(start+int64(k)*stride, end), informed})
		}
	}
	return slices.Compact(steps)
}

// curve draws the share informed against the round. The coloring often takes most of a run and
// informs nobody, so it is folded into a block left of the axis.
func (f *runFigure) curve(in column) {
	const foldWidth vg.Length = 58
	steps, n := f.steps(2000), f.Points.Len()
	first, last := steps[0], steps[len(steps)-1]
	if last.informed == n {
		f.panelHeading(in, sprintf("Share %s: all %d by round %d", f.Done(), n, slices.Max(f.InformedRound)))
	} else {
		f.panelHeading(in, sprintf("Share %s: %d of %d in the end", f.Done(), last.informed, n))
	}
	rounds := axis{label: "round", low: float64(first.round), high: float64(last.round), whole: true}
	rounds.high = rounds.value(1.02)
	percent := axis{label: f.Done() + " (%)", low: -4, high: 104}
	whole := f.frame(in, 100, rounds, percent)
	spread := whole
	if first.round > 0 {
		spread.Min.X += foldWidth
	}

	height := func(s step) float64 { return 100 * float64(s.informed) / float64(n) }
	line := []vg.Point{whole.at(rounds.low, height(first))}
	for _, s := range steps {
		at := spread.at(float64(s.round), height(s))
		line = append(line, vg.Point{X: at.X, Y: line[len(line)-1].Y}, at)
	}
	line = append(line, spread.at(rounds.high, height(last)))

	f.add(func(c draw.Canvas) {
		for _, level := range []float64{0, 20, 40, 60, 80, 100} {
			y := whole.at(0, level).Y
			c.StrokeLine2(draw.LineStyle{Color: paleGray, Width: 0.5}, whole.Min.X, y, whole.Max.X, y)
		}
		if first.round > 0 {
			fold := box(whole.Min.X, whole.Min.Y, spread.Min.X, whole.Max.Y)
			fill(c, paleGray, fold)
			c.FillText(aligned(lettering(7.5, faintInk), draw.XCenter, draw.YCenter),
				fold.Min.Add(fold.Size().Scale(0.5)), sprintf("coloring:\n%d\nrounds,\nnot to scale", f.ColoringRounds))
		}
		c.StrokeLines(draw.LineStyle{Color: blue, Width: 1.3}, line)
		outline(c, hairline, whole.Rectangle)
		spread.drawBottomAxis(c)
		whole.drawLeftAxis(c)
	})
}
