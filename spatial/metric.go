package spatial

import "math"

// Metric measures distance. Its methods are called from many goroutines.
//
// Euclidean and Torus have vector code. Any other metric takes close to linear time as well, by the
// triangle inequality alone: it need be no norm, and its coordinates may be mere labels. A type of your
// own is asked only about stations' positions, and may return +Inf.
//
// Such a type is first held against the inequality: in every triangle that is relied on up to 1,024
// stations, and in a sample beyond. Rounding is allowed for. If it fails, all is measured pair by pair,
// in quadratic time. The option Reference does so from the start, and needs no inequality.
type Metric interface {
	// Name is the metric's name in results.
	Name() string
	// Distance must be symmetric and obey the triangle inequality.
	Distance(a, b Point) float64
	// GrowthDimension returns γ for points with dim axes: O(c^γ) balls of radius r cover a ball of
	// radius c·r.
	GrowthDimension(dim int) float64
}

// Euclidean is the straight-line distance.
type Euclidean struct{}

// Manhattan is the sum of the distances along each axis.
type Manhattan struct{}

// Chebyshev is the largest distance along any axis.
type Chebyshev struct{}

// Torus is the straight-line distance in a space that wraps around.
type Torus struct {
	// Period is the length after which each axis wraps. An axis with period 0 does not.
	Period Point
}

// Name returns "euclidean".
func (Euclidean) Name() string { return "euclidean" }

// Name returns "manhattan".
func (Manhattan) Name() string { return "manhattan" }

// Name returns "chebyshev".
func (Chebyshev) Name() string { return "chebyshev" }

// Name returns "torus".
func (Torus) Name() string { return "torus" }

// GrowthDimension returns dim.
func (Euclidean) GrowthDimension(dim int) float64 { return float64(dim) }

// GrowthDimension returns dim.
func (Manhattan) GrowthDimension(dim int) float64 { return float64(dim) }

// GrowthDimension returns dim.
func (Chebyshev) GrowthDimension(dim int) float64 { return float64(dim) }

// GrowthDimension returns dim.
func (Torus) GrowthDimension(dim int) float64 { return float64(dim) }

// Distance stays right where the squares would underflow.
func (Euclidean) Distance(a, b Point) float64 { return length(a[0]-b[0], a[1]-b[1], a[2]-b[2]) }

// Distance implements Metric.
func (Manhattan) Distance(a, b Point) float64 {
	return math.Abs(a[0]-b[0]) + math.Abs(a[1]-b[1]) + math.Abs(a[2]-b[2])
}

// Distance implements Metric.
func (Chebyshev) Distance(a, b Point) float64 {
	return max(math.Abs(a[0]-b[0]), math.Abs(a[1]-b[1]), math.Abs(a[2]-b[2]))
}

// Distance takes the shorter way around on each axis.
func (t Torus) Distance(a, b Point) float64 {
	return length(shorterWay(a[0]-b[0], t.Period[0]), shorterWay(a[1]-b[1], t.Period[1]), shorterWay(a[2]-b[2], t.Period[2]))
}

func shorterWay(d, period float64) float64 {
	if d = math.Abs(d); !(period > 0) {
		return d
	}
	if d > period {
		d = remainder(d, period)
	}
	return min(d, period-d)
}

// remainder is math.Mod, without its loop. Rounding can only make the laps one too many, and what is
// left is a small multiple of the period's last place, so it is exact.
func remainder(d, period float64) float64 {
	laps := math.Floor(d / period)
	if !(laps < 1<<50) {
		return math.Mod(d, period)
	}
	if d = math.FMA(-laps, period, d); d < 0 {
		d += period
	}
	return d
}

func length(x, y, z float64) float64 {
	if square := float64(x*x) + float64(y*y) + float64(z*z); square >= 0x1p-900 {
		return math.Sqrt(square)
	}
	x, y, z = x*0x1p600, y*0x1p600, z*0x1p600
	return math.Sqrt(float64(x*x)+float64(y*y)+float64(z*z)) * 0x1p-600
}
