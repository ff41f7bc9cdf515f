package picture

import (
	"image/color"

	"gonum.org/v1/plot/vg/draw"
)

var (
	ink       = rgb(0x1a1a1a)
	faintInk  = rgb(0x595959)
	gray      = rgb(0xc8c8c8)
	paleGray  = rgb(0xededed)
	white     = rgb(0xffffff)
	blue      = rgb(0x0b5394)
	paleBlue  = rgb(0xd3e7f5)
	midBlue   = rgb(0x6fa8d2)
	vermilion = rgb(0xd55e00)

	// JammerPaint is no color of a ramp.
	JammerPaint = rgb(0xc0001a)

	hairline = draw.LineStyle{Color: ink, Width: 0.5}
)

// Ramp is a scale of colors. Its lightness only rises, so that it keeps its order under any color
// blindness and in gray print.
type Ramp []color.NRGBA

var (
	// RoundRamp paints rounds. It follows viridis, short of the palest yellow.
	RoundRamp = Ramp{rgb(0x440154), rgb(0x414487), rgb(0x2a788e), rgb(0x22a884), rgb(0x7ad151), rgb(0xece51b)}
	colorRamp = Ramp{rgb(0x1b0c41), rgb(0x6a176e), rgb(0xbc3754), rgb(0xf37819), rgb(0xf9c932)}
)

// At returns the color at t, from 0 to 1.
func (r Ramp) At(t float64) color.NRGBA {
	t = min(max(t, 0), 1) * float64(len(r)-1)
	i := min(int(t), len(r)-2)
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (t-float64(i))*(float64(b)-float64(a)) + 0.5) }
	return color.NRGBA{mix(r[i].R, r[i+1].R), mix(r[i].G, r[i+1].G), mix(r[i].B, r[i+1].B), 255}
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}
