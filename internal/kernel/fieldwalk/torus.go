package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// torus is how space wraps. The views near the root wrap, and their loops find each entry's nearest
// image. A view that keeps only senders within half a period of all its stations lists those images, and
// from there on the walk is the plane's.
type torus struct {
	period, perPeriod [3]float64 // 0 for an axis along which no way around is ever shorter
	shortest          float64    // the least period, or 0 if nothing wraps
	largest           float64    // bounds the periods and the coordinates along their axes
	inland            kd.Box     // along the axes that wrap, no station's image lies within this
}

// torusOf reports whether the walk can take a metric. On a torus the stations must lie within about
// one period, as the index knows nothing of those that meet only after wrapping.
func torusOf(metric spatial.Metric, all *kd.Box) (t torus, ok bool) {
	wrapping, ok := metric.(spatial.Torus)
	if !ok {
		_, ok = metric.(spatial.Euclidean)
		return t, ok
	}
	for axis, period := range wrapping.Period {
		switch extent := all.High[axis] - all.Low[axis]; {
		case !(period > 0) || extent <= period/2:
		case extent > 1.25*period || period < 0x1p-900:
			return t, false
		default:
			t.period[axis], t.perPeriod[axis] = period, 1/period
			t.inland.Low[axis], t.inland.High[axis] = all.High[axis]-period, all.Low[axis]+period
			if t.largest = max(t.largest, period, -all.Low[axis], all.High[axis]); t.shortest == 0 || period < t.shortest {
				t.shortest = period
			}
		}
	}
	return t, true
}

// toImages returns how far a box is from every station's images, but for a rounding of the coordinates.
func (t *torus) toImages(box *kd.Box) float64 {
	least := math.Inf(1)
	for axis, period := range &t.period {
		if period > 0 {
			least = min(least, box.Low[axis]-t.inland.Low[axis], t.inland.High[axis]-box.High[axis])
		}
	}
	return least
}

// finestAt returns the exponent of the finest frame for a box. In it, float64's rounding of an image is far below
// float32's of a position, or of the distance to that image.
func (t *torus) finestAt(box *kd.Box) int {
	if t.toImages(box) > 0x1p-24*t.largest {
		return finestExponent
	}
	return exponentOf(t.largest) - 24
}

// nearestImage moves a coordinate by whole periods, to where it is nearest to another.
func (t *torus) nearestImage(x, about float64, axis int) float64 {
	return x - math.RoundToEven((x-about)*t.perPeriod[axis])*t.period[axis]
}

// periodsAt gives the vector code the periods at a frame's scale.
func (t *torus) periodsAt(scale float64, periods *[3]float32) {
	for axis, period := range &t.period {
		if periods[axis] = simd.Endless; period > 0 {
			periods[axis] = float32(bitwise.Min(period*scale, simd.Endless))
		}
	}
}

// wrapsWithin reports whether a sender's image that is within a distance of a station, at a frame's scale,
// may not be the nearest one.
func (t *torus) wrapsWithin(distance, scale float64) bool { return !(distance < 0.49*t.shortest*scale) }

// mendSeam prepares a fold from a view that wraps. A sender whose image is more than half a period from a
// station along an axis, by e, is nearer than the field takes it to be: its squared distance is less by
// 2·period·e. That adds at most α·period·e times the mean of d^-(α+2) at the two distances to its gain.
func (s *scanner) mendSeam(node *kd.Node, v *view, o *folding) {
	b, scan := s.bounds, &s.scan
	if scan.Move = 1; v.wraps {
		scan.Move = 0
	}
	s.surround(&node.Box, v.scale, o.groupRadius)
	outreach := o.outreach(node.Radius*v.scale, b)
	nearest := math.Inf(1)                   // of the entries that SumSeam counts
	folded, truly := 1.0, 1.0                // the least squared distances, over that from the center
	ofGroup, ofBox, periods := 0.0, 0.0, 0.0 // the most, over the axes, of their shares of half, and of half over the period
	for axis := range b.axes {
		period := float64(scan.Period[axis])
		half := float64(scan.Half[axis]) + b.gapError*(1+period)
		if period < simd.Endless {
			ofGroup, ofBox, periods = max(ofGroup, o.groupRadius/half), max(ofBox, 1-o.groupRadius/half), max(periods, half/period)
			folded, truly = min(folded, leastRatio(1, 2*outreach/period)), min(truly, leastRatio(max(0, 1-2*half/period), 2*outreach/period))
		}
		scan.Overhang[axis], nearest = float32(half-period/2), min(nearest, period/2-half-b.gapError*(1+period))
	}
	share := 1 - outreach/max(o.keep, nearest)
	o.seam = b.Alpha * (math.Pow(max(folded, share*share), -b.Alpha/2-1) + math.Pow(max(truly, share*share), -b.Alpha/2-1)) / 2
	if o.sides = 0; periods > 1 { // past one and a half periods, the square loses up to twice as much
		o.seam *= 2
	}
	// SumSeam takes all of a group for its outermost sender, and the box for its farthest station. As e is convex
	// in both places, it is under the chord. A station that is far from the senders on one side is near the others.
	switch {
	case periods <= 0.5:
		o.seam, o.sides = o.seam*max(ofGroup, ofBox)/2, o.seam*ofBox/2
	case 2*o.groupRadius <= b.shortest*v.scale: // no group reaches across both seams
		o.seam *= max(0.5, ofBox)
	}
}

// seamOf bounds what the seam adds to a fold's gain, but for the rounding of its sums.
func (o *folding) seamOf(sums *simd.Sums) float64 {
	sides := 0.0
	for _, side := range sums[simd.SumSides:] {
		sides += math.Abs(float64(side))
	}
	return o.seam*float64(sums[simd.SumSeam]) + o.sides*sides
}

// leastRatio returns the least of (along² + (y − outreach)²)/(1 + y²) over all y, which is an eigenvalue.
func leastRatio(along, outreach float64) float64 {
	trace := 1 + along*along + outreach*outreach
	return 2 * along * along / (trace + math.Sqrt((trace-2*along)*(trace+2*along)+0x1p-48))
}
