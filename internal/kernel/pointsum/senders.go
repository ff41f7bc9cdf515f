package pointsum

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd/sumloop"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// These set the speed alone.
const (
	sendersPerProxy = 1.25
	sendersPerShare = 4096 // of the work on proxies
)

// run is a stretch of the tree's senders or proxies. For the loops, it has their weights over
// the unit, and their offsets from a corner of their box.
type run struct {
	from, to int
	unit     float64
	origin   *spatial.Point
}

func (r run) len() int { return r.to - r.from }

// node holds some senders. If they are many, it has proxies: weights at a grid's nodes, which have almost the
// same gain from afar.
type node struct {
	region
	from, to            int
	left, right         int32   // 0 in a leaf, which is no child's number as a parent comes first
	total, most         float64 // of the powers
	firstProxy, proxies int
	grid                grid
	// Of the stand-ins:
	bulk  float64 // the sum of the weights' magnitudes
	drift float64 // the weights' rounding moves a sum by at most this times the greatest gain
}

func (n *node) isLeaf() bool { return n.left == 0 }
func (n *node) senders() run { return run{n.from, n.to, n.most, &n.Low} }

// standIns returns the proxies, or else a leaf's senders.
func (n *node) standIns() run {
	if n.proxies > 0 {
		return run{n.firstProxy, n.firstProxy + n.proxies, n.bulk, &n.Low}
	}
	return n.senders()
}

// senders is the tree of a query's senders, but for the silent ones.
type senders struct {
	order   bySlot
	slots   []int32
	placeOf []int32 // by slot, and stale for those that do not send
	nodes   []node
	// The senders, and after them the proxies:
	at      []spatial.Point
	weights []float64
	rounded []sumloop.Sender

	tree     *kd.Tree
	scheme   *scheme // nil if there are no proxies
	filled   int
	crowding float64    // from 1 for senders on a surface, to moreInSpace
	parts    [][2]int32 // of the nodes, each a whole subtree
	crown    []int32    // the other nodes, children first
	offsets  [][]spatial.Point
}

// place returns a sender's place in the tree's lists, or −1.
func (s *senders) place(slot int32) int32 {
	if place := s.placeOf[slot]; int(place) < len(s.slots) && s.slots[place] == slot {
		return place
	}
	return -1
}

// gather lists the senders in the order of the index, and returns their greatest power.
func (s *senders) gather(tree *kd.Tree, r *Round) (most float64) {
	if s.tree = tree; len(s.placeOf) < len(tree.StationAt) {
		s.placeOf = make([]int32, len(tree.StationAt))
	}
	s.order.reset()
	for _, station := range r.Senders {
		if r.power(station) > 0 {
			s.order.add(tree.SlotOf[station], station)
		}
	}
	s.slots = s.order.sort(tree, s.slots)
	s.at, s.weights = resized(s.at, len(s.slots)), resized(s.weights, len(s.slots))
	for i, slot := range s.slots {
		s.at[i], s.placeOf[slot] = tree.At(slot), int32(i)
	}
	for i := range s.weights {
		s.weights[i] = r.power(s.order.number(i))
		most = larger(most, s.weights[i])
	}
	return most
}

// build makes the tree of the senders gathered, with 2^shift times their powers.
func (s *senders) build(shift int64, scheme *scheme, workers *pool.Pool) {
	s.scheme, s.nodes, s.filled, s.parts, s.crown = scheme, s.nodes[:0], len(s.slots), s.parts[:0], s.crown[:0]
	if s.crowding = 1; len(s.slots) == 0 {
		return
	}
	for i := 0; shift != 0 && i < len(s.weights); i++ {
		s.weights[i] = math.Ldexp(s.weights[i], int(shift))
	}
	if s.grow(whole(len(s.slots)), true); s.tree.Axes == 3 && scheme != nil {
		s.crowding = math.Pow(moreInSpace, s.depth())
	}
	s.at, s.weights = append(s.at, make([]spatial.Point, s.filled-len(s.at))...), append(s.weights, make([]float64, s.filled-len(s.weights))...)
	s.rounded, s.offsets = resized(s.rounded, s.filled), resized(s.offsets, workers.Size())
	workers.Each(len(s.parts), func(worker, part int) {
		for id := s.parts[part][1] - 1; id >= s.parts[part][0]; id-- {
			s.weigh(&s.nodes[id], &s.offsets[worker])
		}
	})
	for _, id := range s.crown {
		s.weigh(&s.nodes[id], &s.offsets[0])
	}
}

// depth is the senders' dimension less 2, from 0 to 1, by how their number grows with a node's width.
func (s *senders) depth() float64 {
	var counts, widths float64
	for i := range s.nodes {
		n, leaf := &s.nodes[i], &s.nodes[i]
		for !leaf.isLeaf() {
			leaf = &s.nodes[leaf.left]
		}
		if times := float64(n.to-n.from) / float64(leaf.to-leaf.from); times >= 8 && leaf.width > 0 {
			counts, widths = counts+math.Log(times), widths+math.Log(n.width)-math.Log(leaf.width)
		}
	}
	if !(widths > 0) {
		return 0
	}
	return min(max(counts/widths-2, 0), 1)
}

// grow adds a branch's nodes, and returns the first. One that is exposed is in no part yet.
func (s *senders) grow(b branch, exposed bool) int32 {
	id, n := int32(len(s.nodes)), node{from: b.from, to: b.to}
	inCrown := exposed && b.len() > sendersPerShare
	s.nodes = append(s.nodes, n)
	var box kd.Box
	if b.len() <= sumloop.Most {
		for _, power := range s.weights[b.from:b.to] {
			n.total, n.most = n.total+power, larger(n.most, power)
		}
	} else {
		left, right := b.halves(s.tree, s.slots)
		n.left = s.grow(left, inCrown)
		n.right = s.grow(right, inCrown)
		l, r := &s.nodes[n.left], &s.nodes[n.right]
		n.total, n.most = l.total+r.total, max(l.most, r.most)
		for axis := range box.Low {
			box.Low[axis], box.High[axis] = min(l.Low[axis], r.Low[axis]), max(l.High[axis], r.High[axis])
		}
	}
	if n.isLeaf() || s.tree.OfBalls() {
		box = b.enclose(s.tree, s.at)
	}
	if n.region, n.bulk = regionOf(box), n.total; s.scheme != nil {
		if n.grid = s.scheme.gridIn(&box); float64(b.len()) > sendersPerProxy*float64(n.grid.size) {
			n.firstProxy, n.proxies, s.filled = s.filled, n.grid.size, s.filled+n.grid.size
		}
	}
	if s.nodes[id] = n; inCrown {
		s.crown = append(s.crown, id)
	} else if exposed {
		s.parts = append(s.parts, [2]int32{id, int32(len(s.nodes))})
	}
	return id
}

// weigh finds a node's proxies, and rounds its runs for the loops. Its children have theirs.
func (s *senders) weigh(n *node, offsets *[]spatial.Point) {
	if n.isLeaf() {
		s.round(n.senders())
	}
	if n.proxies == 0 {
		return
	}
	g, weights := &n.grid, s.weights[n.firstProxy:][:n.proxies]
	g.nodesFrom(s.at[:n.firstProxy], spatial.Point{})
	var b bases
	// A child's proxies do as well as its senders, as the parent's polynomials are the child's too.
	take := func(part *node) {
		if part == n || part.proxies == 0 {
			for i := part.from; i < part.to; i++ {
				g.spread(weights, &b, g.offsetOf(&s.at[i]), s.weights[i])
			}
			n.drift += part.total * (g.arithmetic + float64(part.to-part.from)*0x1p-53*g.amplifies)
			return
		}
		*offsets = part.grid.nodesFrom((*offsets)[:0], g.low)
		for i, offset := range *offsets {
			g.spread(weights, &b, offset, s.weights[part.firstProxy+i])
		}
		n.drift += part.drift + part.bulk*(g.arithmetic+float64(2*part.proxies)*0x1p-53*g.amplifies)
	}
	if n.isLeaf() {
		take(n)
	} else {
		take(&s.nodes[n.left])
		take(&s.nodes[n.right])
	}
	n.bulk, n.drift = 0, n.drift+0x1p-1000 // for underflow
	for _, weight := range weights {
		n.bulk += math.Abs(weight)
	}
	s.round(n.standIns())
}

func (s *senders) round(r run) {
	for i := r.from; i < r.to; i++ {
		at, rounded := &s.at[i], &s.rounded[i]
		rounded.Offset = [3]float32{float32(at[0] - r.origin[0]), float32(at[1] - r.origin[1]), float32(at[2] - r.origin[2])}
		rounded.Weight = float32(s.weights[i] / r.unit)
	}
}
