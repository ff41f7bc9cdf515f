package report

import (
	"cmp"
	"image/color"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend flows its entries into rows.
type legend []legendEntry

type legendEntry struct {
	label  string
	marker *draw.GlyphStyle // nil for the fitted law's line
	x      vg.Length
	row    int
}

const legendSymbol vg.Length = 16

var legendText = text.Style{Color: color.Black, Font: sans(9), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}

func (f *Figure) legend() (l legend) {
	x, row := vg.Length(0), 0
	add := func(label string, marker *draw.GlyphStyle) {
		label = printable(label, 90)
		width := legendSymbol + legendText.Width(label)
		if x > 0 && x+width > figureWidth-3*margin {
			x, row = 0, row+1
		}
		l = append(l, legendEntry{label, marker, x, row})
		x += width + 10
	}
	for i, line := range f.drawnLines() {
		add(cmp.Or(line.Label, "mean"), new(marker(i)))
	}
	if f.hasLaw() {
		add("fit of "+typeset(f.Fits[0].Law), nil)
	}
	if f.has(func(p Point) bool { return p.OK < p.Runs }) {
		add("some runs failed", new(failureMarker(gray)))
	}
	return l
}

// typeset writes a law with raised squares and cubes, and dots for products.
func typeset(law string) string {
	if law == "1" {
		return "a constant"
	}
	for digit, raised := range map[string]string{"2": "²", "3": "³"} {
		for _, next := range []string{" ", "*", "/"} {
			law = strings.TrimSpace(strings.ReplaceAll(law+" ", "^"+digit+next, raised+next))
		}
	}
	return strings.ReplaceAll(law, "*", "·")
}

func (l legend) height() vg.Length { return vg.Length(l[len(l)-1].row+1)*legendRow + margin }

func (l legend) draw(c draw.Canvas) {
	for _, e := range l {
		x, y := c.Min.X+e.x, c.Max.Y-(vg.Length(e.row)+0.5)*legendRow
		if e.marker != nil {
			c.DrawGlyph(*e.marker, vg.Point{X: x + legendSymbol/2, Y: y})
		} else {
			c.StrokeLine2(draw.LineStyle{Color: gray, Width: 1.1}, x, y, x+legendSymbol-3, y)
		}
		c.FillText(legendText, vg.Point{X: x + legendSymbol, Y: y + 1}, e.label)
	}
}
