package sinr

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// ringSpan is how many senders one call sums in float32, which bounds the sum's rounding.
const ringSpan = 1024

// estimate is what the near senders say of a listener: it hears sender if
// margin − weight·(far gain) exceeds tolerance, and nobody if that is below −tolerance.
type estimate struct {
	margin, tolerance, weight float64
	sender                    int32
	precise                   bool
}

// refine returns the slot that a listener in the start level's node hears, or -1. It keeps
// attacking the larger error: the near senders' by float64, the field's by climbing a level.
func (w *worker) refine(x, y, z float64, start *level, near estimate) int32 {
	b := w.r.bounds
	var rings, ringError float64 // the senders folded below l, summed directly
	for l := start; ; {
		toStart := b.power(start.unit - l.unit)
		value, bound := l.at(x, y, z)
		margin := near.margin - near.weight*(rings+toStart*value)
		fieldError := near.weight * toStart * bound
		switch {
		case math.Abs(margin) > near.tolerance+near.weight*ringError+fieldError:
			if margin > 0 {
				return near.sender
			}
			return -1
		case !near.precise && (l.parent == nil || !(near.tolerance < fieldError)):
			near = w.measureNear(x, y, z, start)
			if near.margin < -near.tolerance { // the far senders can only make it worse
				return -1
			}
		case l.parent == nil:
			if wider := widen(start); wider != nil {
				w.stats.Widened++
				return w.refine(x, y, z, wider, estimate{tolerance: math.Inf(1)})
			}
			w.stats.Reference++
			return w.hearPlainly(spatial.Point{x, y, z})
		default:
			if l == start {
				w.stats.Climb++
			}
			sum, sumError := w.sumRing(x, y, z, l)
			rings, ringError, l = rings+toStart*sum, ringError+toStart*sumError, l.parent
		}
	}
}

// widen returns a level above l whose list is much longer but not the whole round's, or nil. The
// nearest rings have most of float32's error, and starting over from there sums them in float64.
func widen(l *level) *level {
	for above := l.parent; above != nil && above.parent != nil; above = above.parent {
		if above.near.len >= 32*l.near.len {
			return above
		}
	}
	return nil
}

// sumRing returns the gain, in l's unit, of the senders that l folded.
func (w *worker) sumRing(x, y, z float64, l *level) (sum, bound float64) {
	b, a, from := w.r.bounds, &w.ring, l.parent.near
	if from.len == l.near.len {
		return 0, 0
	}
	scale := twoTo(-l.unit)
	a.View = l.view
	a.At = [3]float32{float32((x - l.cx) * scale), float32((y - l.cy) * scale), float32((z - l.cz) * scale)}
	for first := 0; first < from.len; first += ringSpan {
		a.List, a.Len = &from.data[first], min(ringSpan, from.len-first)
		sum += float64(b.Ring(a))
	}
	return sum, sum*b.farError(b.RingError, l.radius, min(ringSpan, from.len)) + float64(from.len)/simd.GainLimit
}

// measureNear is the reference's arithmetic on l's list alone, in units of the nearest's gain.
func (w *worker) measureNear(x, y, z float64, l *level) estimate {
	w.stats.Float64++
	law, slots := w.r.Law, l.near.slots()
	w.nearby = w.locateAll(w.nearby, slots)
	distances := w.scratch(len(slots))
	nearest := law.measure(spatial.Point{x, y, z}, w.nearby, distances)
	d := distances[nearest]
	if d > 1 || slices.Contains(distances[nearest+1:], d) { // a tie alone brings the reference's sum to 1
		return estimate{margin: -1, precise: true}
	}
	load := law.Beta*law.Others(distances, nearest) + portable.Pow(d, law.Alpha)
	// The terms are the reference's to the bit, so the tolerance is for two orders of adding them.
	// The far terms' own rounding is dwarfed by what their bounds charge for float32.
	rounding := float64(len(w.round.Senders)+8) * 0x1p-52
	weight := law.Beta * portable.Pow(d*twoTo(-l.unit), law.Alpha)
	if weight > 0x1p500 { // it would magnify what underflowed in the field
		weight = math.Inf(1)
	}
	return estimate{margin: 1 - load, tolerance: rounding * (1 + load), weight: weight, sender: slots[nearest], precise: true}
}
