package peers

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/simd/meshloop"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

const (
	// reach is how far around a block the senders are summed by pairs. Little of the gain lies
	// between it and the split.
	reach       = 0.75 * split
	binsPerCell = 4
	// Stations in a cell, on average. Of 4, 8, 12, 16 and 32, this is the fastest on most scenes.
	perCell = 16
)

// mesh is a particle-particle/particle-mesh method: cubic B-splines carry the smooth part of the
// gain over a mesh, and the rest is summed by pairs. Its lengths are in cells.
type mesh struct {
	loops  meshloop.Loops
	finest *level
	noise  float32
	at     [][2]float32 // by slot
	strips []strip
	places []float32
	slots  []int32 // by listener, with -1 for a lane that only fills a block

	senders, sorted []meshloop.Sender
	binEnds         []int32
	lists           []meshloop.Sender // each strip's senders, by bin
	starts          []int32           // in lists: by bin, and then by strip
	filter          meshloop.FilterArgs
	decide          meshloop.DecideArgs
}

// strip is the listeners in one row of cells, from left to right.
type strip struct {
	first   int // listener
	blocks  []meshloop.Block
	windows [][2]int32 // each block's range of senders, as places in mesh.starts
}

func particleMesh(space kd.Space) Method {
	box := space.Nodes[0].Box
	width, height := box.High[0]-box.Low[0], box.High[1]-box.Low[1]
	cell := math.Sqrt(perCell * width * height / float64(space.Len()))
	columns, rows := int(width/cell)+2, int(height/cell)+2
	m := &mesh{
		loops: meshloop.For(space.SIMD), noise: float32(cell * cell * cell), at: make([][2]float32, len(space.StationAt)),
		finest: newLevels(columns+origin+3, rows+origin+2, bits.Len(uint(max(columns, rows)))+2, 1.0/36/36),
		strips: make([]strip, rows), binEnds: make([]int32, binsPerCell*columns), starts: make([]int32, (binsPerCell*columns+1)*rows),
	}
	byRow := make([][]int32, rows)
	for _, slot := range space.SlotOf {
		x, y, _ := space.XYZ(slot)
		m.at[slot] = [2]float32{float32((x - box.Low[0]) / cell), float32((y - box.Low[1]) / cell)}
		byRow[int(m.at[slot][1])] = append(byRow[int(m.at[slot][1])], slot)
	}
	for row, slots := range byRow {
		slices.SortFunc(slots, func(a, b int32) int { return cmp.Compare(m.at[a][0], m.at[b][0]) })
		for m.strips[row].first = len(m.slots); len(slots) > 0; {
			slots = m.addBlock(row, slots)
		}
	}
	return Method{m.resolve, m.slots}
}

// addBlock takes the first of a row's stations, and returns the others.
func (m *mesh) addBlock(row int, slots []int32) []int32 {
	var block meshloop.Block
	var xs, ys []float32
	left := m.at[slots[0]][0]
	at := m.at[slots[0]]
	for half := range block.Nodes {
		if half > 0 && len(slots) > 0 && m.at[slots[0]][0] < left+2*reach {
			at = m.at[slots[0]]
		}
		column := int(at[0])
		block.Middle[half], block.Nodes[half] = float32(column+1), &m.finest.field[m.finest.index(column+origin-1, row+origin-1)]
		for range m.loops.Lanes {
			slot := int32(-1)
			if len(slots) > 0 && int(m.at[slots[0]][0]) < column+2 {
				slot, at, slots = slots[0], m.at[slots[0]], slots[1:]
			}
			m.slots, xs, ys = append(m.slots, slot), append(xs, at[0]), append(ys, at[1]-float32(row))
		}
	}
	start := func(x float32) int32 {
		return int32(min(max(0, int(x*binsPerCell+0.5)), len(m.binEnds))*len(m.strips) + row)
	}
	s := &m.strips[row]
	s.blocks, s.windows = append(s.blocks, block), append(s.windows, [2]int32{start(left - reach), start(at[0] + reach)})
	m.places = append(append(m.places, xs...), ys...)
	return slots
}

func (m *mesh) resolve(senders, _, heard []int32) error {
	m.senders = slices.Grow(m.senders[:0], len(senders))[:len(senders)]
	for i, slot := range senders {
		m.senders[i] = meshloop.Sender{X: m.at[slot][0], Y: m.at[slot][1], Name: slot + 1}
	}
	m.list()
	clear(m.finest.charges)
	for _, s := range m.senders {
		m.finest.spread(s.X, s.Y)
	}
	m.finest.sum(m.loops.Filter, &m.filter)
	for _, s := range m.strips {
		if len(s.blocks) == 0 {
			continue
		}
		for i, window := range s.windows {
			block, from, to := &s.blocks[i], m.starts[window[0]], m.starts[window[1]]
			block.Senders, block.SenderCount, block.Base = &m.lists[from], int(to-from), m.noise-smooth0*float32(to-from)
		}
		m.decide = meshloop.DecideArgs{
			Blocks: &s.blocks[0], BlockCount: len(s.blocks), Places: &m.places[2*s.first], Heard: &heard[s.first],
			Stride: m.finest.stride, Edge: split * split, Smooth: [2]float32{-smooth1, -smooth2},
		}
		m.loops.Decide(&m.decide)
	}
	return nil
}

// rowsNear returns the range of strips within reach of a sender.
func (m *mesh) rowsNear(s meshloop.Sender) (from, to int) {
	return max(0, int(s.Y-reach)), min(len(m.strips), int(s.Y+reach)+1)
}

// list gives each strip the senders within reach, and notes where each bin of them starts.
func (m *mesh) list() {
	rows := len(m.strips)
	next := m.starts[len(m.binEnds)*rows:] // which in the end is where the last bin ends
	clear(next)
	clear(m.binEnds)
	for _, s := range m.senders {
		from, to := m.rowsNear(s)
		if next[from]++; to < rows {
			next[to]--
		}
		m.binEnds[int(s.X*binsPerCell)]++
	}
	var inRow, total, inBins int32
	for row, change := range next {
		inRow += change
		next[row], total = total, total+inRow
	}
	for bin, count := range m.binEnds {
		m.binEnds[bin], inBins = inBins, inBins+count
	}
	m.sorted, m.lists = slices.Grow(m.sorted[:0], len(m.senders))[:len(m.senders)], slices.Grow(m.lists[:0], int(total)+1)[:total+1]
	for _, s := range m.senders {
		end := &m.binEnds[int(s.X*binsPerCell)]
		m.sorted[*end] = s
		*end++
	}
	lists, first := m.lists, int32(0)
	for bin, end := range m.binEnds {
		copy(m.starts[bin*rows:], next)
		for _, s := range m.sorted[first:end] {
			from, to := m.rowsNear(s)
			for row := from; row < to; row++ {
				lists[next[row]] = meshloop.Sender{X: s.X, Y: s.Y - float32(row), Name: s.Name}
				next[row]++
			}
		}
		first = end
	}
}
