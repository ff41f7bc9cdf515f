package peers

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd/meshloop"
)

const (
	// split is the distance, in cells, within which the mesh carries a polynomial in place of the gain.
	split = 2.85
	// The polynomial in the squared distance meets the gain there with two derivatives.
	smooth0 = 35.0 / 8 / (split * split * split)
	smooth1 = -21.0 / 4 / (split * split * split * split * split)
	smooth2 = 15.0 / 8 / (split * split * split * split * split * split * split)

	origin = 2 // the column and row of the node at the corner of the stations' box
	margin = 8 // empty nodes around a level, for the filters to reach into
)

// smooth is the part of the gain that the mesh carries.
func smooth(square float64) float64 {
	if square < split*split {
		return smooth0 + square*(smooth1+square*smooth2)
	}
	return 1 / (square * math.Sqrt(square))
}

// level is one grid of a multilevel summation, which stands in for a Fourier transform. It convolves
// with the smooth gain less the next level's, whose cells and split are twice as wide. The
// difference is 0 from twice the split on.
type level struct {
	columns, rows, stride int
	// The three grids lie in one array, so that one filter can read two of them.
	charges, fromAbove, field []float32
	gather, convolve          []meshloop.Tap
	above                     *level
}

// newLevels returns the finest of the given number of levels.
func newLevels(columns, rows, count int, scale float64) *level {
	l := &level{columns: columns, rows: rows, stride: columns + margin}
	size := (rows+2*margin)*l.stride + 2*margin + meshloop.Overrun
	all := make([]float32, 3*size)
	l.charges, l.fromAbove, l.field = all[:size], all[size:2*size], all[2*size:]
	refinement := [...]float32{1.0 / 8, 4.0 / 8, 6.0 / 8, 4.0 / 8, 1.0 / 8} // a wide spline in terms of narrow ones
	for y, wy := range refinement {
		for x, wx := range refinement {
			tap := meshloop.Tap{Offset: (y-2)*l.stride + x - 2, Weight: wx * wy}
			l.gather = append(l.gather, tap)
			l.convolve = append(l.convolve, meshloop.Tap{Offset: size + tap.Offset, Weight: tap.Weight})
		}
	}
	for y := 1 - margin; y < margin; y++ {
		for x := 1 - margin; x < margin; x++ {
			if weight := stencil(x, y); math.Abs(weight) > 2e-6 {
				l.convolve = append(l.convolve, meshloop.Tap{Offset: y*l.stride + x, Weight: float32(scale * weight)})
			}
		}
	}
	if count > 1 {
		l.above = newLevels((columns+5)/2, (rows+5)/2, count-1, scale/8)
	}
	return l
}

// stencil is a level's share of the gain at an offset, sharpened to undo the blur of spreading and of
// interpolating.
func stencil(x, y int) (weight float64) {
	// The inverse of the filter (1, 4, 1)/6, applied twice.
	sharpen := func(offset int) float64 {
		k := math.Abs(float64(offset))
		return (3*k + 2*math.Sqrt(3)) * math.Pow(math.Sqrt(3)-2, k)
	}
	for b := -margin; b <= margin; b++ {
		for a := -margin; a <= margin; a++ {
			square := float64(a*a + b*b)
			weight += sharpen(x-a) * sharpen(y-b) * (smooth(square) - smooth(square/4)/8)
		}
	}
	return weight
}

func (l *level) index(column, row int) int { return (row+margin)*l.stride + column + margin }

// spread adds a sender, at 36 times its charge.
func (l *level) spread(x, y float32) {
	column, row := int(x), int(y)
	x0, x1, x2, x3 := meshloop.Splines(x - float32(column))
	y0, y1, y2, y3 := meshloop.Splines(y - float32(row))
	at := l.index(column+origin-1, row+origin-1)
	for _, weight := range [...]float32{y0, y1, y2, y3} {
		line := (*[4]float32)(l.charges[at:])
		line[0] += weight * x0
		line[1] += weight * x1
		line[2] += weight * x2
		line[3] += weight * x3
		at += l.stride
	}
}

// sum turns the charges into the field.
func (l *level) sum(filter func(*meshloop.FilterArgs), args *meshloop.FilterArgs) {
	apply := func(taps []meshloop.Tap, from, to int) {
		*args = meshloop.FilterArgs{In: &l.charges[from], Out: &l.field[from], Len: to - from, Taps: &taps[0], TapCount: len(taps)}
		filter(args)
	}
	if above := l.above; above != nil {
		for row := range above.rows {
			first := l.index(-origin, 2*row-origin)
			apply(l.gather, first, first+2*above.columns)
			for column, charges := 0, above.charges[above.index(0, row):]; column < above.columns; column++ {
				charges[column] = l.field[first+2*column]
			}
		}
		above.sum(filter, args)
		for row := range above.rows {
			first := l.index(-origin, 2*row-origin)
			for column, value := range above.field[above.index(0, row):][:above.columns] {
				l.fromAbove[first+2*column] = value
			}
		}
	}
	apply(l.convolve, l.index(0, 0), l.index(0, l.rows))
}
