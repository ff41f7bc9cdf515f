package fieldwalk

import (
	"math"
	"slices"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
)

// bunch is some groups that together have the senders of a larger one. The vector code takes them at once.
type bunch struct {
	origin [3]float64
	size   float64 // no sender is farther from the origin
	count  int
	groups [simd.BunchLanes]int32
	below  [simd.BunchLanes]int32 // each group's own bunch, or 0 if it has no parts
}

// bunches is a round's groups with their moments. The first has all senders. Many rounds need none, so the
// first listener that does makes them, for all workers.
type bunches struct {
	once    sync.Once
	all     []bunch
	columns [][simd.BunchLanes]float32 // of one after the other
}

// bunched returns the round's bunches.
func (s *senders) bunched() *bunches {
	b := &s.bunches
	b.once.Do(func() {
		b.all, b.columns = b.all[:0], b.columns[:0]
		b.add(&s.forest, 0, s.bounds)
	})
	return b
}

// add makes the bunch of a group and those below it, and returns the group's moments.
func (b *bunches) add(f *forest, id int32, by *bounds) (whole moments) {
	at, width, made := len(b.all), simd.BunchColumns(by.axes), f.bunchOf(id)
	b.all, b.columns = append(b.all, made), slices.Grow(b.columns, width)[:(at+1)*width]
	clear(b.columns[at*width:])
	center, perRadius, perSize := f.centroid(id), 1/f.groups[id].radius, 1/made.size
	for lane, part := range made.groups[:made.count] {
		var m moments
		if f.groups[part].parts == 0 {
			m.measure(f, part)
		} else {
			b.all[at].below[lane] = int32(len(b.all))
			m = b.add(f, part, by)
		}
		columns, radius, centroid := b.columns[at*width:][:width], f.groups[part].radius, f.centroid(part)
		var offset [3]float64
		for axis := range by.axes {
			columns[axis][lane], offset[axis] = float32((centroid[axis]-made.origin[axis])*perSize), (centroid[axis]-center[axis])*perRadius
		}
		columns[simd.BunchRadius][lane] = float32(safety*radius*perSize + 2*bunchMisplacement)
		columns[simd.BunchStrength][lane], columns[simd.BunchWeight][lane] = float32(1/math.Sqrt(f.weakness[part])), float32(f.weight[part])
		m.expand(columns, lane, radius*perSize, by.Alpha, by.axes)
		whole.join(&m, f.weight[part]/f.weight[id], radius*perRadius, &offset, by.axes)
	}
	return whole
}

func (f *forest) centroid(id int32) [3]float64 { return [3]float64{f.x[id], f.y[id], f.z[id]} }

// bunchOf opens the widest of a group's parts for as long as they fit into a bunch.
func (f *forest) bunchOf(id int32) (b bunch) {
	for b.groups[0], b.count = id, 1; ; {
		widest := -1
		for i, part := range b.groups[:b.count] {
			if g := &f.groups[part]; g.parts > 0 && b.count+int(g.parts)-1 <= len(b.groups) && (widest < 0 || g.radius > f.groups[b.groups[widest]].radius) {
				widest = i
			}
		}
		if widest < 0 {
			break
		}
		g := &f.groups[b.groups[widest]]
		b.groups[widest] = g.firstPart
		for part := g.firstPart + 1; part < g.firstPart+g.parts; part++ {
			b.groups[b.count], b.count = part, b.count+1
		}
	}
	// On a torus, no centroid is then more than 0.625 periods from the origin.
	low, high := f.centroid(id), f.centroid(id)
	for _, part := range b.groups[:b.count] {
		for axis, x := range f.centroid(part) {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
		b.size = bitwise.Max(b.size, f.groups[part].radius)
	}
	square := 0.0
	for axis := range low {
		half := (high[axis] - low[axis]) / 2
		b.origin[axis], square = low[axis]+half, square+half*half
	}
	b.size += math.Sqrt(square)
	return b
}
