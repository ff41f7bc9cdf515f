package graph

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kd"
)

// The diameter gets as many searches as visit searchBudget stations in all, within these limits.
const (
	searchBudget   = 1 << 21
	fewestSearches = 5
)

// Extent is how far a component stretches, in hops. The diameter is exact if its bounds agree.
type Extent struct {
	Eccentricity             int // of the source
	DiameterMin, DiameterMax int
}

// candidate is a station whose eccentricity, known to lie in [low, high], may exceed the best yet.
type candidate struct{ slot, low, high int32 }

// Extent measures the source's component, whose stations are members. It uses up c's depths.
//
// A search from v bounds every eccentricity by the triangle inequality. Searches from the rim raise
// the lower bound on the diameter, and searches from the middle rule stations out.
func (g *Graph) Extent(c *Components, members *kd.Set, source int32) Extent {
	tree := g.ball.Tree
	stations := make([]candidate, 0, members.Len())
	for tile, lanes := range members.Tiles() {
		for slot := range kd.Slots(tile, lanes) {
			stations = append(stations, candidate{slot, 0, math.MaxInt32})
		}
	}
	var e Extent
	from := tree.SlotOf[source]
	for search := range max(fewestSearches, searchBudget/len(stations)) {
		var eccentricity int32
		if search == 0 && c.Of[from] == source { // Components made this search
			for _, s := range stations {
				eccentricity = max(eccentricity, c.depth[s.slot])
			}
		} else {
			g.unvisited.CopyFrom(members)
			_, eccentricity = g.search(from, func(tile int32, lanes uint64, depth int32) {
				for slot := range kd.Slots(tile, lanes) {
					c.depth[slot] = depth
				}
			})
		}
		if search == 0 {
			e.Eccentricity = int(eccentricity)
		}
		e.DiameterMin = max(e.DiameterMin, int(eccentricity))

		// Ties go to the first station, so that the index has no say.
		rim, middle, kept := candidate{high: -1}, candidate{low: math.MaxInt32}, 0
		earlier := func(a, b candidate) bool { return tree.StationAt[a.slot] < tree.StationAt[b.slot] }
		for _, s := range stations {
			depth := c.depth[s.slot]
			s.low, s.high = max(s.low, depth, eccentricity-depth), min(s.high, eccentricity+depth)
			if s.low == s.high || int(s.high) <= e.DiameterMin && int(2*s.low) > e.DiameterMin+1 {
				continue // known, or of no use as either rim or middle
			}
			if s.high > rim.high || s.high == rim.high && earlier(s, rim) {
				rim = s
			}
			if s.low < middle.low || s.low == middle.low && earlier(s, middle) {
				middle = s
			}
			stations[kept] = s
			kept++
		}
		stations = stations[:kept]
		e.DiameterMax = max(e.DiameterMin, int(rim.high))
		if e.DiameterMin == 1 && g.ball.Covers(&tree.Nodes[0].Box, &tree.Nodes[0].Box) {
			e.DiameterMax = 1
		}
		if e.DiameterMax == e.DiameterMin || g.ctx.Err() != nil {
			break
		}
		if from = rim.slot; search%3 == 2 {
			from = middle.slot
		}
	}
	return e
}
