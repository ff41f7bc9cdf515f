package main

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The colors are Okabe and Ito's. Shapes differ too, for print in gray.
var marks = []draw.GlyphStyle{
	{Color: color.RGBA{0x00, 0x72, 0xb2, 255}, Shape: draw.CircleGlyph{}, Radius: 2.2},
	{Color: color.RGBA{0xd5, 0x5e, 0x00, 255}, Shape: draw.BoxGlyph{}, Radius: 2.2},
	{Color: color.RGBA{0x00, 0x9e, 0x73, 255}, Shape: draw.PyramidGlyph{}, Radius: 2.6},
	{Color: color.RGBA{0xcc, 0x79, 0xa7, 255}, Shape: draw.RingGlyph{}, Radius: 2.4},
}

var dashed = draw.LineStyle{Color: color.Gray{0x55}, Width: 0.7, Dashes: []vg.Length{3, 2}}

// drawFigure has a column for each panel: the shares above, and below how far they are from the theory.
func drawFigure(w io.Writer, points []point) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	const width, height, lower = 540, 380, 135
	canvas := vgsvg.New(width, height)
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	for panel := range settings {
		shares, gaps, err := plotPanel(panel, points)
		if err != nil {
			return err
		}
		column := draw.Crop(page, vg.Length(panel)*width/2+6, vg.Length(panel-1)*width/2-8, 6, -6)
		above, below := draw.Crop(column, 0, 0, lower, 0), draw.Crop(column, 0, 0, 0, lower-6-column.Size().Y)
		indent := gaps.DataCanvas(below).Min.X - shares.DataCanvas(above).Min.X
		shares.Draw(draw.Crop(above, max(indent, 0), 0, 0, 0))
		gaps.Draw(draw.Crop(below, max(-indent, 0), 0, 0, 0))
	}
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	_, err := w.Write(bytes.ReplaceAll(svg.Bytes(), []byte("Liberation Sans;"), []byte("Liberation Sans,Arial,Helvetica,sans-serif;")))
	return err
}

// along returns the setting at a place on a panel's axis, on which the measured ones are 0, 1, 2 and so on.
func along(panel int, place float64) float64 {
	first, second := settings[panel][0], settings[panel][1]
	if first > 0 {
		return first * math.Pow(second/first, place)
	}
	return second * place
}

func plotPanel(panel int, points []point) (shares, gaps *plot.Plot, err error) {
	shares, gaps = newPlot(panel, "share of the listeners that hear"), newPlot(panel, "measured − theory, × 1000")
	shares.Title.Text = []string{"(a) One tier, β = 1, α = 3 unless said", "(b) Two tiers, Rayleigh fading, α = 4"}[panel]
	gaps.X.Label.Text = []string{"senders within one range, πλ", "threshold β, in dB"}[panel]
	line := func(style draw.LineStyle, share func(x float64) float64) *plotter.Function {
		return &plotter.Function{F: func(at float64) float64 { return share(along(panel, at)) }, XMax: float64(len(settings[panel]) - 1), Samples: 60, LineStyle: style}
	}
	gaps.Add(&plotter.Function{F: func(float64) float64 { return 0 }, Samples: 2, LineStyle: dashed})
	var drawn []*curve
	for _, c := range curves {
		if c.panel == panel {
			drawn = append(drawn, c)
		}
	}
	for i, c := range drawn {
		var measured plotter.XYs
		var gap struct {
			plotter.XYs
			plotter.YErrors
		}
		for _, p := range points {
			if at := float64(len(measured)); p.curve == c {
				measured = append(measured, plotter.XY{X: at, Y: p.share})
				gap.XYs = append(gap.XYs, plotter.XY{X: at + 0.14*(float64(i)-float64(len(drawn)-1)/2), Y: 1000 * (p.share - p.onTorus)})
				gap.YErrors = append(gap.YErrors, struct{ Low, High float64 }{1000 * p.margin, 1000 * p.margin})
			}
		}
		bars, err := plotter.NewYErrorBars(gap)
		if err != nil {
			return nil, nil, err
		}
		bars.LineStyle, bars.CapWidth = draw.LineStyle{Color: marks[i].Color, Width: 0.8}, 0
		form := line(bars.LineStyle, func(x float64) float64 { return c.closedForm(c.field(x), 0) })
		dots := &plotter.Scatter{XYs: measured, GlyphStyle: marks[i]}
		shares.Add(form, dots)
		shares.Legend.Add(c.name, form, dots)
		gaps.Add(bars, &plotter.Scatter{XYs: gap.XYs, GlyphStyle: marks[i]})
	}
	if shares.Legend.Top = panel == 1; panel == 1 {
		limit := line(dashed, func(x float64) float64 { return withoutNoise(twoTiers(x)) })
		shares.Add(limit)
		shares.Legend.Add("either tier, without noise", limit)
	}
	var tenths plot.ConstantTicks
	for k := range 7 {
		tenths = append(tenths, plot.Tick{Value: float64(k) / 10, Label: fmt.Sprint(float64(k) / 10)})
	}
	shares.Y.Min, shares.Y.Max, shares.Y.Tick.Marker = 0, 0.65, tenths
	gaps.Y.Max = max(gaps.Y.Max, -gaps.Y.Min)
	gaps.Y.Min = -gaps.Y.Max
	return shares, gaps, nil
}

func newPlot(panel int, label string) *plot.Plot {
	p := plot.New()
	var ticks plot.ConstantTicks
	for at, x := range settings[panel] {
		ticks = append(ticks, plot.Tick{Value: float64(at), Label: fmt.Sprint(x)})
	}
	p.X.Tick.Marker, p.X.Min, p.X.Max, p.Y.Label.Text = ticks, -0.4, float64(len(ticks))-0.6, label
	p.Title.TextStyle.Font.Size, p.Legend.TextStyle.Font.Size, p.Legend.ThumbnailWidth = 10, 8.5, 16
	p.Legend.Padding = 3
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font.Size, axis.Tick.Label.Font.Size, axis.Tick.Length, axis.Label.Padding = 9, 8.5, 4, 3
	}
	return p
}
