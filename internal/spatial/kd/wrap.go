package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// wrap finds the inland of a torus, if any two stations are within the radius by way of a wrap.
func (b *Ball) wrap(periods spatial.Point) {
	root, far := &b.Nodes[0], math.Inf(1)
	inland := Box{Low: spatial.Point{-far, -far, -far}, High: spatial.Point{far, far, far}}
	for axis, period := range periods {
		if period > 0 && root.High[axis]-root.Low[axis] >= period/2 {
			b.period[axis] = period
			clearance := period - b.Radius - (period+b.Radius+math.Abs(root.Low[axis])+math.Abs(root.High[axis]))*triangleSlack
			inland.Low[axis], inland.High[axis] = root.High[axis]-clearance, root.Low[axis]+clearance
		}
	}
	if !inland.holds(&root.Box) {
		b.inland = new(inland)
	}
}

func (b *Box) holds(other *Box) bool {
	return b.holdsPoint(other.Low[0], other.Low[1], other.Low[2]) && b.holdsPoint(other.High[0], other.High[1], other.High[2])
}

func (b *Box) holdsPoint(x, y, z float64) bool {
	return x > b.Low[0] && x < b.High[0] && y > b.Low[1] && y < b.High[1] && z > b.Low[2] && z < b.High[2]
}

// imagesNear lists the images of a point on the torus that may be within some reach of a box, and how
// far rounding may have moved them. It reports false if they are more than two on an axis.
func (b *Ball) imagesNear(images *[8]spatial.Point, at spatial.Point, box *Box, reach float64) (count int, moved float64, ok bool) {
	images[0], count = at, 1
	for axis, period := range &b.period {
		if period == 0 {
			continue
		}
		blur := (math.Abs(at[axis]) + math.Abs(box.Low[axis]) + math.Abs(box.High[axis]) + reach) * triangleSlack
		first := math.Ceil((box.Low[axis] - reach - blur - at[axis]) / period)
		last := math.Floor((box.High[axis] + reach + blur - at[axis]) / period)
		switch moved += blur; {
		case last < first:
			return 0, 0, true
		case !(last-first <= 1 && blur < period):
			return 0, 0, false
		}
		for i := range count {
			images[i][axis] = at[axis] + first*period
			if last > first {
				images[count+i] = images[i]
				images[count+i][axis] = at[axis] + last*period
			}
		}
		count <<= int(last - first)
	}
	return count, moved, true
}
