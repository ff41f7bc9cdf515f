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
	lanes   []int32 // by group: how many it takes in the bunch above
	all     []bunch
	columns [][simd.BunchLanes]float32 // of one after the other
}

// bunched returns the round's bunches.
func (s *senders) bunched() *bunches {
	b := &s.bunches
	b.once.Do(func() { b.remake(&s.forest, s.bounds) })
	return b
}

// remake returns the moments of all senders.
func (b *bunches) remake(f *forest, by *bounds) moments {
	groups := int(f.used.Load())
	b.all, b.columns, b.lanes = b.all[:0], b.columns[:0], slices.Grow(b.lanes[:0], groups)[:groups]
	b.plan(f, 0)
	return b.add(f, 0, by)
}

// add makes the bunch of a group and those below it, and returns the group's moments.
func (b *bunches) add(f *forest, id int32, by *bounds) (whole moments) {
	at, width, made := len(b.all), simd.BunchColumns(by.axes), b.bunchOf(f, id)
	b.all, b.columns = append(b.all, made), slices.Grow(b.columns, width)[:(at+1)*width]
	clear(b.columns[at*width:])
	center, perRadius, perSize := f.centroid(id), 1/f.groups[id].radius, 1/made.size
	for lane, part := range made.groups[:made.count] {
		var m moments
		if f.groups[part].parts == 0 {
			m.measure(f, part, by.shortest > 0)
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
		columns[simd.BunchSide][lane] = float32(safety*m.side*radius*perSize + 2*bunchMisplacement)
		columns[simd.BunchStrength][lane], columns[simd.BunchWeight][lane] = float32(1/math.Sqrt(f.weakness[part])), float32(f.weight[part])
		m.expand(columns, lane, radius*perSize, by.Alpha, by.axes)
		whole.join(&m, f.weight[part]/f.weight[id], radius*perRadius, &offset, by.axes)
	}
	return whole
}

func (f *forest) centroid(id int32) [3]float64 { return [3]float64{f.x[id], f.y[id], f.z[id]} }

// plan returns how many lanes a group's parts take in a bunch, if the fullest get bunches of their own until the others
// fit. That makes the fewest bunches.
func (b *bunches) plan(f *forest, id int32) (total int32) {
	g := &f.groups[id]
	lanes := b.lanes[g.firstPart:][:g.parts]
	for i := range lanes {
		lanes[i] = b.plan(f, g.firstPart+int32(i))
		total += lanes[i]
	}
	for total > simd.BunchLanes {
		fullest := slices.Index(lanes, slices.Max(lanes))
		total, lanes[fullest] = total-lanes[fullest]+1, 1
	}
	return max(total, 1)
}

// fill gives a bunch the lanes that were planned under a group.
func (b *bunches) fill(to *bunch, f *forest, id int32) {
	g := &f.groups[id]
	for part := g.firstPart; part < g.firstPart+g.parts; part++ {
		if b.lanes[part] > 1 {
			b.fill(to, f, part)
		} else {
			to.groups[to.count], to.count = part, to.count+1
		}
	}
}

// bunchOf returns a group's bunch, without those below it.
func (b *bunches) bunchOf(f *forest, id int32) (made bunch) {
	if b.fill(&made, f, id); made.count == 0 {
		made.groups[0], made.count = id, 1
	}
	// On a torus, no centroid is then more than 0.625 periods from the origin.
	low, high := f.centroid(id), f.centroid(id)
	for _, part := range made.groups[:made.count] {
		for axis, x := range f.centroid(part) {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
		made.size = bitwise.Max(made.size, f.groups[part].radius)
	}
	square := 0.0
	for axis := range low {
		half := (high[axis] - low[axis]) / 2
		made.origin[axis], square = low[axis]+half, square+half*half
	}
	made.size += math.Sqrt(square)
	return made
}
