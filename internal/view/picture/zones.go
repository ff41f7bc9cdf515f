package picture

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/sinrsim/sinrsim/spatial"
)

var rangeLine = draw.LineStyle{Color: faintInk, Width: 0.5, Dashes: []vg.Length{2, 2}}

// panel draws the zones and the stations in one window of a diagram.
func (f *diagramFigure) panel(w window, tallest vg.Length) (frame, error) {
	fr, remark := f.mapFrame(wholeColumn, tallest, w)
	position := func(i int) (x, y float64) {
		at := f.Points.At(i)
		if f.plane.Up < 0 {
			return at[0], 0
		}
		return at[f.plane.Across], at[f.plane.Up]
	}
	m := scatter{frame: fr, place: func(i int) vg.Point { return fr.at(position(i)) }}
	inView := func(i int) bool {
		x, y := position(i)
		return fr.x.contains(x) && fr.y.contains(y)
	}
	m.stations = filter(f.shown, inView)
	zones, zoned, err := f.zones(fr)
	if err != nil {
		return fr, err
	}
	f.note(wholeColumn, remark)
	senders := filter(m.stations, f.isSender)
	offPlane := filter(f.Senders, func(v int) bool {
		_, shown := slices.BinarySearch(f.shown, v)
		return zoned[v] && !shown && inView(v)
	})
	if len(senders)+len(offPlane) > maxZones {
		offPlane = nil
	}
	f.offPlane = f.offPlane || len(offPlane) > 0
	if m.isBinned() {
		m.stations = senders
		left := "Listeners"
		if len(senders) > maxZones {
			m.stations, senders, left = nil, nil, "Stations"
		}
		f.note(wholeColumn, left+" are too many to mark here.")
	}
	circled := f.Points.Dim() == 2 && f.senders > 0 && f.senders <= maxCircles
	f.circled = f.circled || circled

	f.add(func(c draw.Canvas) {
		c.DrawImage(fr.Rectangle, zones)
		c.Rectangle = fr.Rectangle // for clipping
		if circled {
			for _, v := range senders {
				x, y := position(v)
				c.StrokeLines(rangeLine, c.ClipLinesXY(fr.circle(x, y, f.rangeOf(v)))...)
			}
		}
		hearing := filter(m.stations, f.hears)
		if len(m.stations) <= maxLinked && f.plane.Up >= 0 {
			for _, u := range hearing {
				c.StrokeLines(draw.LineStyle{Color: blue, Width: 0.4}, c.ClipLinesXY([]vg.Point{m.place(u), m.place(f.heard[u])})...)
			}
		}
		r := min(max(m.spacing()/6, 1.1), 2.8)
		if fr.x.span() > maxRanges { // large marks would hide the zones
			r = 1.1
		}
		m.drawMarks(c, filter(m.stations, f.isDeaf), cross, r)
		m.drawMarks(c, filter(m.stations, f.isStopped), ring, r)
		m.drawMarks(c, hearing, dot(blue), r)
		m.drawMarks(c, offPlane, hollowTriangle, min(1.8*r, 3.2))
		m.drawMarks(c, senders, triangle, min(1.8*r, 3.2))
		fr.drawJammers(c, f.plane, f.Jammers, 0)
		var named []int
		if len(senders) <= maxNamed/2 {
			named = senders
		}
		if len(m.stations) <= maxNamed {
			named = append(named, filter(m.stations, func(i int) bool { return !f.sends[i] })...)
		}
		m.drawNames(c, named, f.ID, max(r, 2))
		fr.drawAxes(c)
	})
	return fr, nil
}

// zones probes the middle of every pixel of the frame, and also tells which stations have a zone there.
// Zones never overlap, so one tint with an edge tells them apart.
func (f *diagramFigure) zones(fr frame) (*image.NRGBA, []bool, error) {
	w, h := fr.pixels()
	rows := h
	if f.plane.Up < 0 {
		rows = 1
	}
	probes := spatial.NewPoints(w*rows, f.Points.Dim())
	for k := range w * rows {
		at := f.center
		at[f.plane.Across] = fr.x.value((float64(k%w) + 0.5) / float64(w))
		if f.plane.Up >= 0 {
			at[f.plane.Up] = fr.y.value(1 - (float64(k/w)+0.5)/float64(h))
		}
		for a := range at {
			at[a] = min(max(at[a], -spatial.MaxCoordinate), spatial.MaxCoordinate)
		}
		probes.Set(k, at)
	}
	heard, err := f.listen(probes)
	if err != nil {
		return nil, nil, err
	}
	zoned := make([]bool, f.Points.Len())
	for _, v := range heard {
		if v >= 0 {
			zoned[v] = true
		}
	}
	zoneAt := func(col, row int) int { return heard[min(max(row, 0), rows-1)*w+min(max(col, 0), w-1)] }
	img := image.NewNRGBA(image.Rect(0, 0, w, h))
	for row := range h {
		for col := range w {
			zone, pixel := zoneAt(col, row), paleBlue
			if zone < 0 {
				pixel = white
			} else if f.Faded != nil || zone != zoneAt(col-1, row) || zone != zoneAt(col+1, row) || zone != zoneAt(col, row-1) || zone != zoneAt(col, row+1) {
				pixel = midBlue
			}
			img.SetNRGBA(col, row, pixel)
		}
	}
	return img, zoned, nil
}

func (f frame) circle(x, y, radius float64) []vg.Point {
	const sides = 120
	circle := make([]vg.Point, sides+1)
	for k := range circle {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / sides)
		circle[k] = f.at(x+radius*cos, y+radius*sin)
	}
	return circle
}
