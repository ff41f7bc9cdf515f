package pointsum

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd/sumloop"
	"github.com/sinrsim/sinrsim/spatial"
)

// batch sums runs of senders at up to sumloop.Most points.
type batch struct {
	*medium
	*senders
	points    []spatial.Point
	args      sumloop.Args
	distances [sumloop.Most]float64
}

func (b *batch) load(points []spatial.Point) {
	a := &b.args
	b.points, a.Len, a.Period, a.Unit, a.Exponent = points, len(points), b.period, 1, float32(-b.alpha/2)
	for i := range min(len(points)+15, sumloop.Most) { // the last vector's spare lanes get a point too
		p := &points[min(i, len(points)-1)]
		a.Points[i], a.Points[sumloop.Most+i], a.Points[2*sumloop.Most+i] = p[0], p[1], p[2]
	}
}

// inVectors runs a loop on some senders, none farther than the span. Its sums are in units of the gain at
// the span, times the run's unit.
func (b *batch) inVectors(loop func(*sumloop.Args), r run, span float64) {
	a := &b.args
	a.Senders, a.Places, a.Count, a.Origin, a.Scale = &b.rounded[r.from], &b.at[r.from], r.len(), *r.origin, float32(1/(span*span))
	loop(a)
}

// far is a run that is apart from all points.
type far struct {
	run
	span float64
	loop func(*sumloop.Args) // nil for float64
}

// addFar adds a run's gains to each point's sum.
func (b *batch) addFar(sums []float64, f far) {
	for part := f.run; part.from < f.to; part.from = part.to {
		if part.to = min(part.from+sumloop.Most, f.to); f.loop == nil {
			for i := range sums {
				sum, _ := b.finely(&b.points[i], part.from, b.weights[part.from:part.to], 0)
				sums[i] += sum
			}
			continue
		}
		b.inVectors(f.loop, part, f.span)
		unit := f.unit * b.falloff.At(f.span)
		for i, sum := range b.args.Sums[:len(sums)] {
			sums[i] += unit * float64(sum)
		}
	}
}

// finely returns a link's sum over some senders in float64, with the weights given. It leaves out those on
// the point's spot, and reports whether there are any.
func (b *batch) finely(point *spatial.Point, from int, weights []float64, fade float64) (sum float64, onSpot bool) {
	distances, product := b.distances[:len(weights)], 0.0
	b.Distances(distances, point, b.at[from:from+len(weights)])
	for i, d := range distances {
		switch {
		case weights[i] == 0:
		case d == 0:
			onSpot = true
		case fade == 0:
			sum += weights[i] * b.falloff.At(d)
		default:
			term := weights[i] * b.falloff.At(d)
			if product += term * (1 + fade*product); fade*product > 0x1p100 {
				sum, product = sum+faded(product, fade), 0
			}
		}
	}
	return sum + faded(product, fade), onSpot
}

// faded is ln(1 + fade·x)/fade, within 2^-44 of itself.
func faded(x, fade float64) float64 {
	y := fade * x
	if y < 0x1p-11 {
		return x * (1 - y*(1./2-y*(1./3-y/4)))
	}
	return math.Log1p(y) / fade
}
