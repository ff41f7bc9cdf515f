package picture

import (
	"image/color"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// Lengths are in points. The sheet is as wide as the text of a two-column paper.
const (
	sheetWidth vg.Length = 510
	margin     vg.Length = 10
	axisWidth  vg.Length = 46 // room for the ticks and the label left of a frame
	axisHeight vg.Length = 30 // the same beneath it
	lineHeight vg.Length = 12
)

// column is a horizontal stretch of the sheet that a frame may fill.
type column struct{ left, width vg.Length }

const halfWidth = sheetWidth/2 - axisWidth - 2*margin

var (
	wholeColumn = column{margin + axisWidth, sheetWidth - axisWidth - 3*margin}
	halfColumns = [2]column{{margin + axisWidth, halfWidth}, {sheetWidth/2 + axisWidth, halfWidth}}
)

// sheet collects drawing steps from the top down, since the height is known only at the end. The top
// edge is y = 0, and y is negative below it.
type sheet struct {
	y       vg.Length // where the next thing goes
	drawing []func(draw.Canvas)
}

func newSheet(title string) *sheet {
	s := &sheet{y: -margin}
	if title != "" {
		s.paragraph(column{margin, sheetWidth - 2*margin}, lettering(11, ink), title)
		s.y -= 6
	}
	return s
}

func (s *sheet) add(step func(draw.Canvas)) { s.drawing = append(s.drawing, step) }

// paragraph sets text in as many lines as it needs.
func (s *sheet) paragraph(in column, style draw.TextStyle, text string) {
	style.YAlign = draw.YTop
	for _, line := range wrap(style, text, in.width) {
		at := vg.Point{X: in.left, Y: s.y}
		s.add(func(c draw.Canvas) { c.FillText(style, at, line) })
		s.y -= style.Font.Size * 1.3
	}
}

func (s *sheet) heading(in column, text string) {
	s.paragraph(in, lettering(9.5, ink), text)
	s.y -= 3
}

func (s *sheet) note(in column, text string) { s.paragraph(in, lettering(7.5, faintInk), text) }

func (s *sheet) write(w io.Writer, format string) error {
	newCanvas := canvases[format]
	if newCanvas == nil {
		return usage.Errorf("unknown picture format %q: use png, svg or pdf", format)
	}
	height := margin - s.y
	canvas := newCanvas(sheetWidth, height)
	c := draw.New(canvas)
	fill(c, color.White, c.Rectangle)
	c.Push()
	c.Translate(vg.Point{Y: height})
	for _, step := range s.drawing {
		step(c)
	}
	c.Pop()
	_, err := canvas.WriteTo(w)
	return err
}

func box(left, bottom, right, top vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
}

func fill(c draw.Canvas, paint color.Color, r vg.Rectangle) {
	c.SetColor(paint)
	c.Fill(r.Path())
}

func outline(c draw.Canvas, style draw.LineStyle, r vg.Rectangle) {
	c.SetLineStyle(style)
	c.Stroke(r.Path())
}
