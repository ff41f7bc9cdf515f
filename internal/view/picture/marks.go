package picture

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// mark draws a symbol of radius r.
type mark func(c draw.Canvas, at vg.Point, r vg.Length)

// polygon returns a regular figure whose every second corner is drawn in to inner times the radius.
func polygon(at vg.Point, r vg.Length, corners int, inner vg.Length) vg.Path {
	var path vg.Path
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(corners))
		corner := vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(r)
		if k%2 == 1 {
			corner = corner.Scale(inner)
		}
		if k == 0 {
			path.Move(at.Add(corner))
		} else {
			path.Line(at.Add(corner))
		}
	}
	path.Close()
	return path
}

func shape(c draw.Canvas, path vg.Path, inside, edge color.Color, width vg.Length) {
	c.SetColor(inside)
	c.Fill(path)
	if width > 0 {
		c.SetLineStyle(draw.LineStyle{Color: edge, Width: width})
		c.Stroke(path)
	}
}

func dot(paint color.Color) mark {
	return func(c draw.Canvas, at vg.Point, r vg.Length) {
		var path vg.Path
		path.Move(at.Add(vg.Point{X: r}))
		path.Arc(at, r, 0, 2*math.Pi)
		path.Close()
		var edge vg.Length
		if r >= 2.5 { // pale colors need an edge, but edges would drown small dots
			edge = 0.3
		}
		shape(c, path, paint, ink, edge)
	}
}

func cross(c draw.Canvas, at vg.Point, r vg.Length) {
	style := draw.LineStyle{Color: vermilion, Width: max(0.4, r/3)}
	r *= 0.8
	c.StrokeLine2(style, at.X-r, at.Y-r, at.X+r, at.Y+r)
	c.StrokeLine2(style, at.X-r, at.Y+r, at.X+r, at.Y-r)
}

// haloedCross stands out on any background.
func haloedCross(c draw.Canvas, at vg.Point, r vg.Length) {
	shape(c, polygon(at, 1.3*r, 12, 1), white, nil, 0)
	cross(c, at, r)
}

func hollowTriangle(c draw.Canvas, at vg.Point, r vg.Length) {
	shape(c, polygon(at, 1.3*r, 3, 1), white, ink, 0.6)
}

func star(c draw.Canvas, at vg.Point, r vg.Length) {
	shape(c, polygon(at, 1.7*r, 10, 0.45), white, ink, 0.7)
}

func triangle(c draw.Canvas, at vg.Point, r vg.Length) {
	shape(c, polygon(at, 1.5*r, 3, 1), ink, white, r/10)
}

func swatch(inside, edge color.Color) mark {
	return func(c draw.Canvas, at vg.Point, r vg.Length) {
		r *= 1.2
		shape(c, box(at.X-r, at.Y-r, at.X+r, at.Y+r).Path(), inside, edge, 0.5)
	}
}
