package graph

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// The diameter gets as many searches as visit a budget of stations in all, and at least a few. A
// metric without vector code has a smaller budget.
const (
	searchBudget   = 1 << 21
	slowBudget     = 1 << 18
	fewestSearches = 5
)

// Extent is how far a component stretches, in hops. The diameter is exact if its bounds agree.
type Extent struct {
	Eccentricity             int // of the source
	DiameterMin, DiameterMax int
}

// interval holds a station's eccentricity.
type interval struct{ low, high int32 }

// pick is the best station by some score. Ties go to the first station, so the index has no say.
type pick struct{ score, station int32 }

var noPick = pick{score: math.MinInt32}

func (p *pick) offer(other pick) {
	if other.score > p.score || other.score == p.score && other.station < p.station {
		*p = other
	}
}

// Extent measures the source's component, whose stations are members. It uses up c.Of and c's depths.
//
// A search from v bounds every eccentricity by the triangle inequality. Searches from the rim raise
// the lower bound on the diameter, and searches from the middle lower the upper one.
func (g *Graph) Extent(c *Components, members *kd.Set, source int32) Extent {
	tree, size := g.ball.Tree, members.Len()
	huge.Release(c.Of)
	defer huge.Release(c.depth)
	known := huge.Make[interval](len(tree.StationAt))
	defer huge.Release(known)
	var e Extent
	from, budget := source, searchBudget
	if _, euclidean := g.ball.Metric.(spatial.Euclidean); !euclidean {
		budget = slowBudget
	}
	for search := range max(fewestSearches, budget/size) {
		eccentricity := c.largestDepth
		if search > 0 || source != c.Largest { // otherwise Components has made this search
			g.unvisited.CopyFrom(members)
			_, eccentricity = g.search(tree.SlotOf[from], func(tile int32, lanes uint64, depth int32) {
				for slot := range kd.Slots(tile, lanes) {
					c.depth[slot] = depth
				}
			})
		}
		if search == 0 {
			e.Eccentricity = int(eccentricity)
		}
		rim, middle := g.tighten(known, members, c.depth, eccentricity)
		e.DiameterMin = max(e.DiameterMin, int(eccentricity))
		e.DiameterMax = max(e.DiameterMin, int(rim.score))
		if e.DiameterMin == 1 && g.ball.Covers(&tree.Nodes[0].Box, &tree.Nodes[0].Box) {
			e.DiameterMax = 1
		}
		if e.DiameterMax == e.DiameterMin || g.ctx.Err() != nil {
			break
		}
		if from = rim.station; search%3 == 2 {
			from = middle.station
		}
	}
	return e
}

// tighten takes in one search. Of the stations whose eccentricity is still open, it returns the one
// with the highest upper bound and the one with the lowest lower bound.
func (g *Graph) tighten(known []interval, members *kd.Set, depths []int32, eccentricity int32) (rim, middle pick) {
	const span = 256
	picks := make([][2]pick, (g.ball.Tiles()+span-1)/span)
	g.pool.Spans(g.ball.Tiles(), span, func(_, from, to int) {
		rim, middle := noPick, noPick
		for tile := int32(from); tile < int32(to); tile++ {
			for slot := range kd.Slots(tile, members.Tile(tile)) {
				k, depth := &known[slot], depths[slot]
				if k.high == 0 || k.high > eccentricity+depth {
					k.high = eccentricity + depth
				}
				if k.low = max(k.low, depth, eccentricity-depth); k.low < k.high {
					rim.offer(pick{k.high, g.ball.StationAt[slot]})
					middle.offer(pick{-k.low, g.ball.StationAt[slot]})
				}
			}
		}
		picks[from/span] = [2]pick{rim, middle}
	})
	rim, middle = noPick, noPick
	for _, p := range picks {
		rim.offer(p[0])
		middle.offer(p[1])
	}
	return rim, middle
}
