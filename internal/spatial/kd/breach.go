package kd

import (
	"math"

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
	breachMargin    = 16
	fewestObservers = 4
)

// measureSlack holds a tree of balls against its metric. Each tile is looked at from some stations far
// and wide and from a few nearby. The slack is infinite if the metric is off by a good part of the range.
func (t *Tree) measureSlack(metric spatial.Metric, checkedPairs int, workers *pool.Pool) Slack {
	observers := make([]spatial.Point, min(t.Len(), max(fewestObservers, checkedPairs/t.Len())))
	for i := range observers {
		observers[i] = t.At(t.SlotOf[i*(t.Len()/len(observers))])
	}
	checks := make([]check, workers.Size())
	workers.Each(t.Tiles(), func(worker, tile int) {
		c := &checks[worker]
		c.begin(t, metric, int32(tile))
		for _, at := range observers {
			c.lookFrom(at)
		}
		for other := max(0, tile-1); other <= min(tile+1, t.Tiles()-1); other++ {
			c.lookFrom(t.At(int32(other * Lanes)))
		}
	})
	breach := 0.0
	for i := range checks {
		breach = max(breach, checks[i].breach)
	}
	absolute := min(userCancelling*t.Nodes[0].Reach, mostCancelled) + 0x1p-1070 + breachMargin*breach
	if !(absolute < 1) {
		absolute = math.Inf(1)
	}
	return Slack{breachMargin * userRounding, absolute}
}

// check finds by how much the metric fails in the triangles that bounds rely on: those of any station,
// one in a tile, and a landmark of that tile or the pivot of a ball above it.
type check struct {
	metric           spatial.Metric
	stations, pivots []spatial.Point
	offsets          []float64 // by pivot and station
	breach           float64
	_                [64]byte
}

func (c *check) begin(t *Tree, metric spatial.Metric, tile int32) {
	c.metric, c.stations, c.pivots, c.offsets = metric, c.stations[:0], c.pivots[:0], c.offsets[:0]
	for slot := range Slots(tile, t.Occupied[tile]) {
		c.stations = append(c.stations, t.At(slot))
	}
	for node := t.Leaf[tile]; node >= 0; node = t.Nodes[node].Parent {
		c.pivots = append(c.pivots, t.Nodes[node].Low)
	}
	for i := range landmarksPerTile {
		c.pivots = append(c.pivots, t.landmarks[tile][i].at)
	}
	for _, pivot := range c.pivots {
		for _, at := range c.stations {
			c.offsets = append(c.offsets, metric.Distance(at, pivot))
		}
	}
}

func (c *check) lookFrom(observer spatial.Point) {
	var direct [Lanes]float64
	for i, at := range c.stations {
		there, back := c.metric.Distance(observer, at), c.metric.Distance(at, observer)
		direct[i] = there
		c.wantAtMost(max(there, back), min(there, back))
	}
	for p, pivot := range c.pivots {
		d := c.metric.Distance(observer, pivot)
		for i, offset := range c.offsets[p*len(c.stations):][:len(c.stations)] {
			c.wantAtMost(d, direct[i]+offset)
			c.wantAtMost(direct[i], d+offset)
			c.wantAtMost(offset, d+direct[i])
		}
	}
}

func (c *check) wantAtMost(x, limit float64) {
	if limit *= 1 + userRounding; !(x <= limit) {
		c.breach = max(c.breach, x-limit)
	}
}
