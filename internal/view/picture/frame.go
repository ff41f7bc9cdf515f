package picture

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const tickLength vg.Length = 3

// frame is a rectangle of the sheet with its two axes.
type frame struct {
	vg.Rectangle
	x, y axis
}

// frame reserves the next height of a column, and room for the horizontal axis beneath it.
func (s *sheet) frame(in column, height vg.Length, x, y axis) frame {
	f := frame{box(in.left, s.y-height, in.left+in.width, s.y), x, y}
	s.y -= height + axisHeight
	return f
}

func (f frame) at(x, y float64) vg.Point {
	size := f.Size()
	return vg.Point{X: f.Min.X + size.X*vg.Length(f.x.share(x)), Y: f.Min.Y + size.Y*vg.Length(f.y.share(y))}
}

// pixels returns the size of an image that covers the frame.
func (f frame) pixels() (w, h int) {
	return int(math.Ceil(f.Size().X.Dots(dpi))), int(math.Ceil(f.Size().Y.Dots(dpi)))
}

func (f frame) drawAxes(c draw.Canvas) {
	outline(c, hairline, f.Rectangle)
	f.drawBottomAxis(c)
	f.drawLeftAxis(c)
}

func (f frame) drawBottomAxis(c draw.Canvas) {
	style := aligned(lettering(7.5, ink), draw.XCenter, draw.YTop)
	for _, t := range f.x.ticksWithin(f.Size().X, func(label string) vg.Length { return style.Width(label) + 12 }) {
		x := f.at(t.at, 0).X
		c.StrokeLine2(hairline, x, f.Min.Y, x, f.Min.Y-tickLength)
		c.FillText(style, vg.Point{X: x, Y: f.Min.Y - tickLength - 1}, t.label)
	}
	style.Font.Size = 8.5
	c.FillText(style, vg.Point{X: (f.Min.X + f.Max.X) / 2, Y: f.Min.Y - 14}, f.x.label)
}

func (f frame) drawLeftAxis(c draw.Canvas) {
	if f.y.label == "" {
		return
	}
	style := aligned(lettering(7.5, ink), draw.XRight, draw.YCenter)
	ticks := f.y.ticksWithin(f.Size().Y, func(string) vg.Length { return 14 })
	var widest vg.Length
	for _, t := range ticks {
		widest = max(widest, style.Width(t.label))
	}
	if room := axisWidth - 8; widest > room {
		style.Font.Size *= room / widest
		widest = room
	}
	for _, t := range ticks {
		y := f.at(0, t.at).Y
		c.StrokeLine2(hairline, f.Min.X, y, f.Min.X-tickLength, y)
		c.FillText(style, vg.Point{X: f.Min.X - tickLength - 2, Y: y + 0.8}, t.label)
	}
	style = aligned(lettering(8.5, ink), draw.XCenter, draw.YBottom)
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: f.Min.X - widest - 8, Y: (f.Min.Y + f.Max.Y) / 2}, f.y.label)
}
