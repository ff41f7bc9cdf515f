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
	coords            []float64 // by place and axis; a bay's places are in the order of their stations
	byStation, bySlot []int32   // places
	starts            []int32   // by bay
}

// arrange sets a stage up for a tree, with its positions.
func (s *stage) arrange(t *Tree, workers *pool.Pool) {
	s.axes, s.coords = t.Axes, huge.Grow(s.coords[:0], t.Len()*t.Axes)[:t.Len()*t.Axes]
	s.byStation, s.bySlot = huge.Grow(s.byStation[:0], t.Len())[:t.Len()], resized(s.bySlot, len(t.StationAt))
	next := make([]int32, len(t.StationAt)/slotsPerBay+2)
	for tile, leaf := range t.Leaf {
		next[tile*Lanes/slotsPerBay+1] += t.Nodes[leaf].Count
	}
	for bay := 1; bay < len(next); bay++ {
		next[bay] += next[bay-1]
	}
	s.starts = append(s.starts[:0], next...)
	for station, slot := range t.SlotOf {
		s.byStation[station] = next[uint32(slot)/slotsPerBay]
		next[uint32(slot)/slotsPerBay]++
	}
	workers.Spans(len(t.StationAt), slotsPerBay, func(_, from, to int) {
		for i, station := range t.StationAt[from:to] {
			s.bySlot[from+i] = s.byStation[station]
		}
		for slot := from; slot < to; slot++ {
			at := t.At(int32(slot))
			for axis := range s.axes {
				s.coords[int(s.bySlot[slot])*s.axes+axis] = at[axis]
			}
		}
	})
}

// load takes the positions of the first stations.
func (s *stage) load(points spatial.Points, workers *pool.Pool) {
	workers.Spans(points.Len(), 1<<15, func(_, from, to int) {
		places, coords := s.byStation[from:to], s.coords
		if s.axes == 2 && points.Y != nil {
			xs, ys := points.X[from:to], points.Y[from:to]
			for i, place := range places {
				at := (*[2]float64)(coords[2*int(place):])
				at[0], at[1] = xs[i], ys[i]
			}
			return
		}
		for i, place := range places {
			at := points.At(from + i)
			for axis := range s.axes {
				coords[int(place)*s.axes+axis] = at[axis]
			}
		}
	})
}

// prefetch asks for a tile's share of the next bay, which comes far faster in order than at random.
func (s *stage) prefetch(tile int32) {
	const tiles = slotsPerBay / Lanes
	if next := int(tile/tiles) + 1; next < len(s.starts) {
		first := (int(s.starts[next]) + int(tile%tiles)*Lanes) * s.axes
		huge.Prefetch(s.coords[min(first, len(s.coords)):], cacheLines[:s.axes*Lanes/8])
	}
}

// unload gives a tile its positions, and returns their box.
func (s *stage) unload(t *Tree, tile int32) (box Box) {
	places, coords := (*[Lanes]int32)(s.bySlot[tile*Lanes:]), t.Coordinates(tile)
	s.prefetch(tile)
	xy := (*[2 * Lanes]float64)(coords)
	for lane, place := range places {
		at := (*[2]float64)(s.coords[int(place)*s.axes:])
		xy[lane], xy[Lanes+lane] = at[0], at[1]
	}
	for lane := 0; s.axes == 3 && lane < Lanes; lane++ {
		coords[2*Lanes+lane] = s.coords[3*int(places[lane])+2]
	}
	for axis := range s.axes {
		box.Low[axis], box.High[axis] = extremesOfLanes((*[Lanes]float64)(coords[axis*Lanes:]))
	}
	return box
}
