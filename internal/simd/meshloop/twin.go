package meshloop

import (
	"math"
	"unsafe"
)

const twinLanes = 8

// Splines returns six times the weights of the four nodes around a place, which is t into its cell.
func Splines(t float32) (first, second, third, fourth float32) {
	s := 1 - t
	first, fourth = s*s*s, t*t*t
	return first, 4 - 6*t*t + 3*fourth, 4 - 6*s*s + 3*first, fourth
}

func from(p *float32, offset, n int) []float32 {
	return unsafe.Slice((*float32)(unsafe.Add(unsafe.Pointer(p), 4*offset)), n)
}

func filter(a *FilterArgs) {
	out := from(a.Out, 0, a.Len)
	clear(out)
	for _, tap := range unsafe.Slice(a.Taps, a.TapCount) {
		for i, v := range from(a.In, tap.Offset, a.Len) {
			out[i] += tap.Weight * v
		}
	}
}

func decide(a *DecideArgs) {
	const size = 2 * twinLanes
	heard := unsafe.Slice(a.Heard, size*a.BlockCount)
	for i, block := range unsafe.Slice(a.Blocks, a.BlockCount) {
		places := from(a.Places, 2*size*i, 2*size)
		for lane := range size {
			x, y, half := places[lane], places[size+lane], lane/twinLanes
			total, nearest, name := block.Base+interpolate(block.Nodes[half], a.Stride, x-block.Middle[half], y), a.Edge, int32(0)
			for _, s := range unsafe.Slice(block.Senders, block.SenderCount) {
				square := min(a.Edge, (s.X-x)*(s.X-x)+(s.Y-y)*(s.Y-y))
				if total += gain(square) + square*(a.Smooth[0]+a.Smooth[1]*square); square < nearest {
					nearest, name = square, s.Name
				}
			}
			if heard[size*i+lane] = -1; 2*gain(nearest) > total {
				heard[size*i+lane] = name - 1
			}
		}
	}
}

func gain(square float32) float32 { return 1 / (square * float32(math.Sqrt(float64(square)))) }

func interpolate(nodes *float32, stride int, u, t float32) (sum float32) {
	first := 1
	if u < 0 {
		first, u = 0, u+1
	}
	x0, x1, x2, x3 := Splines(u)
	y0, y1, y2, y3 := Splines(t)
	for row, weight := range [...]float32{y0, y1, y2, y3} {
		line := from(nodes, row*stride+first, 4)
		sum += weight * (x0*line[0] + x1*line[1] + x2*line[2] + x3*line[3])
	}
	return sum
}
