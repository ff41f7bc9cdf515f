package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/sinrsim/sinrsim/internal/study/fit"
)

// panel is one pair of axes: the data with the fitted law, or the residuals.
type panel struct {
	label          string
	lines          []Line
	log, residuals bool
}

// show returns a point's mark and the values of its two lines, each nil if there is none.
func (p panel) show(point Point) (mark *fit.Interval, law, beside *float64) {
	if mark, law, beside = point.Y, point.Fitted, point.Beside; p.residuals {
		mark, law, beside = point.Ratio, nil, nil
	}
	if p.log && mark != nil && mark.Value > 0 {
		// The interval of a few skewed runs can reach below 0. That of the mean's logarithm cannot.
		mark = &fit.Interval{Value: mark.Value, Low: mark.Value * math.Exp(mark.Low/mark.Value-1), High: mark.High}
	}
	return mark, law, beside
}

func (p panel) plot(logX bool) *plot.Plot {
	var xs, ys, ends []float64
	if p.residuals {
		ys = append(ys, 1)
	}
	failures := false
	for _, line := range p.lines {
		for _, point := range line.Points {
			if point.X == nil {
				continue
			}
			xs, failures = append(xs, *point.X), failures || point.OK < point.Runs
			if mark, law, beside := p.show(point); mark != nil {
				ys, ends = append(ys, mark.Value, *cmp.Or(law, &mark.Value), *cmp.Or(beside, &mark.Value)), append(ends, mark.Low, mark.High)
			}
		}
	}
	out := plot.New()
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = rgb(0xe4e4e4), rgb(0xe4e4e4)
	out.Add(grid, p)
	scale(&out.X, xs, nil, logX)
	scale(&out.Y, ys, ends, p.log)
	if p.residuals {
		out.Y.Tick.Marker = plot.TickerFunc(ratioTicks)
	} else if failures && p.log && slices.Min(ys) > 0 {
		out.Y.Min /= math.Pow(out.Y.Max/out.Y.Min, 0.08) // room for the crosses
	}
	for _, a := range []*plot.Axis{&out.X, &out.Y} {
		a.Tick.Label.Font, a.Padding, a.Tick.Length = sans(9), 0, 5
	}
	return out
}

// Plot implements plot.Plotter.
func (p panel) Plot(c draw.Canvas, on *plot.Plot) {
	toX, toY := on.Transforms(&c)
	at := func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(min(max(y, on.Y.Min), on.Y.Max))} }
	if p.residuals {
		c.StrokeLine2(draw.LineStyle{Color: gray, Width: 0.8}, c.Min.X, toY(1), c.Max.X, toY(1))
	}
	crosses := map[int]vg.Length{} // stacked, so that none hides another
	for i, line := range p.lines {
		style := marker(i)
		thin := draw.LineStyle{Color: style.Color, Width: 0.6}
		var means, fitted, besides []vg.Point
		for _, point := range line.Points {
			if point.X == nil {
				continue
			}
			x := *point.X
			if mark, law, beside := p.show(point); mark != nil {
				c.StrokeLines(thin, []vg.Point{at(x, mark.Low), at(x, mark.High)})
				c.DrawGlyph(style, at(x, mark.Value))
				if means = append(means, at(x, mark.Value)); law != nil {
					fitted = append(fitted, at(x, *law))
				}
				if beside != nil {
					besides = append(besides, at(x, *beside))
				}
			}
			if !p.residuals && point.OK < point.Runs {
				column := int(toX(x) / 6)
				c.DrawGlyph(failureMarker(style.Color), vg.Point{X: toX(x), Y: c.Min.Y + 6 + crosses[column]})
				crosses[column] += 7
			}
		}
		// Beside a law, only the law's line is solid.
		if p.residuals || len(fitted) > 0 {
			thin.Dashes = []vg.Length{1, 2}
		} else {
			thin.Width = 1.1
		}
		c.StrokeLines(thin, means)
		c.StrokeLines(solid(style.Color), fitted)
		c.StrokeLines(dashed(style.Color), besides)
	}
}
