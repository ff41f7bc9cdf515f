package history

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/sinrsim/sinrsim/internal/harness/perf/compare"
)

var (
	blue      = color.NRGBA{0x0b, 0x53, 0x94, 0xff}
	vermilion = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
)

// Plot draws a series as png, svg or pdf: medians with their intervals, and each step with its size.
func (h *History) Plot(w io.Writer, format string, s Series) error {
	var bars struct {
		plotter.XYs
		plotter.YErrors
	}
	scale, unit := timeUnit(compare.Summarize(s.points[0].times).Center)
	top := 0.0
	for _, p := range s.points {
		median := compare.Summarize(p.times)
		bars.XYs = append(bars.XYs, plotter.XY{X: float64(p.commit), Y: median.Center * scale})
		bars.YErrors = append(bars.YErrors, struct{ Low, High float64 }{(median.Center - median.Lo) * scale, (median.Hi - median.Center) * scale})
		top = max(top, median.Hi*scale)
	}
	line, dots, err := plotter.NewLinePoints(bars)
	if err != nil {
		return err
	}
	intervals, err := plotter.NewYErrorBars(bars)
	if err != nil {
		return err
	}
	line.Color, intervals.Color, dots.Color, dots.Shape = blue, blue, blue, draw.CircleGlyph{}

	p := plot.New()
	p.Title.Text = s.Name + "\n" + h.cpu
	p.X.Label.Text = "commit, oldest first (medians with 95% intervals)"
	p.Y.Label.Text = unit + " per operation"
	p.Add(line)
	for _, st := range s.steps {
		ends := plotter.XYs{{X: float64(st.from), Y: st.Base.Center * scale}, {X: float64(st.to), Y: st.Head.Center * scale}}
		label, err := plotter.NewLabels(plotter.XYLabels{
			XYs:    plotter.XYs{{X: ends[1].X, Y: max(st.Base.Hi, st.Head.Hi) * scale}},
			Labels: []string{fmt.Sprintf("%+.0f%%\n%s", st.Percent, h.commits[st.to].Short())},
		})
		if err != nil {
			return err
		}
		label.Offset.Y, label.TextStyle[0].XAlign = 4, draw.XCenter
		p.Add(&plotter.Line{XYs: ends, LineStyle: draw.LineStyle{Color: vermilion, Width: 3}}, label)
	}
	p.Add(intervals, dots)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = -0.5, float64(len(h.commits))-0.5, 0, 1.2*top
	p.X.Tick.Marker = h.ticks(s)
	p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter

	figure, err := p.WriterTo(7*vg.Inch, 4.5*vg.Inch, format)
	if err != nil {
		return err
	}
	_, err = figure.WriteTo(w)
	return err
}

// ticks names as many commits as there is room for, in parentheses if they have no time.
func (h *History) ticks(s Series) plot.ConstantTicks {
	const room = 40
	var ticks plot.ConstantTicks
	named := -len(h.commits)
	for i, c := range h.commits {
		tick := plot.Tick{Value: float64(i), Label: c.Short() + " "}
		if !slices.ContainsFunc(s.points, func(p point) bool { return p.commit == i }) {
			if len(h.commits) > room {
				continue
			}
			tick.Label = "(" + c.Short() + ") "
		}
		if (i-named)*room < len(h.commits) {
			tick.Label = ""
		} else {
			named = i
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

func timeUnit(seconds float64) (scale float64, name string) {
	scale = 1
	for _, name := range []string{"seconds", "milliseconds", "microseconds"} {
		if seconds*scale >= 1 {
			return scale, name
		}
		scale *= 1000
	}
	return scale, "nanoseconds"
}
