package engine

import (
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

const (
	// From one sender in this many slots, the kernel reads their positions so much faster in the
	// order of memory that ordering them pays.
	slotsPerOrderedSender = 64
	// A multiple of 64, so that spans share no word of a set.
	tilesPerOrderSpan = 512
)

// order lists the senders of a busy round by slot, on all workers.
type order struct {
	pool    *pool.Pool
	tiles   int
	markers []marker // by worker
	set     *kd.Set  // the senders of the last take
	before  []int    // by span: the senders in earlier ones
	senders []int32

	merge, write func(worker, span int)
}

// marker is one worker's memory. With a bit for each slot, its marks stay in that worker's cache.
type marker struct {
	marks  []uint64 // by tile; nil until it draws
	used   bool     // since the last take
	places []int32
	_      [72]byte
}

func newOrder(tree *kd.Tree, workers *pool.Pool) *order {
	o := &order{pool: workers, tiles: tree.Tiles(), set: tree.NewSet(), markers: make([]marker, workers.Size())}
	o.before = make([]int, 1+(o.tiles+tilesPerOrderSpan-1)/tilesPerOrderSpan)
	o.merge, o.write = o.mergeSpan, o.writeSpan
	return o
}

// mark draws a block. It may run beside calls for other workers.
func (o *order) mark(worker int, b *block, a *Air) {
	m := &o.markers[worker]
	if m.marks == nil {
		m.marks = huge.Make[uint64](o.tiles)
	}
	m.places, m.used = b.places(m.places, a), true
	toSlots(m.places, b.cohort.slots)
	marks := m.marks
	for _, slot := range m.places {
		marks[slot>>6] |= 1 << (slot & 63)
	}
}

// take returns the marked senders, valid until the next call, and clears the marks.
func (o *order) take() []int32 {
	spans := len(o.before) - 1
	o.pool.Each(spans, o.merge)
	for i := range o.markers {
		o.markers[i].used = false
	}
	for span := range spans {
		o.before[span+1] += o.before[span]
	}
	o.senders = huge.Grow(o.senders[:0], o.before[spans])[:o.before[spans]]
	o.pool.Each(spans, o.write)
	return o.senders
}

func (o *order) tilesOf(span int) (from, to int32) {
	return int32(span * tilesPerOrderSpan), int32(min(o.tiles, (span+1)*tilesPerOrderSpan))
}

func (o *order) mergeSpan(_, span int) {
	from, to := o.tilesOf(span)
	var memory [tilesPerOrderSpan]uint64
	merged, count := memory[:to-from], 0
	for i := range o.markers {
		if m := &o.markers[i]; m.used {
			marks := m.marks[from:][:len(merged)]
			for i, lanes := range marks {
				merged[i] |= lanes
			}
			clear(marks)
		}
	}
	for _, lanes := range merged {
		count += bits.OnesCount64(lanes)
	}
	o.set.SetTiles(from, merged)
	o.before[span+1] = count
}

func (o *order) writeSpan(_, span int) {
	from, to := o.tilesOf(span)
	o.set.List(o.senders[o.before[span]:o.before[span+1]], from, to)
}
