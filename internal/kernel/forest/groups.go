package forest

import (
	"slices"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// These set the speed alone.
const (
	// A group of up to leafSenders has no parts. Far from all listeners it may have up to remoteSenders.
	leafSenders, remoteSenders = 96, 512
	// One without parts stays whole up to this many times the limit, as opening it lists every sender.
	leafGrain = 1.8
)

// group is the senders under one node of the index.
type group struct {
	first, count     int32   // its senders
	firstPart, parts int32   // the groups that it consists of, or none if it is small
	radius           float64 // bounds its senders' distances from their centroid
	widestPart       float64
}

// grouping holds a round's groups. The first is all of its senders.
type grouping struct {
	of     *Forest
	groups []group
	// By group: the centroid, the least weakness, the sum of the senders' shares of power, and the root of the
	// sum of their squared distances from the centroid. Centroid and sum count each sender by its share.
	x, y, z, weakness, weight, spread []float64
	// Along no direction is the share of those squares more than oval from the same for all axes.
	oval []float64
	used atomic.Int32
}

// clear makes room for the groups, and reserves the first few.
func (f *grouping) clear(reserved int) {
	// Every group that has parts has several.
	if most := min(2*len(f.of.Slots), len(f.of.tree.Nodes)) + reserved + simd.Pad; most > len(f.groups) {
		f.groups = make([]group, most+most/4)
		columns(len(f.groups), &f.x, &f.y, &f.z, &f.weakness, &f.weight, &f.spread, &f.oval)
	}
	f.used.Store(int32(reserved))
}

// RunOf returns the ids of a group's senders.
func (f *Forest) RunOf(group int32) simd.Run {
	g := &f.grouping.groups[group]
	return simd.Run{First: int(g.first), Len: int(g.count)}
}

func (f *grouping) copyGroup(to, from int32) {
	f.groups[to], f.x[to], f.y[to], f.z[to], f.weight[to], f.spread[to] = f.groups[from], f.x[from], f.y[from], f.z[from], f.weight[from], f.spread[from]
	f.weakness[to], f.oval[to] = f.weakness[from], f.oval[from]
}

// form makes a group of some senders, which are all of those under the node. Those of the finished
// nodes are the groups from 1 on already.
func (f *grouping) form(id int32, node *kd.Node, first, count int32, finished []int32) {
	tree := f.of.tree
	if finished != nil {
		i, _ := slices.BinarySearchFunc(finished, node.FirstTile, func(n, tile int32) int { return int(tree.Nodes[n].FirstTile - tile) })
		if &tree.Nodes[finished[i]] == node {
			f.copyGroup(id, int32(1+i))
			return
		}
	}
	g := &f.groups[id]
	*g = group{first: first, count: count}
	if count <= leafSenders || node.IsTile() {
		f.measure(id)
		return
	}
	if count <= remoteSenders && f.isRemote(node) {
		f.measureRemote(id, node)
		return
	}
	type share struct{ node, first, count int32 }
	shares := make([]share, 0, 8)
	for child, next, end := node.FirstChild, first, first+count; next < end; child++ {
		if n := bitwise.CountBelow(f.of.Slots[next:end], tree.Nodes[child].EndTile*kd.Lanes); n > 0 {
			if shares, next = append(shares, share{child, next, n}), next+n; n > leafSenders {
				first := tree.Nodes[child].FirstChild
				huge.Prefetch(tree.Nodes, []int32{first, first + 1, first + 2, first + 3})
			}
		}
	}
	if len(shares) == 1 {
		f.form(id, &tree.Nodes[shares[0].node], first, count, finished)
		return
	}
	g.parts = int32(len(shares))
	g.firstPart = f.used.Add(g.parts) - g.parts
	for i, p := range shares {
		f.form(g.firstPart+int32(i), &tree.Nodes[p.node], p.first, p.count, finished)
	}
	f.join(id)
}

// isRemote guesses whether no listener is near a node, as behind the front of a broadcast.
func (f *grouping) isRemote(node *kd.Node) bool {
	nodes := f.of.tree.Nodes
	return node.Parent > 0 && !f.of.round.Listeners.AnyIn(&nodes[nodes[node.Parent].Parent])
}
