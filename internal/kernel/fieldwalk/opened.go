package fieldwalk

import (
	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
)

// opened is what some groups come to when those above a radius are opened.
type opened struct {
	singles, groups  []simd.Run
	ungrouped, parts int     // the entries in those
	grouped          int     // the senders in the groups
	radius           float64 // the groups' largest
}

// open replaces o by some groups, as far opened as the limit asks.
func (o *opened) open(groups []group, ids []int32, limit float64) {
	*o = opened{singles: o.singles[:0], groups: o.groups[:0]}
	for _, id := range ids {
		o.add(groups, id, limit)
	}
}

// openFully replaces o by the senders of some groups, and reports whether they are at most so many. If not, o means nothing.
func (o *opened) openFully(groups []group, ids []int32, most int) bool {
	runs, total := o.singles[:0], 0
	for i := 0; i < len(ids) && total <= most; {
		first := groups[ids[i]].first
		end := first
		for ; i < len(ids) && groups[ids[i]].first == end; i++ {
			end += groups[ids[i]].count
		}
		runs, total = append(runs, simd.Run{First: int(first), Len: int(end - first)}), total+int(end-first)
	}
	*o = opened{singles: runs, groups: o.groups[:0], ungrouped: total}
	return total <= most
}

func (o *opened) add(groups []group, id int32, limit float64) {
	g := &groups[id]
	first, n, radius := id, int32(1), g.radius
	switch {
	case radius <= limit, g.parts == 0 && radius <= leafGrain*limit:
	case g.parts == 0:
		o.addSenders(g)
		return
	case g.widestPart <= limit:
		first, n, radius = g.firstPart, g.parts, g.widestPart
	default:
		for p := range g.parts {
			o.add(groups, g.firstPart+p, limit)
		}
		return
	}
	o.groups = addRun(o.groups, int(first), int(n))
	o.parts, o.grouped, o.radius = o.parts+int(n), o.grouped+int(g.count), bitwise.Max(o.radius, radius)
}

func (o *opened) addSenders(g *group) {
	o.singles, o.ungrouped = addRun(o.singles, int(g.first), int(g.count)), o.ungrouped+int(g.count)
}
