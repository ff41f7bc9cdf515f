package engine

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// fewestSharedDraws is the expected number of senders from which workers share a draw.
const fewestSharedDraws = 2048

// roundDraw draws the senders of one round of an Air, block by block.
type roundDraw struct {
	air      *Air
	blocks   []block
	expected float64
	senders  []int32
	ordered  *kd.Set // the senders of the last shared draw, if it listed them by slot

	drawItem, markItem func(worker, item int)
}

type block struct {
	cohort  *cohort
	index   int
	coin    random.Coin
	draws   random.Stream
	senders []int32
}

func (d *roundDraw) init(a *Air) {
	d.air, d.drawItem = a, func(_, item int) { d.blocks[item].draw(a) }
	d.markItem = func(worker, item int) { a.e.order.mark(worker, &d.blocks[item], a) }
}

// plan lists a round's blocks. If there is a rhythm, only the engine's goroutine may call it.
func (d *roundDraw) plan(round int64) {
	a := d.air
	factor, draws := 1.0, a.e.draws.With(uint64(round))
	if a.Rhythm != nil {
		factor = a.Rhythm(round)
	}
	d.blocks, d.expected = d.blocks[:0], 0
	for number, g := range a.cohorts {
		if len(g.slots) == 0 {
			continue
		}
		coin, own := g.coin, draws.With(uint64(number))
		if factor != 1 {
			coin = a.e.coinOf(g.probability * factor)
		}
		d.expected += g.probability * factor * float64(len(g.slots))
		for index := range blocksIn(len(g.slots)) {
			d.blocks = slices.Grow(d.blocks, 1)[:len(d.blocks)+1] // keeps the block's memory
			b := &d.blocks[len(d.blocks)-1]
			b.cohort, b.index, b.coin, b.draws = g, index, coin, own
		}
	}
}

// shared plans and draws a round, on all workers if it is large.
func (d *roundDraw) shared(round int64) []int32 {
	d.ordered = nil
	if d.plan(round); d.expected < fewestSharedDraws {
		return d.alone()
	}
	e := d.air.e
	if d.expected*slotsPerOrderedSender < float64(len(e.tree.StationAt)) {
		e.Pool.Each(len(d.blocks), d.drawItem)
		return d.join()
	}
	if e.order == nil {
		e.order = newOrder(e.tree, e.Pool)
	}
	e.Pool.Each(len(d.blocks), d.markItem)
	d.ordered = e.order.set
	return e.order.take()
}

// alone draws the planned round on the calling goroutine.
func (d *roundDraw) alone() []int32 {
	for i := range d.blocks {
		d.blocks[i].draw(d.air)
	}
	return d.join()
}

func (d *roundDraw) join() []int32 {
	d.senders = d.senders[:0]
	for i := range d.blocks {
		d.senders = append(d.senders, d.blocks[i].senders...)
	}
	return d.senders
}

func (b *block) draw(a *Air) {
	b.senders = b.places(b.senders, a)
	toSlots(b.senders, b.cohort.slots)
}

// places returns the places in the cohort of the block's senders, in the given memory.
func (b *block) places(memory []int32, a *Air) []int32 {
	drawn := drawBlock(memory[:0], b.coin, b.draws, b.index, len(b.cohort.slots))
	if !b.cohort.thinned {
		return drawn
	}
	kept, thin := drawn[:0], b.draws.With(^uint64(b.index))
	for _, place := range drawn {
		if thin.Float64() < a.thinning[b.cohort.slots[place]] {
			kept = append(kept, place)
		}
	}
	return kept
}
