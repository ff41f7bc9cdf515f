// Package peers has the usual ways to resolve a round, for the benchmarks to compare the kernel with.
// All work in the plane at α = 3 and β = 1, on one core.
package peers

import (
	"math"

	"gonum.org/v1/gonum/spatial/barneshut"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Method is a peer that has prepared for a layout.
type Method struct {
	// Resolve sets heard[slot] to the slot that each station of the given tiles hears, or to -1. What
	// it sets for a sender means nothing.
	Resolve func(senders, tiles, heard []int32) error
	// Order, if not nil, has the slot that each entry of heard stands for, or -1. Like the kernel, a
	// peer may answer in the order of its own index.
	Order []int32
}

// Peer is one way to resolve rounds.
type Peer struct {
	Name string
	// Sample is 1, or k if the peer is so slow that every k-th tile must do. It then prepares
	// nothing of weight for a round, so its cost per station is the same.
	Sample int
	New    func(kd.Space) Method
}

// All lists the peers.
var All = []Peer{
	{"scalar-all-pairs", 64, scalarAllPairs},
	{"vector-all-pairs", 8, vectorAllPairs},
	{"cutoff-2", 1, cutoff(2)},
	{"cutoff-4", 1, cutoff(4)},
	{"cutoff-8", 1, cutoff(8)},
	{"particle-mesh", 1, particleMesh},
	{"barnes-hut", 1, barnesHut},
}

// sums is what a scalar peer keeps for one listener.
type sums struct {
	total, strongest float64
	sender           int32
}

func (s *sums) add(square, count float64, sender int32) {
	gain := 1 / (square * math.Sqrt(square))
	if s.total += count * gain; gain > s.strongest && sender >= 0 {
		s.strongest, s.sender = gain, sender
	}
}

func (s *sums) verdict() int32 {
	if s.strongest >= 1+s.total-s.strongest {
		return s.sender
	}
	return -1
}

func scalarAllPairs(space kd.Space) Method {
	var bodies []body
	return Method{Resolve: func(senders, tiles, heard []int32) error {
		bodies = bodiesOf(bodies[:0], space, senders)
		for _, tile := range tiles {
			for slot := range kd.Slots(tile, space.Occupied[tile]) {
				x, y, _ := space.XYZ(slot)
				var s sums
				for _, b := range bodies {
					s.add((b.X-x)*(b.X-x)+(b.Y-y)*(b.Y-y), 1, b.slot)
				}
				heard[slot] = s.verdict()
			}
		}
		return nil
	}}
}

// vectorAllPairs asks a short cutoff who might be heard. A sender's place in so long a list would
// take most of a float32's digits from its distance.
func vectorAllPairs(space kd.Space) Method {
	v, candidates := newVectorLoop(space, simd.For(space.SIMD, 2, 3).NearUnnamed), cutoff(1)(space)
	return Method{Resolve: func(senders, tiles, heard []int32) error {
		v.list.resize(len(senders))
		for i, slot := range senders {
			v.list.set(i, space.Tree, slot)
		}
		err := candidates.Resolve(senders, tiles, heard)
		for _, tile := range tiles {
			for slot := range kd.Slots(tile, ^v.decide(tile, len(senders))) {
				heard[slot] = -1
			}
		}
		return err
	}}
}

// body is a station as a particle of mass 1.
type body struct {
	r2.Vec
	slot int32
}

func (b *body) Coord2() r2.Vec { return b.Vec }
func (b *body) Mass() float64  { return 1 }

func bodiesOf(bodies []body, space kd.Space, slots []int32) []body {
	for _, slot := range slots {
		x, y, _ := space.XYZ(slot)
		bodies = append(bodies, body{r2.Vec{X: x, Y: y}, slot})
	}
	return bodies
}

// barnesHut is gonum's, with the customary opening angle of 0.5. It fails on stacked senders.
func barnesHut(space kd.Space) Method {
	var bodies []body
	var plane barneshut.Plane
	var s sums
	add := func(_, other barneshut.Particle2, _, mass float64, offset r2.Vec) r2.Vec {
		sender := int32(-1) // a whole cell
		if b, ok := other.(*body); ok {
			sender = b.slot
		}
		s.add(r2.Norm2(offset), mass, sender)
		return r2.Vec{}
	}
	return Method{Resolve: func(senders, tiles, heard []int32) error {
		bodies, plane.Particles = bodiesOf(bodies[:0], space, senders), plane.Particles[:0]
		for i := range bodies {
			plane.Particles = append(plane.Particles, &bodies[i])
		}
		if err := plane.Reset(); err != nil {
			return err
		}
		var listener body
		for _, tile := range tiles {
			for slot := range kd.Slots(tile, space.Occupied[tile]) {
				listener.X, listener.Y, _ = space.XYZ(slot)
				s = sums{}
				plane.ForceOn(&listener, 0.5, add)
				heard[slot] = s.verdict()
			}
		}
		return nil
	}}
}
