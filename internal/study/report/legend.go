package report

import (
	"cmp"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend flows its entries into rows of four columns.
type legend []legendEntry

type legendEntry struct {
	label  string
	marker *draw.GlyphStyle // or else
	line   draw.LineStyle
	x      vg.Length
	row    int
}

const legendSymbol vg.Length = 16

var legendText = text.Style{Color: color.Black, Font: sans(9), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}

func (f *Figure) legend() (l legend) {
	const columns, gap = 4, 8
	const columnWidth = (figureWidth - 3*margin) / columns
	column, row := 0, 0
	add := func(e legendEntry) {
		e.label = printable(e.label, 90)
		width := int((legendSymbol+legendText.Width(e.label)+gap)/columnWidth) + 1
		if column > 0 && column+width > columns {
			column, row = 0, row+1
		}
		e.x, e.row = vg.Length(column)*columnWidth, row
		l, column = append(l, e), column+width
	}
	for i, line := range f.drawnLines() {
		add(legendEntry{label: cmp.Or(line.Label, "mean"), marker: new(marker(i))})
	}
	if f.hasLaw() {
		add(legendEntry{label: f.Solid, line: solid(gray)})
	}
	if f.has(func(p Point) bool { return p.Beside != nil }) {
		add(legendEntry{label: f.Dashed, line: dashed(gray)})
	}
	if f.has(func(p Point) bool { return p.OK < p.Runs }) {
		add(legendEntry{label: "some runs failed", marker: new(failureMarker(gray))})
	}
	return l
}

func (l legend) height() vg.Length { return vg.Length(l[len(l)-1].row+1)*legendRow + margin }

func (l legend) draw(c draw.Canvas) {
	for _, e := range l {
		x, y := c.Min.X+e.x, c.Max.Y-(vg.Length(e.row)+0.5)*legendRow
		if e.marker != nil {
			c.DrawGlyph(*e.marker, vg.Point{X: x + legendSymbol/2, Y: y})
		} else {
			c.StrokeLine2(e.line, x, y, x+legendSymbol-3, y)
		}
		c.FillText(legendText, vg.Point{X: x + legendSymbol, Y: y + 1}, e.label)
	}
}
