package graph

import (
	"context"
	"math"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Bottleneck returns the smallest radius at which the graph is connected.
//
// Every component must reach another, so the longest of their shortest ways out is a lower bound.
// At that radius at most half as many components are left.
func Bottleneck(ctx context.Context, space kd.Space, workers *pool.Pool) float64 {
	radius := 0.0
	// Each station alone is the first partition, which needs no search.
	labels, largest, count := space.StationAt, int32(-1), 0
	for space.Len() > 1 && ctx.Err() == nil {
		radius = newExits(ctx, space, labels).longest(radius, largest)
		c := New(ctx, space, radius, workers).Components()
		if c.Count == 1 {
			break
		}
		if c.Count == count { // a user's metric may put stations infinitely far apart
			return math.Inf(1)
		}
		count = c.Count
		labels, largest = c.Of, c.Largest
	}
	return radius
}

const mixed = -1

// exits finds the shortest ways out of labeled groups of stations.
type exits struct {
	kd.Space
	ctx      context.Context
	labels   []int32   // by slot
	common   []int32   // by node: the label of all its stations, or mixed
	shortest []float64 // by label
}

func newExits(ctx context.Context, space kd.Space, labels []int32) *exits {
	e := &exits{space, ctx, labels, make([]int32, len(space.Nodes)), make([]float64, space.Len())}
	for i := len(space.Nodes) - 1; i >= 0; i-- { // children come after their parent
		node := &space.Nodes[i]
		below := e.common[node.FirstChild:node.EndChild]
		if node.IsTile() {
			below = labels[node.FirstTile*kd.Lanes:][:node.Count]
		}
		e.common[i] = below[0]
		for _, label := range below {
			if label != below[0] {
				e.common[i] = mixed
			}
		}
	}
	for i := range e.shortest {
		e.shortest[i] = math.Inf(1)
	}
	return e
}

// longest returns the longest way out of any group but the skipped one, or atLeast if that is more.
func (e *exits) longest(atLeast float64, skipped int32) float64 {
	for tile, lanes := range e.Occupied {
		if e.ctx.Err() != nil {
			return atLeast
		}
		known := e.Ball(atLeast)
		for slot := range kd.Slots(int32(tile), lanes) {
			label := e.labels[slot]
			if label == skipped || e.shortest[label] <= atLeast {
				continue
			}
			if skipped < 0 && known.Around(slot, int32(tile), lanes)&^(1<<(slot%kd.Lanes)) != 0 {
				e.shortest[label] = atLeast // a lone station with a neighbor in its tile
				continue
			}
			at := kd.PointBox(e.At(slot))
			e.search(0, &at, label, atLeast)
			if skipped < 0 { // a lone station's way out is known at once
				atLeast = max(atLeast, e.shortest[label])
			}
		}
	}
	for _, length := range e.shortest {
		if length < math.Inf(1) {
			atLeast = max(atLeast, length)
		}
	}
	return atLeast
}

// search shortens a group's way out from one place, nearest child first, until it is within enough.
func (e *exits) search(i int32, at *kd.Box, label int32, enough float64) {
	node, best := &e.Nodes[i], &e.shortest[label]
	if node.IsTile() {
		for slot := range kd.Slots(node.FirstTile, e.Occupied[node.FirstTile]) {
			if e.labels[slot] != label {
				*best = min(*best, e.Metric.Distance(at.Low, e.At(slot)))
			}
		}
		return
	}
	var storage [8]float64
	gaps := storage[:0]
	for child := node.FirstChild; child < node.EndChild; child++ {
		gap := math.Inf(1)
		if e.common[child] != label {
			gap = e.Gap(at, &e.Nodes[child].Box)
		}
		gaps = append(gaps, gap)
	}
	for *best > enough {
		nearest := 0
		for k, gap := range gaps {
			if gap < gaps[nearest] {
				nearest = k
			}
		}
		if gaps[nearest] >= *best {
			return
		}
		gaps[nearest] = math.Inf(1)
		e.search(node.FirstChild+int32(nearest), at, label, enough)
	}
}
