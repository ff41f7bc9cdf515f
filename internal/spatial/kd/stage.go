package kd

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/spatial"
)

// The positions of a bay's stations fit in a core's cache.
const slotsPerBay = 1 << 14

// stage takes positions from the order of the stations to that of the slots. Fetching them one by one would miss
// the cache for each coordinate. So they are first dealt into bays, each of which serves a stretch of the tiles.
type stage struct {
	axes              int
	coords            []float64 // each station's, side by side; a bay has its stations in order
	byStation, bySlot []int32   // places in coords
	starts            []int32   // the same, by bay
}

// arrange sets a stage up for a tree, with its positions.
func (s *stage) arrange(t *Tree, workers *pool.Pool) {
	s.axes, s.coords = t.Axes, huge.Grow(s.coords[:0], t.Len()*t.Axes)[:t.Len()*t.Axes]
	s.byStation, s.bySlot = huge.Grow(s.byStation[:0], t.Len())[:t.Len()], resized(s.bySlot, len(t.StationAt))
	next := make([]int32, len(t.StationAt)/slotsPerBay+2)
	for tile, leaf := range t.Leaf {
		next[tile*Lanes/slotsPerBay+1] += t.Nodes[leaf].Count * int32(t.Axes)
	}
	for bay := 1; bay < len(next); bay++ {
		next[bay] += next[bay-1]
	}
	s.starts = append(s.starts[:0], next...)
	for station, slot := range t.SlotOf {
		s.byStation[station] = next[uint32(slot)/slotsPerBay]
		next[uint32(slot)/slotsPerBay] += int32(t.Axes)
	}
	workers.Spans(len(t.StationAt), slotsPerBay, func(_, from, to int) {
		for i, station := range t.StationAt[from:to] {
			s.bySlot[from+i] = s.byStation[station]
		}
		for slot := from; slot < to; slot++ {
			at := t.At(int32(slot))
			for axis := range s.axes {
				s.coords[int(s.bySlot[slot])+axis] = at[axis]
			}
		}
	})
}

// load takes the positions of the first stations.
func (s *stage) load(points spatial.Points, workers *pool.Pool) {
	workers.Spans(points.Len(), 1<<15, func(_, from, to int) {
		for ; from < to; from += Lanes {
			places, coords := s.byStation[from:min(to, from+Lanes)], s.coords
			// The bays are more streams than a processor foresees.
			huge.Prefetch(coords[min(16, len(coords)):], places[:len(places)/2])
			if s.axes == 2 && points.Y != nil {
				xs, ys := points.X[from:][:len(places)], points.Y[from:][:len(places)]
				for i, place := range places {
					coords[int(place)+1], coords[place] = ys[i], xs[i]
				}
				continue
			}
			for i, place := range places {
				at := points.At(from + i)
				for axis := range s.axes {
					coords[int(place)+axis] = at[axis]
				}
			}
		}
	})
}

// prefetch asks for a tile's share of the next bay, which comes far faster in order than at random.
func (s *stage) prefetch(tile int32) {
	const tiles = slotsPerBay / Lanes
	if next := int(tile/tiles) + 1; next < len(s.starts) {
		first := int(s.starts[next]) + int(tile%tiles)*Lanes*s.axes
		huge.PrefetchFirst(s.coords[min(first, len(s.coords)):], s.axes*Lanes)
	}
}

// unload gives a tile its positions, and returns their box.
func (s *stage) unload(t *Tree, tile int32) (box Box) {
	places, coords := (*[Lanes]int32)(s.bySlot[tile*Lanes:]), t.Coordinates(tile)
	s.prefetch(tile)
	xy := (*[2 * Lanes]float64)(coords)
	staged := s.coords
	for lane, place := range places {
		xy[Lanes+lane], xy[lane] = staged[int(place)+1], staged[place]
	}
	for lane := 0; s.axes == 3 && lane < Lanes; lane++ {
		coords[2*Lanes+lane] = staged[places[lane]+2]
	}
	for axis := range s.axes {
		box.Low[axis], box.High[axis] = extremes(coords[axis*Lanes:][:Lanes])
	}
	return box
}
