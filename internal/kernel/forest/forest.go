// Package forest lays a round's senders side by side for the field walk. In a busy round it also makes a group of
// those under each node of the index, and knows how they lie about their centroid.
//
//	forest.go   a round → the senders' positions and powers
//	groups.go   those → groups, each with a centroid, a radius and a spread (extent.go)
//	opened.go   some groups → smaller ones, and single senders
//	bunches.go  all groups → columns for a sum at one point, with their higher moments (moments.go)
package forest

import (
	"slices"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Forest is one round's senders. A sender's id is its place in Slots. Any number of workers may read it.
type Forest struct {
	Slots   []int32
	X, Y, Z []float64 // Z stays 0 if the tree has two axes
	// Only with weights. A share is a power over the round's strongest.
	weakness, shares []float64

	grouping grouping
	bunches  Bunches

	tree       *kd.Tree
	round      *walk.Round
	weights    Weights
	sorted     []int32
	tasks      []int32
	gatherTask func(worker, task int)
}

// Weights says how a round's powers become shares and weaknesses.
type Weights struct {
	Wanted    bool          // the vector loops read weaknesses, as some do at nominal powers too
	PerPower  float64       // 1 over the strongest power
	Weakening *rule.Falloff // from a share to a weakness
}

// Init turns a forest to an index. It is not to be copied afterwards.
func (f *Forest) Init(tree *kd.Tree) {
	f.tree, f.grouping.of = tree, f
	f.gatherTask = func(_, task int) { f.gatherUnder(f.tasks[task], int32(1+task)) }
}

// Take gathers a round's senders. If they are to be grouped, it sorts them, and the group 0 has them all.
// A team may help, unless it is nil.
func (f *Forest) Take(round *walk.Round, weights Weights, grouped bool, team *walk.Team) {
	n := len(round.Senders)
	f.round, f.weights, f.Slots, f.bunches.once = round, weights, round.Senders, sync.Once{}
	if grouped && !round.InOrder {
		if n > len(f.sorted) {
			f.sorted = huge.Remake(f.sorted, n+n/4)
		}
		f.Slots = f.sorted[:n]
		round.Sending.List(f.Slots, 0, int32(f.tree.Tiles()))
	}
	switch f.reserve(n); {
	case !grouped:
		f.gather(0, n)
	case team == nil:
		f.grouping.clear(1)
		f.gatherUnder(0, 0)
	default: // each task's senders become a group, and those are joined
		f.tasks = team.Tasks
		f.grouping.clear(1 + len(f.tasks))
		team.Pool.Each(len(f.tasks), f.gatherTask)
		f.grouping.form(0, &f.tree.Nodes[0], 0, int32(n), f.tasks)
	}
}

// Supply has simd's Locate read the senders, or LocateGroups the groups.
func (f *Forest) Supply(a *simd.LocateArgs, groups bool) {
	first := f.X
	if groups {
		first = f.grouping.x
	}
	a.Columns, a.Stride = &first[0], 8*len(first)
}

func (f *Forest) reserve(n int) {
	if room := max(len(f.X), n+n/4+4*simd.Pad); f.weights.Wanted && n+simd.Pad > len(f.weakness) {
		columns(room, &f.X, &f.Y, &f.Z, &f.weakness, &f.shares)
	} else if n+simd.Pad > len(f.X) {
		f.weakness, f.shares = nil, nil
		columns(room, &f.X, &f.Y, &f.Z)
	}
}

// columns makes some slices of one length, side by side in memory. The first one's capacity holds them all.
func columns(length int, slices ...*[]float64) {
	all := huge.Remake(*slices[0], length*len(slices))
	for i, s := range slices {
		*s = all[i*length:][:length]
	}
}

// gatherUnder gathers the senders under a node, and makes them the given group.
func (f *Forest) gatherUnder(node, group int32) {
	n := &f.tree.Nodes[node]
	first, _ := slices.BinarySearch(f.Slots, n.FirstTile*kd.Lanes)
	end, _ := slices.BinarySearch(f.Slots, n.EndTile*kd.Lanes)
	if first < end {
		f.gather(first, end)
		f.grouping.form(group, n, int32(first), int32(end-first), nil)
	}
}

// gather fills in a range of the senders.
func (f *Forest) gather(from, to int) {
	xs, ys, zs := f.X[from:to], f.Y[from:to], f.Z[from:to]
	if f.tree.Axes == 2 {
		f.tree.PlanarXY(xs, ys, f.Slots[from:to])
	} else {
		for i, slot := range f.Slots[from:to] {
			xs[i], ys[i], zs[i] = f.tree.XYZ(slot)
		}
	}
	for i, powers := from, f.round.Powers; f.weights.Wanted && i < to; i++ {
		if f.weakness[i] = 1; powers != nil {
			f.shares[i] = powers[f.Slots[i]] * f.weights.PerPower
			f.weakness[i] = bitwise.Max(1, f.weights.Weakening.At(f.shares[i]))
		}
	}
}
