package kd

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/spatial"
)

const (
	// A user's metric may round its result to float32, and may subtract lengths as large as the layout.
	userRounding   = 0x1p-22
	userCancelling = 0x1p-44
	mostCancelled  = 0x1p-20 // ranges
	// A bound between two balls uses the inequality twice and symmetry three times. The rest is for
	// worse cases than those seen.
	breachMargin = 16
	// So many pairs are checked, which is all of them in a small layout.
	checkedPairs    = 1 << 20
	fewestObservers = 4
	nearbyStations  = 8 * Lanes
)

// measureSlack holds a tree of balls against its metric, as seen from some stations far and wide and
// from one in each tile. The slack is infinite if the metric is off by a good part of the range.
func (t *Tree) measureSlack(metric spatial.Metric, workers *pool.Pool) Slack {
	observers := min(t.Len(), max(fewestObservers, checkedPairs/t.Len()))
	worst := make([]float64, observers+t.Tiles())
	workers.Each(len(worst), func(_, i int) {
		o, node := observer{Tree: t, metric: metric}, &t.Nodes[0]
		if i < observers {
			o.at = t.At(t.SlotOf[i*(t.Len()/observers)])
		} else {
			node = &t.Nodes[t.Leaf[i-observers]]
			if o.at = t.At(node.FirstTile * Lanes); node.Parent >= 0 && t.Nodes[node.Parent].Count <= nearbyStations {
				node = &t.Nodes[node.Parent]
			}
		}
		o.look(node)
		worst[i] = o.breach
	})
	absolute := min(userCancelling*t.Nodes[0].Reach, mostCancelled) + 0x1p-1070 + breachMargin*slices.Max(worst)
	if !(absolute < 1) {
		absolute = math.Inf(1)
	}
	return Slack{breachMargin * userRounding, absolute}
}

// observer finds by how much the balls' bounds on the distances from one station fail.
type observer struct {
	*Tree
	metric spatial.Metric
	at     spatial.Point
	breach float64
}

func (o *observer) wantAtMost(x, limit float64) {
	if limit *= 1 + userRounding; !(x <= limit) {
		o.breach = max(o.breach, x-limit)
	}
}

// look returns the least and the largest distance to a node's stations.
func (o *observer) look(node *Node) (least, most float64) {
	least = math.Inf(1)
	if node.IsTile() {
		for slot := range Slots(node.FirstTile, o.Occupied[node.FirstTile]) {
			there, back := o.metric.Distance(o.at, o.At(slot)), o.metric.Distance(o.At(slot), o.at)
			o.wantAtMost(max(there, back), min(there, back))
			least, most = min(least, there), max(most, there)
		}
	}
	for child := node.FirstChild; child < node.EndChild; child++ {
		low, high := o.look(&o.Nodes[child])
		least, most = min(least, low), max(most, high)
	}
	pivot := o.metric.Distance(o.at, node.Low)
	o.wantAtMost(pivot, least+node.Reach)
	o.wantAtMost(most, pivot+node.Reach)
	return least, most
}
