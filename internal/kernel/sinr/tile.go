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
const loudestNoise = 0x1p120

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

func (w *worker) offsets(tile int32) []float32 {
	size := w.bounds.axes * kd.Lanes
	return w.r.offsets[int(tile)*size:][:size]
}

func (w *worker) listeners(tile int32) uint64 {
	return w.round.Listeners.Tile(tile) &^ w.round.sending.Tile(tile)
}

// resolveTile decides a tile's listeners from the level above it. Unless it must
// , it declines a tile that would gain from a step of its own.
func (w *worker) resolveTile(node *kd.Node, parent *level, must bool) (done bool) {
	b, l, tile, scale := w.bounds, &w.tile, node.FirstTile, parent.scale
	listeners, actual := w.listeners(tile), node.Radius*scale
	if listeners == 0 {
		return true
	}
	if !must && (parent.grouped > 0 || actual < 4*b.finest) {
		return false
	}
	w.center(l, node, parent)
	var least, most float64
	if w.round.sending.Tile(tile) == 0 {
		if least, most = w.gap(node, l, parent); least > scale {
			return true
		}
		if !must && least > actual && parent.singles.Len > 64 {
			return false
		}
	}
	w.stats.Tile += int64(bits.OnesCount64(listeners))
	l.radius = widened * larger(actual, b.finest)
	o := folding{rule: &b.rules[0].singles}
	o.keep = larger(o.opening*l.radius, smaller(most+tileClearance*l.radius, 1.01*scale+l.radius))
	w.inherit(l, parent, o.keep)
	a, clearance := &w.near, o.keep-l.radius
	a.Center[0], a.Center[1], a.Center[2] = w.scan.Center[0], w.scan.Center[1], w.scan.Center[2]
	a.Offsets, a.Spread = &w.offsets(tile)[0], float32(actual)
	w.scan.Soon = a.Offsets
	w.fold(l, &parent.singles, &l.singles, &o, b.Fold)
	if !w.sumNear(listeners, clearance) {
		w.resolveEach(tile, parent)
		return true
	}
	heard, refined := listeners&a.Positive&a.Sure, uint64(0)
	for open := listeners &^ a.Sure; open != 0; open &= open - 1 {
		lane, named := bits.TrailingZeros64(open), !w.round.Anonymous
		w.stats.Climb++
		hears, from := w.climb(lane, w.offsets(tile), parent, named)
		nearest := float64(math.Float32frombits(a.Nearest[lane]))
		if hears && named && nearest > 0.9*clearance*clearance { // the sender may be one that the tile folded
			from = parent
		}
		if from != nil {
			w.refined[lane] = w.refine(tile*kd.Lanes+int32(lane), from, 2.5*math.Sqrt(nearest)/scale)
		}
		switch {
		case from != nil && w.refined[lane] >= 0:
			refined |= 1 << lane
		case from == nil && hears:
			heard |= 1 << lane
		}
	}
	w.emit(tile, heard, refined)
	return true
}

// emit records the lanes of a tile that heard their nearest on its list, or whom refine found.
func (w *worker) emit(tile int32, heard, refined uint64) {
	h, lanes := w.heard, heard|refined
	if lanes == 0 {
		return
	}
	if h.Hits = append(h.Hits, Hit{tile, lanes}); w.round.Anonymous {
		return
	}
	start, count := len(h.From), bits.OnesCount64(lanes)
	h.From = slices.Grow(h.From, count)[:start+count]
	from := h.From[start:]
	if rest := lanes; heard != 0 {
		ids, slots, nearest, place := w.tile.singles.ids(), w.round.slots, &w.near.Nearest, ^w.near.Mask
		for i := range from {
			from[i] = slots[ids[nearest[bits.TrailingZeros64(rest)%kd.Lanes]&place]]
			rest &= rest - 1
		}
	}
	for ; refined != 0; refined &= refined - 1 {
		from[bits.OnesCount64(lanes&(refined&-refined-1))] = w.refined[bits.TrailingZeros64(refined)]
	}
}

// sumNear has the vector code decide some listeners by the tile's level, unless it could be sure of none.
// No folded sender that could be heard is within clearance of one.
func (w *worker) sumNear(listeners uint64, clearance float64) (summed bool) {
	b, a, l, n := w.bounds, &w.near, &w.tile, w.tile.singles.Len
	placeBits := bits.Len(uint(n))
	// The floor keeps the relative error of every gain within largestError, and the nearest one in range.
	steady := b.GainError + b.alpha*(stretch+(2+float64(int(1)<<placeBits))*epsilon) + float64(n+16)*epsilon
	if n == 0 || steady > largestError/2 {
		return false
	}
	closest := larger(b.alpha, 1) * (misplacement * 2 / largestError)
	a.Listeners, a.Mask, a.Unit = listeners, ^uint32(0)<<placeBits, l.lawUnit()
	a.Floor = float32(larger(closest*closest, b.closest*float64(a.Unit)))
	// The nearest gain goes into the sum and out again, which rounds it n times.
	beta := w.r.Law.Beta
	a.Blur[0], a.Blur[1] = float32(compound*(steady+beta*float64(n+2)*epsilon)), float32(compound*b.alpha*misplacement)
	if a.Clearance, a.Loudness = 1, 0; clearance <= margin*l.scale {
		a.Clearance, a.Loudness = float32(clearance*clearance), 1+4*largestError
	}
	noise := smaller(b.power(l.unit), loudestNoise)
	l.narrow(a, b.axes, beta, float64(a.Spread), noise, beta*float64(n+1)*simd.LeastGain+8*epsilon*noise)
	switch {
	case bits.OnesCount64(listeners) < fewListeners:
		b.NearFew(a)
	case w.round.Anonymous:
		b.NearUnnamed(a)
	default:
		b.Near(a)
	}
	return true
}

// resolveSpot decides a node whose stations share one position, once for all of them.
func (w *worker) resolveSpot(node *kd.Node, l *level) {
	sender := w.hearAt(node.FirstTile*kd.Lanes, l)
	for tile := node.FirstTile; tile < node.EndTile && sender >= 0; tile++ {
		w.heard.add(tile, w.listeners(tile), w.round.Anonymous, func(int) int32 { return sender })
	}
}

// resolveEach decides one by one the listeners of a tile that has too many senders around it.
func (w *worker) resolveEach(tile int32, l *level) {
	w.decideEach(tile, w.listeners(tile), func(slot int32) int32 { return w.hearAt(slot, l) })
}

func (w *worker) decideEach(tile int32, listeners uint64, hear func(slot int32) int32) {
	var heard uint64
	var senders [kd.Lanes]int32
	for slot := range kd.Slots(tile, listeners) {
		if senders[slot%kd.Lanes] = hear(slot); senders[slot%kd.Lanes] >= 0 {
			heard |= 1 << (slot % kd.Lanes)
		}
	}
	w.heard.add(tile, heard, w.round.Anonymous, func(lane int) int32 { return senders[lane] })
}
