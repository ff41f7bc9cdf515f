package picture

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/sinrsim/sinrsim/spatial"
)

// Plane names the axes (0 for x, 1 for y, 2 for z) that a map shows across and up, and the one that
// it looks along. An axis that the layout lacks is -1.
type Plane struct{ Across, Up, Depth int }

// PlaneOf picks the plane that shows most of a layout: that of x and y, unless one of them is much
// thinner than z. A tall strip is laid on its side.
func PlaneOf(points spatial.Points) Plane {
	if points.Dim() == 1 {
		return Plane{0, -1, -1}
	}
	low, high := points.Bounds()
	extent := func(a int) float64 { return high[a] - low[a] }
	p := Plane{0, 1, -1}
	if points.Dim() == 3 {
		p.Depth = 2
		thin := slices.MinFunc([]int{1, 0}, func(a, b int) int { return cmp.Compare(extent(a), extent(b)) })
		if extent(2) > 2*extent(thin) {
			p = Plane{1 - thin, 2, thin}
		}
	}
	if extent(p.Up) > 3*extent(p.Across) {
		p.Across, p.Up = p.Up, p.Across
	}
	return p
}

func axisName(a int) string { return "xyz"[a : a+1] }

// window is the part of a plane that a map shows. On a line, y has no label.
type window struct{ x, y axis }

func (p Plane) window(low, high spatial.Point) window {
	along := func(a int) axis {
		if a < 0 {
			return axis{}
		}
		return axis{label: axisName(a) + " (ranges)", low: low[a], high: high[a]}
	}
	return window{along(p.Across), along(p.Up)}
}

func (w window) isStrip() bool { return w.x.span() > 2.2*w.y.span() }

// mapFrame reserves a frame that shows the window at one scale on both axes. Only a strip that would
// be too thin to read is stretched, and the remark then says so.
func (s *sheet) mapFrame(in column, tallest vg.Length, w window) (f frame, remark string) {
	const lowest, thinnest, padding vg.Length = 56, 20, 7
	if w.x.span() == 0 && w.y.span() == 0 {
		w.x = w.x.widened(1)
	}
	x, y := w.x.widened(0), w.y
	perPoint := max(x.span()/float64(in.width-2*padding), y.span()/float64(tallest-2*padding))
	drawn := vg.Length(y.span() / perPoint)
	height := max(drawn+2*padding, lowest)
	x = x.widened(perPoint * float64(in.width))
	if drawn > 0 && drawn < thinnest {
		stretch := math.Floor(float64((lowest - 2*padding) / drawn))
		perPoint /= stretch
		remark = sprintf("The vertical axis is stretched %.6g times.", stretch)
	}
	return s.frame(in, height, x, y.widened(perPoint*float64(height))), remark
}

// slab returns the stations whose depth lies within half of center, and at least the nearest few. It
// also returns the half width that this took, or +Inf if no station was left out.
func slab(depth []float64, center, half float64, few int) ([]int, float64) {
	gaps := make([]float64, len(depth))
	for i, d := range depth {
		gaps[i] = math.Abs(d - center)
	}
	half = max(half, smallest(gaps, few))
	inside := stationsWhere(len(depth), func(i int) bool { return gaps[i] <= half })
	if len(inside) == len(depth) {
		half = math.Inf(1)
	}
	return inside, half
}

// smallest returns the k-th smallest value, or +Inf if there are fewer.
func smallest(values []float64, k int) float64 {
	if k > len(values) {
		return math.Inf(1)
	}
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted[k-1]
}

func stationsWhere(n int, keep func(int) bool) []int {
	var kept []int
	for i := range n {
		if keep(i) {
			kept = append(kept, i)
		}
	}
	return kept
}

func filter(stations []int, keep func(int) bool) []int {
	return slices.DeleteFunc(slices.Clone(stations), func(i int) bool { return !keep(i) })
}

func everyStation(int) bool { return true }
