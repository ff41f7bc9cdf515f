package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/report"
)

// draw saves the two figures in the folder.
func (a *Answer) draw(dir string) error {
	if a.Parts[0].mean.Used == 0 {
		return nil
	}
	for _, f := range []*report.Figure{a.perHop(), a.overLaw()} {
		path, err := f.Save(dir)
		if err != nil {
			return err
		}
		a.Figures = append(a.Figures, path)
	}
	return nil
}

// perHop shows the spread if that is a part, as a fixed coloring would blur what a hop takes.
func (a *Answer) perHop() *report.Figure {
	p := a.Parts[max(slices.IndexFunc(a.Parts, func(p Part) bool { return p.Of == "spread_rounds" && !p.Fixed }), 0)]
	curve, _, _ := p.mean.Curve()
	f := newFigure("per-hop", quantity(p.Of)+" per hop", p)
	f.Dashed = "fit of " + typeset(p.Tighter) + ", at the largest D"
	tighter, longest := p.tighter.Fitted(), slices.MaxFunc(a.survey.judged(), func(a, b *measured) int { return a.hops - b.hops }).hops
	f.Lines = a.lines(p.Of, func(c *measured, rows []table.Row, values []float64) (point report.Point) {
		diameters, _ := a.survey.rows.With(rows).Numbers("diameter")
		perHop := func(values []float64) *fit.Interval {
			return report.Mean(quotient(values, diameters))
		}
		if point.Y, point.Fitted = perHop(values), perHop(at(curve, rows)).Center(); c.hops == longest {
			point.Beside = perHop(at(tighter, rows)).Center()
		}
		return point
	})
	return f
}

// overLaw divides by the law's own terms. So a negative lower-order term shows as a rise towards 1.
func (a *Answer) overLaw() *report.Figure {
	p := a.Parts[0]
	curve, leading, _ := p.mean.Curve()
	f := newFigure("over-law", quantity(p.Of)+" over the law's own terms", p)
	f.Dashed = "95th percentile"
	f.Lines = a.lines(p.Of, func(_ *measured, rows []table.Row, values []float64) report.Point {
		ratios := quotient(values, at(leading, rows))
		var slowest []float64
		for _, i := range tail(ratios) {
			slowest = append(slowest, ratios[i])
		}
		fitted := report.Mean(quotient(at(curve, rows), at(leading, rows)))
		return report.Point{Y: report.Mean(ratios), Fitted: fitted.Center(), Beside: report.Mean(slowest).Center()}
	})
	return f
}

func quotient(x, y []float64) []float64 { return floats.DivTo(make([]float64, len(x)), x, y) }

func newFigure(name, label string, p Part) *report.Figure {
	f := &report.Figure{Name: name, Solid: "fit of " + typeset(p.Law)}
	f.Wanted = plan.Figure{XLabel: "log n, for n stations", YLabel: label, XLinear: true, YLinear: true}
	if _, _, lower := p.mean.Curve(); lower {
		f.Solid += ", with lower-order terms"
	}
	return f
}

// lines has a line for each length, with a point for each size that is made from its successful runs.
func (a *Answer) lines(of string, draw func(*measured, []table.Row, []float64) report.Point) (lines []report.Line) {
	for _, c := range a.survey.judged() {
		if label := fmt.Sprintf("%d hops", c.hops); len(lines) == 0 || lines[len(lines)-1].Label != label {
			lines = append(lines, report.Line{Label: label})
		}
		rows, values := a.survey.successes(c, of)
		point := draw(c, rows, values)
		point.X, point.Outcomes = new(math.Log2(float64(c.n))), report.Tally(a.survey.rowsOf(c))
		lines[len(lines)-1].Points = append(lines[len(lines)-1].Points, point)
	}
	return lines
}

// at picks the rows' values, with NaN for a row that has none.
func at(byLine map[int]float64, rows []table.Row) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, len(rows))
	for i, row := range rows {
		if value, ok := byLine[row.Line]; ok {
			values[i] = value
		}
	}
	return values
}
