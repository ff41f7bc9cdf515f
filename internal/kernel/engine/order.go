package engine

import (
	"encoding/binary"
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
	marks   []byte  // by slot; workers may set bytes side by side, but not bits
	set     *kd.Set // the senders of the last take
	before  []int   // by span: the senders in earlier ones
	senders []int32
	places  [][]int32 // by worker

	pack, write func(worker, span int)
}

func newOrder(tree *kd.Tree, workers *pool.Pool) *order {
	tiles := tree.Tiles()
	o := &order{pool: workers, marks: huge.Make[byte](tiles * kd.Lanes), set: tree.NewSet(), places: make([][]int32, workers.Size())}
	o.before = make([]int, 1+(tiles+tilesPerOrderSpan-1)/tilesPerOrderSpan)
	o.pack, o.write = o.packSpan, o.writeSpan
	return o
}

// mark draws a block, in the worker's own memory. It may run beside calls for other blocks.
func (o *order) mark(worker int, b *block, a *Air) {
	places, members, marks := b.places(o.places[worker], a), b.group.slots, o.marks
	for _, place := range places {
		marks[members[place]] = 1
	}
	o.places[worker] = places
}

// take returns the marked senders, valid until the next call, and clears the marks.
func (o *order) take() []int32 {
	spans := len(o.before) - 1
	o.pool.Each(spans, o.pack)
	for span := range spans {
		o.before[span+1] += o.before[span]
	}
	o.senders = huge.Grow(o.senders[:0], o.before[spans])[:o.before[spans]]
	o.pool.Each(spans, o.write)
	return o.senders
}

func (o *order) tilesOf(span int) (from, to int) {
	return span * tilesPerOrderSpan, min(len(o.marks)/kd.Lanes, (span+1)*tilesPerOrderSpan)
}

func (o *order) packSpan(_, span int) {
	from, to := o.tilesOf(span)
	count := 0
	for tile := from; tile < to; tile++ {
		marks := (*[kd.Lanes]byte)(o.marks[tile*kd.Lanes:])
		var lanes uint64
		for first := kd.Lanes - 8; first >= 0; first -= 8 { // the product has eight marks in its top byte
			lanes = lanes<<8 | binary.LittleEndian.Uint64(marks[first:])*0x0102040810204080>>56
		}
		o.set.SetTile(int32(tile), lanes)
		count += bits.OnesCount64(lanes)
	}
	clear(o.marks[from*kd.Lanes : to*kd.Lanes])
	o.before[span+1] = count
}

func (o *order) writeSpan(_, span int) {
	from, to := o.tilesOf(span)
	senders, next := o.senders, o.before[span]
	for tile := from; tile < to; tile++ {
		for slot := range kd.Slots(int32(tile), o.set.Tile(int32(tile))) {
			senders[next] = slot
			next++
		}
	}
}
