package sinr

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// gathered is a round with what all workers read of its senders. A sender's id is its place in slots.
type gathered struct {
	Round
	roundRadio
	serial  uint64
	sending *kd.Set
	slots   []int32 // in their own order if the round is grouped
	listed  []int32 // the memory of slots, unless they are the round's own
	x, y, z []float64
	// Only for loops that have weights. A share is a power over the round's strongest.
	weakness, shares []float64
	weighs           bool
	grouped          bool
	planar           bool // the tree has two axes, so z stays 0
	forest           forest
	method           Method
	cover            cover // if that is Slow
}

func (s *gathered) position(id int32) (x, y, z float64) { return s.x[id], s.y[id], s.z[id] }

// take begins a round. Its senders then need gathering, and if they are grouped, joining.
func (s *gathered) take(tree *kd.Tree, round Round, group bool) {
	if s.sending == nil {
		s.sending, s.planar = tree.NewSet(), tree.Axes == 2
	}
	handed := round.Sending != nil && group
	switch {
	case handed:
		s.sending.CopyFrom(round.Sending)
	case s.grouped:
		s.sending.Clear()
	default:
		for _, slot := range s.slots {
			s.sending.SetTile(slot/kd.Lanes, 0)
		}
	}
	n := len(round.Senders)
	if room := max(len(s.x), n+n/4+4*simd.Pad); s.weighs && n+simd.Pad > len(s.weakness) {
		s.listed = huge.Remake(s.listed, room)
		columns(room, &s.x, &s.y, &s.z, &s.weakness, &s.shares)
	} else if n+simd.Pad > len(s.x) {
		s.listed, s.weakness, s.shares = huge.Remake(s.listed, room), nil, nil
		columns(room, &s.x, &s.y, &s.z)
	}
	s.Round, s.serial, s.slots, s.grouped = round, s.serial+1, s.listed[:n], group
	if handed {
		s.slots = round.Senders
		return
	}
	for _, slot := range round.Senders {
		s.sending.Add(slot)
	}
	if !group {
		copy(s.slots, round.Senders)
		return
	}
	s.sending.List(s.slots, 0, int32(tree.Tiles()))
}

func (s *gathered) gather(tree *kd.Tree, from, to int) {
	xs, ys, zs := s.x[from:to], s.y[from:to], s.z[from:to]
	if s.planar {
		tree.PlanarXY(xs, ys, s.slots[from:to])
	} else {
		for i, slot := range s.slots[from:to] {
			xs[i], ys[i], zs[i] = tree.XYZ(slot)
		}
	}
	for i := from; s.weighs && i < to; i++ {
		if s.weakness[i] = 1; s.Powers != nil {
			s.shares[i] = s.Powers[s.slots[i]] * s.perPower
			s.weakness[i] = larger(1, s.weakening.at(s.shares[i]))
		}
	}
}
