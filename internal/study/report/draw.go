package report

import (
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes in points. The width is a paper's text width, or two columns'.
const (
	figureWidth    vg.Length = 432
	dataHeight     vg.Length = 225
	residualHeight vg.Length = 90
	legendRow      vg.Length = 13
	labelRoom      vg.Length = 15
	margin         vg.Length = 6

	maxLines = 12
)

// The colors are Okabe and Ito's, with gray for their pale yellow. Shapes differ too, for print in gray.
var (
	palette = []color.Color{rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7), rgb(0x000000), rgb(0xe69f00), rgb(0x56b4e9), rgb(0x8c8c8c)}
	shapes  = []draw.GlyphDrawer{circle{filled: true}, draw.BoxGlyph{}, draw.PyramidGlyph{}, circle{}, draw.SquareGlyph{}, draw.TriangleGlyph{}}
	gray    = rgb(0x555555)
)

// circle is a polygon fine enough to look round; gonum's arcs come out as hexagons in a PDF.
type circle struct{ filled bool }

func (g circle) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, center vg.Point) {
	const sides = 20
	var corners []vg.Point
	for i := range sides + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		corners = append(corners, center.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(style.Radius)))
	}
	if g.filled {
		c.FillPolygon(style.Color, corners)
	} else {
		c.StrokeLines(draw.LineStyle{Color: style.Color, Width: 0.8}, corners)
	}
}

func rgb(hex uint32) color.Color {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func marker(line int) draw.GlyphStyle {
	return draw.GlyphStyle{Color: palette[line%len(palette)], Shape: shapes[line%len(shapes)], Radius: 2.6}
}

func solid(c color.Color) draw.LineStyle { return draw.LineStyle{Color: c, Width: 1.1} }

func dashed(c color.Color) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: 0.9, Dashes: []vg.Length{4, 2}}
}

func failureMarker(c color.Color) draw.GlyphStyle {
	return draw.GlyphStyle{Color: c, Shape: draw.CrossGlyph{}, Radius: 4}
}

// drawnLines thins the lines out evenly if there are more than can be told apart.
func (f *Figure) drawnLines() []Line {
	if len(f.Lines) <= maxLines {
		return f.Lines
	}
	lines := make([]Line, maxLines)
	for i := range lines {
		lines[i] = f.Lines[i*(len(f.Lines)-1)/(maxLines-1)]
	}
	return lines
}

func (f *Figure) has(test func(Point) bool) bool {
	return slices.ContainsFunc(f.drawnLines(), func(l Line) bool {
		return slices.ContainsFunc(l.Points, func(p Point) bool { return p.X != nil && test(p) })
	})
}

func (f *Figure) hasLaw() bool { return f.has(func(p Point) bool { return p.Fitted != nil }) }

func (f *Figure) hasResiduals() bool { return f.has(func(p Point) bool { return p.Ratio != nil }) }

func (f *Figure) height() vg.Length {
	height := dataHeight + f.legend().height() + 2*margin
	if f.hasResiduals() {
		height += residualHeight
	}
	return height
}

// draw puts the legend above the data, where it hides nothing, and the residuals below.
func (f *Figure) draw(canvas vg.CanvasSizer) {
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	c = draw.Crop(c, margin, -2*margin, margin, -margin)
	key := f.legend()
	key.draw(c)
	page := c
	c = draw.Crop(c, labelRoom, 0, labelRoom, -key.height())

	w := f.Wanted
	panels := []panel{{label: axisLabel(w.YLabel, w.Of), log: !w.YLinear, lines: f.drawnLines()}}
	areas := []draw.Canvas{c}
	if f.hasResiduals() {
		panels = append(panels, panel{label: "data / law", log: true, lines: f.drawnLines(), residuals: true})
		areas = []draw.Canvas{draw.Crop(c, 0, 0, residualHeight, 0), draw.Crop(c, 0, 0, 0, residualHeight-margin-c.Size().Y)}
	}
	var plots []*plot.Plot
	left, right := c.Min.X, c.Max.X
	for i, p := range panels {
		plots = append(plots, p.plot(!w.XLinear))
		inner := plots[i].DataCanvas(areas[i])
		left, right = max(left, inner.Min.X), min(right, inner.Max.X)
	}
	// The labels are drawn here, as gonum's own leave wide gaps beside a logarithmic axis.
	label := legendText
	label.Font, label.XAlign = sans(10), text.XCenter
	page.FillText(label, vg.Point{X: (left + right) / 2, Y: page.Min.Y + 6}, printable(axisLabel(w.XLabel, w.X), 80))
	label.Rotation = math.Pi / 2
	for i, p := range plots {
		inner := p.DataCanvas(areas[i])
		p.Draw(draw.Crop(areas[i], left-inner.Min.X, right-inner.Max.X, 0, 0))
		page.FillText(label, vg.Point{X: page.Min.X + 4, Y: inner.Center().Y}, printable(panels[i].label, 45))
	}
}

// printable makes any text one line that XML accepts, of bounded length.
func printable(s string, length int) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, s))
	if len(runes) > length {
		runes = append(runes[:length-1], '…')
	}
	return string(runes)
}
