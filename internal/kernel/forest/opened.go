package forest

import (
	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
)

// Opened is what some groups come to when those above a radius are opened.
type Opened struct {
	Singles, Groups  []simd.Run
	Ungrouped, Parts int     // the entries in those
	Grouped          int     // the senders in the groups
	Radius           float64 // the groups' largest
}

// Open replaces o by some groups, as far opened as the limit asks.
func (o *Opened) Open(f *Forest, ids []int32, limit float64) {
	*o = Opened{Singles: o.Singles[:0], Groups: o.Groups[:0]}
	for _, id := range ids {
		o.add(f.grouping.groups, id, limit)
	}
}

// OpenFully replaces o by the senders of some groups, and reports whether they are at most so many. If not, o means nothing.
func (o *Opened) OpenFully(f *Forest, ids []int32, most int) bool {
	groups, runs, total := f.grouping.groups, o.Singles[:0], 0
	for i := 0; i < len(ids) && total <= most; {
		first := groups[ids[i]].first
		end := first
		for ; i < len(ids) && groups[ids[i]].first == end; i++ {
			end += groups[ids[i]].count
		}
		runs, total = append(runs, simd.Run{First: int(first), Len: int(end - first)}), total+int(end-first)
	}
	*o = Opened{Singles: runs, Groups: o.Groups[:0], Ungrouped: total}
	return total <= most
}

// OpenAll replaces o by all senders, which need not have formed groups.
func (o *Opened) OpenAll(f *Forest) {
	*o = Opened{Singles: append(o.Singles[:0], simd.Run{Len: len(f.Slots)}), Groups: o.Groups[:0], Ungrouped: len(f.Slots)}
}

func (o *Opened) add(groups []group, id int32, limit float64) {
	g := &groups[id]
	first, n, radius := id, int32(1), g.radius
	switch {
	case radius <= limit, g.parts == 0 && radius <= leafGrain*limit:
	case g.parts == 0:
		o.Singles, o.Ungrouped = simd.AppendRun(o.Singles, int(g.first), int(g.count)), o.Ungrouped+int(g.count)
		return
	case g.widestPart <= limit:
		first, n, radius = g.firstPart, g.parts, g.widestPart
	default:
		for p := range g.parts {
			o.add(groups, g.firstPart+p, limit)
		}
		return
	}
	o.Groups = simd.AppendRun(o.Groups, int(first), int(n))
	o.Parts, o.Grouped, o.Radius = o.Parts+int(n), o.Grouped+int(g.count), bitwise.Max(o.Radius, radius)
}
