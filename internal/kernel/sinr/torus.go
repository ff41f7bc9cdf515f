package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// torus is how space wraps. The levels near the root wrap, and their loops find each entry's nearest
// image. A level that keeps only senders within half a period of all its stations lists those images, and
// from there on the walk is the plane's.
type torus struct {
	period, perPeriod [3]float64 // 0 for an axis along which no way around is ever shorter
	shortest          float64    // the least period, or 0 if nothing wraps
	largest           float64    // bounds the periods and the coordinates along their axes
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
			if t.largest = max(t.largest, period, -all.Low[axis], all.High[axis]); t.shortest == 0 || period < t.shortest {
				t.shortest = period
			}
		}
	}
	return t, true
}

// nearestImage moves a coordinate by whole periods, as Locate does.
func (t *torus) nearestImage(x, about float64, axis int) float64 {
	return x - math.RoundToEven((x-about)*t.perPeriod[axis])*t.period[axis]
}

// reading returns the loops for a level's lists.
func (w *worker) reading(l *level) *simd.Loops {
	if l.wraps {
		return w.wrapped(l)
	}
	return w.loops
}

func (w *worker) wrapped(l *level) *simd.Loops {
	for axis, period := range &w.bounds.period {
		if w.scan.Period[axis] = simd.Endless; period > 0 {
			w.scan.Period[axis] = float32(smaller(period*l.scale, simd.Endless))
		}
	}
	return &w.bounds.kinds[simd.Wrapped]
}

// stillWraps reports whether a level under one that wraps does so too, if the senders that it keeps are
// within a distance of its stations.
func (w *worker) stillWraps(l *level, farthest float64) bool {
	return !(farthest < 0.49*w.bounds.shortest*l.scale)
}

// mendSeam prepares a fold from a level that wraps. A sender whose image is more than half a period from a
// station along an axis, by e, is nearer than the field takes it to be: its squared distance is less by
// 2·period·e. That adds at most α·period·e·d^-(α+2) to its gain, for the true distance d.
func (w *worker) mendSeam(node *kd.Node, l *level, o *folding) {
	b, s := w.bounds, &w.scan
	if s.Move = 1; l.wraps {
		s.Move = 0
	}
	w.surround(node, l, o.spread)
	nearest, turns, widest := math.Inf(1), 1.0, 0.0 // the first is of the entries that SumSeam counts
	for axis := range b.axes {
		period := float64(s.Period[axis])
		half := float64(s.Half[axis]) + b.gapError*(1+period)
		if period < simd.Endless {
			widest = max(widest, half)
		}
		if s.Overhang[axis], nearest = float32(half-period/2), min(nearest, period/2-half-b.gapError*(1+period)); half > period {
			turns = 2 // past one and a half periods, the square loses up to twice as much
		}
	}
	share := 1 - (node.Radius*l.scale+o.spread+b.finest/128)/max(o.keep, nearest)
	o.seam = turns * b.alpha * math.Pow(share, -b.alpha-2)
	// SumSeam takes all of a group for its outermost sender. They lie about its centroid, and e is convex
	// in their place, so its mean is under the chord, unless the group reaches across both seams.
	if 2*o.spread <= b.shortest*l.scale {
		o.seam *= max(0.5, 1-o.spread/widest)
	}
}
