package engine

import (
	"math"
	"slices"
	"sort"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// reaches bounds how far each station can be heard. Powers within one binade share a ball, so that a
// giant widens only its own.
type reaches struct {
	balls   []kd.Ball // by class, in the order of their radii
	classOf []uint8   // by slot; nil if all powers are nominal
	classes []span    // by node
}

type span struct{ least, most uint8 }

// init widens each ball by a margin.
func (r *reaches) init(space kd.Space, law rule.Law, powers []float64, margin float64) {
	if powers == nil {
		r.balls = []kd.Ball{space.Ball(law.Reach(1) + margin)}
		return
	}
	binade := func(power float64) uint64 { return math.Float64bits(power) >> 52 }
	first := binade(rule.LeastPower)
	strongest := make([]float64, binade(rule.MostPower)-first+1)
	r.classOf, r.classes = make([]uint8, len(powers)), make([]span, len(space.Nodes))
	for i := range r.classes {
		r.classes[i].least = math.MaxUint8
	}
	for tile, lanes := range space.Occupied {
		own := span{least: math.MaxUint8}
		for slot := range kd.Slots(int32(tile), lanes) {
			class := uint8(binade(powers[slot]) - first)
			if r.classOf[slot], own = class, own.with(span{class, class}); powers[slot] > strongest[class] {
				strongest[class] = powers[slot]
			}
		}
		for node := space.Leaf[tile]; r.classes[node] != own.with(r.classes[node]); node = max(0, space.Nodes[node].Parent) {
			r.classes[node] = own.with(r.classes[node])
		}
	}
	r.balls = make([]kd.Ball, len(strongest))
	for class, power := range strongest {
		if power > 0 {
			r.balls[class] = space.Ball(law.Reach(power) + margin)
		}
	}
}

func (s span) with(other span) span { return span{min(s.least, other.least), max(s.most, other.most)} }

// under returns the smallest and the largest ball of a node's stations.
func (r *reaches) under(node int32) (least, most *kd.Ball) {
	if r.classOf == nil {
		return &r.balls[0], &r.balls[0]
	}
	return &r.balls[r.classes[node].least], &r.balls[r.classes[node].most]
}

func (r *reaches) of(slot int32) *kd.Ball {
	if r.classOf == nil {
		return &r.balls[0]
	}
	return &r.balls[r.classOf[slot]]
}

// sort puts slots in the order of their classes, by way of some spare memory that it returns.
func (r *reaches) sort(slots, spare []int32) []int32 {
	if r.classOf == nil {
		return spare
	}
	var next [math.MaxUint8 + 2]int32
	for _, slot := range slots {
		next[int(r.classOf[slot])+1]++
	}
	for class := range r.balls {
		next[class+1] += next[class]
	}
	spare = slices.Grow(spare[:0], len(slots))[:len(slots)]
	for _, slot := range slots {
		spare[next[r.classOf[slot]]] = slot
		next[r.classOf[slot]]++
	}
	copy(slots, spare)
	return spare
}

// narrow is Ball.Narrow with each slot's own ball. The slots are sorted, and stay so.
func (r *reaches) narrow(kept, slots []int32, node *kd.Node) (_ []int32, covering int) {
	for len(slots) > 0 {
		ball, alike := r.of(slots[0]), len(slots)
		if r.of(slots[alike-1]) != ball {
			alike = sort.Search(alike, func(i int) bool { return r.of(slots[i]) != ball })
		}
		var more int
		kept, more = ball.Narrow(kept, slots[:alike], node)
		slots, covering = slots[alike:], covering+more
	}
	return kept, covering
}
