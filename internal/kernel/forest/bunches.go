package forest

import (
	"math"
	"slices"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
)

// Misplacement bounds how far rounding moves a point of a bunch, over the bunch's size.
const Misplacement = 8 * 0x1p-24

// Bunch is some groups that together have the senders of a larger one. The vector code takes them at once.
type Bunch struct {
	Origin [3]float64
	Size   float64 // no sender is farther from the origin
	Count  int
	Groups [simd.BunchLanes]int32
	Below  [simd.BunchLanes]int32 // each group's own bunch, or 0 if it has no parts
}

// Bunches is a round's groups with their moments. The first has all senders.
type Bunches struct {
	All     []Bunch
	columns [][simd.BunchLanes]float32 // of one after the other
	width   int                        // how many each has

	once    sync.Once
	alpha   float64
	periods [3]float64
	lanes   []int32 // by group: how many it takes in the bunch above
}

// Bunches returns those of a grouped round. Many rounds need none, so the first call makes them, for all workers.
// An axis that does not wrap has the period 0.
func (f *Forest) Bunches(alpha float64, periods *[3]float64) *Bunches {
	b := &f.bunches
	b.once.Do(func() {
		b.alpha, b.periods, b.width = alpha, *periods, simd.BunchColumns(f.tree.Axes)
		b.remake(&f.grouping)
	})
	return b
}

// Columns returns a bunch's, for simd.BunchArgs.
func (b *Bunches) Columns(bunch int32) *float32 { return &b.columns[int(bunch)*b.width][0] }

// remake returns the moments of all senders.
func (b *Bunches) remake(f *grouping) moments {
	groups := int(f.used.Load())
	b.All, b.columns, b.lanes = b.All[:0], b.columns[:0], slices.Grow(b.lanes[:0], groups)[:groups]
	b.plan(f, 0)
	return b.add(f, 0)
}

// add makes the bunch of a group and those below it, and returns the group's moments.
func (b *Bunches) add(f *grouping, id int32) (whole moments) {
	at, width, axes, made := len(b.All), b.width, f.of.tree.Axes, b.bunchOf(f, id)
	b.All, b.columns = append(b.All, made), slices.Grow(b.columns, width)[:(at+1)*width]
	clear(b.columns[at*width:])
	center, perRadius, perSize := f.centroid(id), 1/f.groups[id].radius, 1/made.Size
	for lane, part := range made.Groups[:made.Count] {
		var m moments
		if f.groups[part].parts == 0 {
			m.measure(f, part, &b.periods)
		} else {
			b.All[at].Below[lane] = int32(len(b.All))
			m = b.add(f, part)
		}
		columns, radius, centroid := b.columns[at*width:][:width], f.groups[part].radius, f.centroid(part)
		var offset [3]float64
		for axis := range axes {
			columns[axis][lane], offset[axis] = float32((centroid[axis]-made.Origin[axis])*perSize), (centroid[axis]-center[axis])*perRadius
		}
		columns[simd.BunchRadius][lane] = outward(radius * perSize)
		columns[simd.BunchSide][lane] = outward(b.acrossSeams(m.side*radius) * perSize)
		columns[simd.BunchStrength][lane], columns[simd.BunchWeight][lane] = float32(1/math.Sqrt(f.weakness[part])), float32(f.weight[part])
		m.expand(columns, lane, radius*perSize, b.alpha, axes)
		whole.join(&m, f.weight[part]/f.weight[id], radius*perRadius, &offset, &b.periods, axes)
	}
	return whole
}

// acrossSeams doubles a side that may reach across both seams of an axis. The vector code counts only the nearer one.
func (b *Bunches) acrossSeams(side float64) float64 {
	for _, period := range b.periods {
		if period > 0 && side > 0.49*period {
			return 2 * side
		}
	}
	return side
}

// outward rounds a length in a bunch so that it still holds what it did, wherever that is misplaced to.
func outward(length float64) float32 { return float32(1.001*length + 2*Misplacement) }

func (f *grouping) centroid(id int32) [3]float64 { return [3]float64{f.x[id], f.y[id], f.z[id]} }

// plan returns how many lanes a group's parts take in a bunch, if the fullest get bunches of their own until the others
// fit. That makes the fewest bunches.
func (b *Bunches) plan(f *grouping, id int32) (total int32) {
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
func (b *Bunches) fill(to *Bunch, f *grouping, id int32) {
	g := &f.groups[id]
	for part := g.firstPart; part < g.firstPart+g.parts; part++ {
		if b.lanes[part] > 1 {
			b.fill(to, f, part)
		} else {
			to.Groups[to.Count], to.Count = part, to.Count+1
		}
	}
}

// bunchOf returns a group's bunch, without those below it.
func (b *Bunches) bunchOf(f *grouping, id int32) (made Bunch) {
	if b.fill(&made, f, id); made.Count == 0 {
		made.Groups[0], made.Count = id, 1
	}
	// On a torus, no centroid is then more than 0.625 periods from the origin.
	low, high := f.centroid(id), f.centroid(id)
	for _, part := range made.Groups[:made.Count] {
		for axis, x := range f.centroid(part) {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
		made.Size = bitwise.Max(made.Size, f.groups[part].radius)
	}
	square := 0.0
	for axis := range low {
		half := (high[axis] - low[axis]) / 2
		made.Origin[axis], square = low[axis]+half, square+half*half
	}
	made.Size += math.Sqrt(square)
	return made
}
