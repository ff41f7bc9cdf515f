package fieldwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// scanner runs the vector loops over lists, as seen from one center. Each stage that needs one has its own.
type scanner struct {
	scan     simd.Scan
	locating simd.LocateArgs
	bounds   *bounds
	round    *senders
	stats    *walk.Stats
}

func newScanner(b *bounds, stats *walk.Stats) scanner {
	s := scanner{bounds: b, stats: stats}
	s.scan.Law, s.scan.Soon, s.scan.Tilt = simd.LawFor(b.Alpha), new(float32), float32(b.tilt()/b.Alpha)
	return s
}

// lookFrom sets the center, for lists in a frame.
func (s *scanner) lookFrom(x, y, z float64, in *frame) {
	s.scan.Center[0], s.scan.Center[1], s.scan.Center[2] = in.place(x, y, z)
}

// surround gives the scan a box around its center, with a border.
func (s *scanner) surround(box *kd.Box, scale, border float64) {
	half := func(axis int, center float64) float32 {
		return float32(bitwise.Max(box.High[axis]-center, center-box.Low[axis])*scale + border)
	}
	x, y, z := box.Center()
	if s.scan.Half[0], s.scan.Half[1] = half(0, x), half(1, y); s.bounds.axes == 3 {
		s.scan.Half[2] = half(2, z)
	}
}

// gap bounds how far a box is from the senders that a view lists, in the view's frame.
type gap struct {
	least    float64 // no sender is nearer to the box
	weighted float64 // nor in weighted distance
	most     float64 // without weights: some sender is at least so near to the box
	audible  float64 // with weights: a sender beyond this weighted distance is no station's strongest
}

// plainGap measures the gap without weights, from the box around the center.
func (s *scanner) plainGap(box *kd.Box, v *view) gap {
	loops := s.round.loopsFor(v, &s.scan.Period)
	s.surround(box, v.scale, 0)
	toNearest := func(in *list) float64 {
		s.scan.In = &in.List
		loops.Gap(&s.scan)
		return math.Sqrt(float64(s.scan.LeastSquare))
	}
	least, most := math.Inf(1), math.Inf(1)
	if v.singles.Len > 0 {
		least = toNearest(&v.singles)
		most = least
	}
	if v.grouped > 0 {
		toCentroid := toNearest(&v.groups)
		least, most = min(least, toCentroid-v.groupRadius), min(most, toCentroid+v.groupRadius)
	}
	gapError := s.bounds.gapError * (1 + most + 2*v.groupRadius)
	least = bitwise.Max(0, least-gapError)
	return gap{least: least, weighted: least, most: most + gapError}
}

// keepSquare is the Keep of a scan that surely keeps all within a distance.
func keepSquare(keep float64) float32 { return float32(keep * keep * (safety * safety)) }

// fold adds the far ones of the parent's singles or groups to a node's field, and returns about their least gain
// in it. The center is that of lookFrom. It leaves the others in kept.
func (s *scanner) fold(node *kd.Node, v *view, o *folding, kept *list) float64 {
	parent, scan := v.parent, &s.scan
	loops := s.round.loopsFor(parent, &scan.Period)
	in, loop := &parent.singles, loops.Fold
	if o.groups {
		in, loop = &parent.groups, loops.FoldGroups
	}
	if kept.Len = 0; in.Len == 0 {
		return 0
	}
	kept.reserve(in.Len)
	s.stats.VectorTerms += int64(in.Len)
	scan.In, scan.Out, scan.Unit, scan.Keep = &in.List, &kept.List, v.lawUnit(), keepSquare(o.keep)
	if scan.Loud = 1; o.loud > 0 {
		scan.Loud = float32(o.keep * o.keep / (o.loud * o.loud))
	}
	if parent.wraps {
		s.mendSeam(node, v, o)
	}
	if loop(scan); kept.Len == in.Len {
		return 0
	}
	if s.round.decision == byDraw {
		apart := (o.keep - o.outreach(node.Radius*v.scale, s.bounds)) / v.scale
		v.nearestFolded, v.strongestFolded = bitwise.Min(v.nearestFolded, apart), bitwise.Min(v.strongestFolded, apart*(o.loud/o.keep))
	}
	o.entries, o.mostSenders = in.Len, len(s.round.Slots)
	return v.add(&scan.Sums, s.bounds, o)
}

// locate appends so many senders or groups to a list, in a view's frame and on a torus around its center.
func (s *scanner) locate(to *list, v *view, groups bool, runs []simd.Run, entries int) {
	if entries == 0 {
		return
	}
	to.reserve(to.Len + entries)
	s.stats.VectorTerms += int64(entries)
	a, loops := &s.locating, s.round.loops
	if s.bounds.shortest > 0 {
		a.Around([3]float64{v.cx, v.cy, v.cz}, &s.bounds.period) // the stations span at most 1.25 periods
		loops = &s.bounds.kinds[simd.Wrapped]
	}
	a.Out, a.Runs, a.RunCount, a.Origin, a.Scale = &to.List, &runs[0], len(runs), v.origin, v.scale
	if s.round.Supply(a, groups); groups {
		loops.LocateGroups(a)
	} else {
		loops.Locate(a)
	}
}
