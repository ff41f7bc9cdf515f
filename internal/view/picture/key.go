package picture

import (
	"image"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const keyRadius vg.Length = 3

type keyEntry struct {
	mark  mark
	label string
}

// key lists symbols with their meanings, in as many rows as they need.
func (s *sheet) key(in column, entries []keyEntry) {
	if len(entries) == 0 {
		return
	}
	style := aligned(lettering(7.5, ink), draw.XLeft, draw.YCenter)
	var x vg.Length
	for _, entry := range entries {
		width := 12 + style.Width(entry.label)
		if x > 0 && x+width > in.width {
			x, s.y = 0, s.y-lineHeight
		}
		at := vg.Point{X: in.left + x + 4, Y: s.y - lineHeight/2}
		s.add(func(c draw.Canvas) {
			entry.mark(c, at, keyRadius)
			c.FillText(style, at.Add(vg.Point{X: 8, Y: 0.8}), entry.label)
		})
		x += width + 10
	}
	s.y -= lineHeight + 2
}

// colorBar shows which color of a ramp stands for which value.
func (s *sheet) colorBar(in column, ramp Ramp, values axis) {
	bar := s.frame(in, 7, values, axis{high: 1})
	w, h := bar.pixels()
	img := image.NewNRGBA(image.Rect(0, 0, w, h))
	for i := range w * h {
		img.SetNRGBA(i%w, i/w, ramp.At(float64(i%w)/float64(w-1)))
	}
	s.add(func(c draw.Canvas) {
		c.DrawImage(bar.Rectangle, img)
		bar.drawAxes(c)
	})
	s.y += 4
}
