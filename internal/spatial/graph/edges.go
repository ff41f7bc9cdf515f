package graph

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// EdgeLengths returns the shortest and the longest edge, leaving out edges of length 0, and whether
// there are such. Both lengths are 0 if no edge is left.
func (g *Graph) EdgeLengths() (shortest, longest float64, stacked bool) {
	records := make([]edgeRecord, g.pool.Size())
	for w := range records {
		records[w] = edgeRecord{edge: &g.ball, shortest: g.ball, longest: g.ball.Ball(0)}
	}
	g.pool.Spans(g.ball.Tiles(), tilesPerSpan, func(worker, from, to int) {
		for tile := int32(from); tile < int32(to) && g.ctx.Err() == nil; tile++ {
			leaf := &g.ball.Nodes[g.ball.Leaf[tile]]
			records[worker].visit(leaf, &g.ball.Nodes[0])
		}
	})
	shortest = math.Inf(1)
	for i := range records {
		r := &records[i]
		shortest, longest = min(shortest, r.shortest.Radius), max(longest, r.longest.Radius)
		stacked = stacked || r.stacked
	}
	return min(shortest, longest), longest, stacked
}

// edgeRecord holds one worker's best edges so far, as balls that tell quickly who could beat them.
type edgeRecord struct {
	edge              *kd.Ball
	shortest, longest kd.Ball
	stacked           bool
	counts            kd.Counts // scratch
}

// visit tries the pairs between a tile and the tiles of a node that do not come after it.
func (r *edgeRecord) visit(leaf, node *kd.Node) {
	b := r.edge
	if node.FirstTile > leaf.FirstTile || !b.Touches(&leaf.Box, &node.Box) {
		return
	}
	mayBeShorter := r.shortest.Touches(&leaf.Box, &node.Box)
	mayBeLonger := r.longest.Radius < b.Radius && !r.longest.Covers(&leaf.Box, &node.Box)
	if !mayBeShorter && !mayBeLonger {
		return
	}
	if node.Radius > 0 && !node.IsTile() {
		for child := node.FirstChild; child < node.EndChild; child++ {
			r.visit(leaf, &b.Nodes[child])
		}
		return
	}
	r.stacked = r.stacked || node.Radius == 0 && node.Count > 1
	other := node.FirstTile
	var shorter, longer uint64
	if mayBeShorter {
		shorter = r.shortest.MayReach(leaf.FirstTile, distinct(b.Tree, leaf), node)
	}
	if mayBeLonger {
		longer = b.MayReach(leaf.FirstTile, distinct(b.Tree, leaf), node)
		longer &^= r.longest.MustReach(leaf.FirstTile, longer, node)
	}
	// Records soon become rare, so it pays to ask for all lanes at once whether there is one.
	if shorter != 0 && !r.shortest.MayJoin(&r.counts, kd.Part{Tile: leaf.FirstTile, Lanes: shorter}, other) {
		shorter = 0
	}
	if longer != 0 && !b.MayExceed(&r.longest, kd.Part{Tile: leaf.FirstTile, Lanes: longer}, other) {
		longer = 0
	}
	for slot := range kd.Slots(leaf.FirstTile, shorter|longer) {
		lanes := distinct(b.Tree, node) &^ (1 << uint32(slot-other*kd.Lanes))
		var records uint64
		if shorter>>(slot%kd.Lanes)&1 != 0 {
			records = r.shortest.Around(slot, other, lanes)
		}
		if longer>>(slot%kd.Lanes)&1 != 0 {
			if edges := b.Around(slot, other, lanes); edges != 0 {
				records |= edges &^ r.longest.Around(slot, other, edges)
			}
		}
		for end := range kd.Slots(other, records) {
			d := b.Metric.Distance(b.At(slot), b.At(end))
			if d == 0 {
				r.stacked = true
			} else if d < r.shortest.Radius {
				r.shortest = b.Ball(d)
			}
			if d > r.longest.Radius {
				r.longest = b.Ball(d)
			}
		}
	}
}

// distinct returns the lanes of a node's first tile, or just one if all stand on one spot.
func distinct(tree *kd.Tree, node *kd.Node) uint64 {
	if node.Radius == 0 {
		return 1
	}
	return tree.Occupied[node.FirstTile]
}
