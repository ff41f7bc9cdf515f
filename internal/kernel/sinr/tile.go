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

// resolveTile decides a tile's listeners from the level above it. Unless it must, it declines a tile
// that would gain from a step of its own.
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
	o := folding{rule: &w.rulesFor(node, &b.rules[w.round.asked][0]).singles}
	var least, most, weighed, audible float64
	weights, holdsSender := w.round.kind != simd.Plain, w.round.sending.Tile(tile) != 0
	if weights {
		least, weighed, audible = w.approach(node, l, parent, holdsSender, o.opening)
	} else if !holdsSender {
		least, most = w.gap(node, l, parent)
		weighed = least
	}
	if weighed > w.round.reach*scale {
		return true
	}
	if !must && least > actual && parent.singles.Len > 64 {
		return false
	}
	w.stats.Tile += int64(bits.OnesCount64(listeners))
	l.radius = widened * larger(actual, b.finest)
	var clearance float64
	// Far from its senders, a tile keeps each station's nearest, as a node does: a folded one would be about as loud.
	doubt, beyond := !weights && most < tileDoubtGap*l.radius, 3.0
	if doubt {
		beyond = tileClearance
	}
	if o.keep = o.opening * l.radius; weights {
		clearance = w.keepLoud(&o, actual, audible)
	} else {
		o.keep = larger(o.keep, smaller(most+beyond*l.radius, 1.01*scale+l.radius))
		clearance = o.keep - l.radius
	}
	w.inherit(l, parent, clearance, margin*margin*larger(o.keep, o.loud)+actual)
	a := &w.near
	a.Center[0], a.Center[1], a.Center[2] = w.scan.Center[0], w.scan.Center[1], w.scan.Center[2]
	a.Offsets, a.Spread, a.Listeners = &w.offsets(tile)[0], float32(actual), listeners
	w.scan.Soon = a.Offsets
	w.fold(node, l, parent, false, &o)
	loops := w.reading(l)
	if l.wraps {
		a.Period = w.scan.Period
	}
	switch {
	case !w.boundNear():
		w.resolveEach(tile, parent)
	case w.round.Sense > 0:
		w.sense(tile, parent, loops)
	case w.round.fading():
		w.fade(tile, parent, loops)
	default:
		w.hear(tile, parent, loops, doubt && l.singles.Len < parent.singles.Len, clearance)
	}
	return true
}

// boundNear gives the vector code the errors of the tile's list, unless it could be sure of no listener.
func (w *worker) boundNear() (useful bool) {
	b, a, l, n := w.bounds, &w.near, &w.tile, w.tile.singles.Len
	placeBits := bits.Len(uint(n))
	// The floor keeps the relative error of every gain within largestError, and the nearest one in range.
	steady := b.GainError + b.alpha*(b.stretch+(2+float64(int(1)<<placeBits))*epsilon) + float64(n+16)*epsilon
	if n == 0 || steady > largestError/2 {
		return false
	}
	closest := larger(b.alpha, 1) * (b.misplacement * (2 / largestError))
	a.Mask, a.Unit = ^uint32(0)<<placeBits, l.lawUnit()
	a.Floor = float32(larger(closest*closest, b.closest*float64(a.Unit)))
	// The strongest gain goes into the sum and out again, which rounds it n times.
	a.Blur[0], a.Blur[1] = float32(compound*(steady+w.r.Law.Beta*float64(n+2)*epsilon)), float32(compound*b.alpha*b.misplacement)
	return true
}

// narrowField gives the vector code β times the tile's field, with some noise.
func (w *worker) narrowField(noise float64) {
	beta := w.r.Law.Beta
	w.tile.narrow(&w.near, w.bounds.axes, beta, float64(w.near.Spread), noise, beta*float64(w.tile.singles.Len+1)*simd.LeastGain+8*epsilon*noise)
}

// hear decides who hears whom without fading. No folded sender that could be heard is within clearance
// of a listener, and without doubt there is none.
func (w *worker) hear(tile int32, parent *level, loops *simd.Loops, doubt bool, clearance float64) {
	a, l := &w.near, &w.tile
	if a.Clearance, a.Loudness = 1, 0; doubt && clearance <= margin*l.scale {
		a.Clearance, a.Loudness = float32(clearance*clearance), 1+4*largestError
	}
	w.narrowField(smaller(w.noise(l), loudestNoise))
	w.sumNear(tile, loops)
	heard, refined := a.Listeners&a.Positive&a.Sure, uint64(0)
	for open := a.Listeners &^ a.Sure; open != 0; open &= open - 1 {
		lane, named := bits.TrailingZeros64(open), !w.round.Anonymous
		answer, from := w.climb(lane, w.offsets(tile), parent, named)
		if answer >= 0 && named && doubt && float64(math.Float32frombits(a.Nearest[lane])) > 0.9*clearance*clearance {
			from = parent // the sender may be one that the tile folded
		}
		if from != nil {
			refined |= w.refineLane(tile, lane, from)
		} else if answer >= 0 {
			heard |= 1 << lane
		}
	}
	w.emit(tile, heard, refined)
}

// refineLane leaves a lane's answer in w.refined, and returns its bit if it has one.
func (w *worker) refineLane(tile int32, lane int, from *level) uint64 {
	strongest := math.Sqrt(float64(math.Float32frombits(w.near.Nearest[lane])))
	inner := w.bounds.halving * strongest / (w.tile.scale * w.round.typical)
	if w.round.fading() {
		inner *= fadingRivals
	}
	w.refined[lane] = w.refine(tile*kd.Lanes+int32(lane), from, inner)
	if w.refined[lane] < 0 {
		return 0
	}
	return 1 << lane
}

// emit records the lanes of a tile that heard their sender in Nearest, or whose answer is in w.refined.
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
	rest := lanes
	if heard == 0 {
		for i := range from {
			from[i], rest = w.refined[bits.TrailingZeros64(rest)%kd.Lanes], rest&(rest-1)
		}
		return
	}
	ids, slots, nearest, place := w.tile.singles.ids(), w.round.slots, &w.near.Nearest, ^w.near.Mask
	for i := range from {
		from[i] = slots[ids[nearest[bits.TrailingZeros64(rest)%kd.Lanes]&place]]
		rest &= rest - 1
	}
	for ; refined != 0; refined &= refined - 1 {
		from[bits.OnesCount64(lanes&(refined&-refined-1))] = w.refined[bits.TrailingZeros64(refined)]
	}
}

// resolveSpot decides a node whose stations share one position, once for all of them.
func (w *worker) resolveSpot(node *kd.Node, l *level) {
	// Under fading each has its own draw, but if the least is too large then all are.
	first, least := node.FirstTile*kd.Lanes, 1.0
	for tile := node.FirstTile; tile < node.EndTile && w.round.fading(); tile++ {
		for slot := range kd.Slots(tile, w.listeners(tile)) {
			if draw := w.ask(slot).draw; draw < least {
				first, least = slot, draw
			}
		}
	}
	answer := w.refine(first, l, 0)
	for tile := node.FirstTile; tile < node.EndTile && answer >= 0; tile++ {
		if w.round.fading() {
			w.resolveEach(tile, l)
		} else {
			w.heard.add(tile, w.listeners(tile), w.round.Anonymous, func(int) int32 { return answer })
		}
	}
}

// resolveEach decides one by one the listeners of a tile that has too many senders around it.
func (w *worker) resolveEach(tile int32, l *level) {
	w.decideEach(tile, w.listeners(tile), func(slot int32) int32 { return w.refine(slot, l, 0) })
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
