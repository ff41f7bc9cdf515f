package fieldwalk

import (
	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// positions has a round's senders side by side, as simd's Locate reads them. A sender's id is its place here.
type positions struct {
	tree    *kd.Tree
	slots   []int32
	x, y, z []float64 // z stays 0 if the tree has two axes
	// Only for loops that have weights. A share is a power over the round's strongest.
	weakness, shares []float64
	weighs           bool
	powers           []float64 // by slot, or nil if all are nominal
}

// reserve makes room for the senders in some slots.
func (p *positions) reserve(slots []int32, powers []float64, weighs bool) {
	n := len(slots)
	p.slots, p.powers, p.weighs = slots, powers, weighs
	if room := max(len(p.x), n+n/4+4*simd.Pad); weighs && n+simd.Pad > len(p.weakness) {
		columns(room, &p.x, &p.y, &p.z, &p.weakness, &p.shares)
	} else if n+simd.Pad > len(p.x) {
		p.weakness, p.shares = nil, nil
		columns(room, &p.x, &p.y, &p.z)
	}
}

// columns makes some slices of one length, side by side in memory. The first one's capacity holds them all.
func columns(length int, slices ...*[]float64) {
	all := huge.Remake(*slices[0], length*len(slices))
	for i, s := range slices {
		*s = all[i*length:][:length]
	}
}

// gather fills in a range of the senders.
func (p *positions) gather(from, to int, r *radio) {
	xs, ys, zs := p.x[from:to], p.y[from:to], p.z[from:to]
	if p.tree.Axes == 2 {
		p.tree.PlanarXY(xs, ys, p.slots[from:to])
	} else {
		for i, slot := range p.slots[from:to] {
			xs[i], ys[i], zs[i] = p.tree.XYZ(slot)
		}
	}
	for i := from; p.weighs && i < to; i++ {
		if p.weakness[i] = 1; p.powers != nil {
			p.shares[i] = p.powers[p.slots[i]] * r.perPower
			p.weakness[i] = bitwise.Max(1, r.weakening.At(p.shares[i]))
		}
	}
}
