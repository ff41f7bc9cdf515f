package mobility

import (
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

// Waypoint returns the paths of random waypoint. Each station draws a point of the box and a speed, goes
// straight there, pauses, and draws again. On a torus it takes the shorter way.
//
// A station starts as one that has long been moving and is found at its position: on a leg or in a pause,
// with the rest of it and the speed that such a station has. So if the positions are from [Settle], the whole
// state is stationary. The paths keep start, which must not change.
func Waypoint(start spatial.Points, s Spec) (Paths, error) {
	return newLegs(start, s, "waypoint", func(s Spec, b box) model { return newWaypoint(s, b) })
}

// Settle puts the stations where random waypoint has them in the long run, which is denser in the middle of
// the box. On a torus that is uniform, and they are left where they are.
func Settle(stations spatial.Points, s Spec) error {
	if err := s.Validate(); err != nil {
		return err
	}
	w, all := newWaypoint(s, s.boxAround(stations)), random.New(s.Seed, "settle")
	if w.borders == 0 {
		return nil
	}
	for i := range stations.Len() {
		draws := all.With(uint64(i))
		stations.Set(i, w.place(&draws))
	}
	return nil
}

// waypoint draws its stationary state by rejection. A leg is met in proportion to its time, which is its
// length times the mean of 1/speed, and a pause in proportion to its own.
type waypoint struct {
	Spec
	box      box
	diagonal float64
	borders  int     // the number of axes that have some room and do not wrap
	pausing  float64 // the mean pause, over the mean time that the diagonal takes
}

func newWaypoint(s Spec, b box) *waypoint {
	w := &waypoint{Spec: s, box: b, diagonal: b.diagonal()}
	for _, e := range b {
		if e.side > 0 && !e.wraps {
			w.borders++
		}
	}
	if s.Pause.High > 0 {
		w.pausing = s.Pause.mean() / (w.diagonal * s.Speed.meanInverse())
	}
	return w
}

func (w *waypoint) crosses() bool { return w.Period != spatial.Point{} }

// way draws the next waypoint, and returns the way to it.
func (w *waypoint) way(at spatial.Point, draws *random.Stream) (way spatial.Point) {
	for a, e := range w.box {
		if u := draws.Float64(); e.wraps {
			way[a] = (u - 0.5) * e.side
		} else {
			way[a] = e.low + float64(u*e.side) - at[a]
		}
	}
	return way
}

func (w *waypoint) run(at spatial.Point, draws *random.Stream) leg {
	return along(w.way(at, draws), w.Speed.draw(draws))
}

// place draws a stationary position.
func (w *waypoint) place(draws *random.Stream) (at spatial.Point) {
	for {
		for a, e := range w.box {
			at[a] = e.within(e.low + float64(draws.Float64()*e.side))
		}
		if draws.Float64()*(w.pausing+1) < w.pausing {
			return at
		}
		if way := w.way(at, draws); draws.Float64()*w.diagonal < length(way) {
			gone := draws.Float64()
			for a := range w.box {
				at[a] = w.box[a].within(at[a] + float64(gone*way[a]))
			}
			return at
		}
	}
}

// mostTries ends the search for a leg through a station at the very border, where hardly any passes.
const mostTries = 1000

// first draws a leg through the station: its farther end, which is uniform, and the share of the leg that
// lies on the other side, up to a half. Those fix the nearer end, which must be in the box. Trading that
// end for the station's position multiplies the density by 1/(1−share), at most 2, on each axis with borders.
func (w *waypoint) first(at spatial.Point, draws *random.Stream) leg {
	most := float64(int(1) << w.borders)
	for range mostTries {
		if w.pausing > 0 && draws.Float64()*(w.pausing+most) < w.pausing {
			return leg{lasts: w.Pause.drawRest(draws)}
		}
		share, far := float64(draws.Float64()/2), w.way(at, draws)
		var whole, near spatial.Point
		stretch, weight := 1/(1-share), 1.0
		for a, e := range w.box {
			if whole[a] = far[a]; e.side > 0 && !e.wraps {
				whole[a] *= stretch
				weight *= stretch
			}
			near[a] = -float64(share * whole[a])
			if far[a] = (1 - share) * whole[a]; !e.wraps && (at[a]+near[a] < e.low || at[a]+near[a] > e.high) {
				weight = 0
			}
		}
		if weight > 0 && draws.Float64()*most*w.diagonal < weight*length(whole) {
			if draws.Float64() < 0.5 {
				far = near
			}
			return along(far, w.Speed.drawSlow(draws))
		}
	}
	return along(w.way(at, draws), w.Speed.drawSlow(draws))
}
