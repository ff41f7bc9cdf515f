package sinr

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// loudestNoise caps the noise in float32. No sure listener has a gain near it.
const loudestNoise = 0x1p100

func (r *Resolver) measureTiles() {
	tree := r.Space.Tree
	size := tree.Axes * kd.Lanes
	r.offsets = huge.Make[float32](tree.Tiles() * size)
	r.pool.Spans(tree.Tiles(), 256, func(_, from, to int) {
		for tile := from; tile < to; tile++ {
			node := &tree.Nodes[tree.Leaf[tile]]
			if node.Radius == 0 {
				continue
			}
			var center [3]float64
			center[0], center[1], center[2] = node.Center()
			for i, x := range tree.Coordinates(int32(tile)) {
				r.offsets[tile*size+i] = float32((x - center[i/kd.Lanes]) / node.Radius)
			}
		}
	})
}

func (w *worker) resolveTile(node *kd.Node, l *level) {
	tile := node.FirstTile
	listeners := w.round.Listeners.Tile(tile)
	for _, slot := range l.near.slots() { // the tile's own senders are never far
		listeners &^= 1 << uint32(slot-tile*kd.Lanes)
	}
	if listeners == 0 {
		return
	}
	a := w.sumTile(node, l, listeners)
	heard := listeners & a.Sure & a.Positive
	for open := listeners &^ a.Sure; open != 0; open &= open - 1 {
		lane := bits.TrailingZeros64(open)
		x, y, z := w.r.Space.XYZ(tile*kd.Lanes + int32(lane))
		if sender := w.refine(x, y, z, l, w.tileEstimate(lane)); sender >= 0 {
			heard |= 1 << lane
			a.Sender[lane] = sender
		}
	}
	w.emit(tile, heard, &a.Sender)
}

func (w *worker) sumTile(node *kd.Node, l *level, listeners uint64) *simd.NearArgs {
	b, a, near := w.r.bounds, &w.tile, l.near
	w.stats.Tile += int64(bits.OnesCount64(listeners))
	near.show(&a.View)
	scale, toUnit := twoTo(-l.unit), twoTo(near.exponent-l.unit)
	a.Scale = float32(toUnit)
	a.Center[0], a.Center[1], a.Center[2] = float32((l.cx-near.x)*scale), float32((l.cy-near.y)*scale), float32((l.cz-near.z)*scale)
	a.Tile, a.Listeners = &w.r.offsets[int(node.FirstTile)*w.r.Space.Axes*kd.Lanes], listeners
	a.Spread = float32(node.Radius * scale)

	// Rounding moves a sender at distance d from a listener by at most shift + 2ε·d. The floor keeps
	// the relative error of every gain within largestError, and the nearest one unclamped.
	shift := epsilon * (2*toUnit + 10)
	steady := b.GainError + (5*b.alpha+float64(near.len+16))*epsilon
	a.Blur[0], a.Blur[1] = float32(compound*steady), float32(compound*b.alpha*shift)
	closest := larger(b.alpha, 1) * shift * (2 / largestError)
	a.Floor = float32(larger(closest*closest, b.closest))
	if steady > largestError/2 {
		a.Floor = float32(math.Inf(1))
	}
	// The noise's own rounding matters only beside a signal as large, which Blur covers.
	a.Noise = float32(smaller(b.power(l.unit), loudestNoise))
	l.narrow(a, float64(near.len)/simd.GainLimit)
	b.Near(a)
	return a
}

// tileEstimate returns what sumTile found for a lane. Each gain may have been clamped from below.
func (w *worker) tileEstimate(lane int) estimate {
	a, beta := &w.tile, w.r.Law.Beta
	return estimate{
		margin: float64(a.Margin[lane]), tolerance: float64(a.Tolerance[lane]) + beta*float64(a.Len)/simd.GainLimit,
		weight: beta, sender: a.Sender[lane],
	}
}

// resolveSpot decides a node whose stations share one position, once for all of them.
func (w *worker) resolveSpot(node *kd.Node, l *level) {
	sender := w.refine(node.Low[0], node.Low[1], node.Low[2], l, estimate{tolerance: math.Inf(1)})
	if sender < 0 {
		return
	}
	for lane := range w.tile.Sender {
		w.tile.Sender[lane] = sender
	}
	for tile := node.FirstTile; tile < node.EndTile; tile++ {
		// Any other sender on the spot would have drowned this one.
		w.emit(tile, w.round.Listeners.Tile(tile)&^(1<<uint32(sender-tile*kd.Lanes)), &w.tile.Sender)
	}
}

func (w *worker) emit(tile int32, lanes uint64, senders *[kd.Lanes]int32) {
	if lanes == 0 {
		return
	}
	h := w.heard
	h.Hits = append(h.Hits, Hit{tile, lanes})
	if w.round.Anonymous {
		return
	}
	start, count := len(h.From), bits.OnesCount64(lanes)
	h.From = slices.Grow(h.From, count)[:start+count]
	for i := range h.From[start:] {
		h.From[start+i] = senders[bits.TrailingZeros64(lanes)%kd.Lanes]
		lanes &= lanes - 1
	}
}
