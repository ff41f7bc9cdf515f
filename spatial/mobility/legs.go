package mobility

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

// leg is a stretch of a path: a straight run, or a pause, which has no velocity.
type leg struct {
	velocity spatial.Point
	lasts    float64
}

// model draws the legs of a station that is at some place.
type model interface {
	// first draws what is left of the leg that the station is on when time begins.
	first(at spatial.Point, draws *random.Stream) leg
	// run draws a leg that is no pause.
	run(at spatial.Point, draws *random.Stream) leg
}

// legs are the paths of a model. They hold each station's present leg and no other. Time is 0 in round 1.
type legs struct {
	model   model
	pause   Interval
	fastest float64
	box     box
	start   spatial.Points
	draws   random.Stream

	origin, velocity spatial.Points
	times            []struct{ begin, end float64 }
	drawn            []uint64 // the number of legs so far, which keys the next one's draws
}

// mostCrossings of the box in one round. Each is a leg to draw, and positions are at random long before.
const mostCrossings = 100

func newLegs(start spatial.Points, s Spec, purpose string, choose func(Spec, box) model) (Paths, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := start.Validate(); err != nil {
		return nil, err
	}
	b, n, dim := s.boxAround(start), start.Len(), start.Dim()
	switch across := b.diagonal(); {
	case across == 0 || s.Speed.High == 0:
		return standing{start}, nil
	case s.Speed.High > mostCrossings*across:
		return nil, usage.Errorf("--speed %g is per round, and crosses the layout, which measures %.3g, more than %d times in one", s.Speed.High, across, mostCrossings)
	}
	return &legs{
		model: choose(s, b), pause: s.Pause, fastest: s.Speed.High, box: b, start: start, draws: random.New(s.Seed, purpose),
		origin: spatial.NewPoints(n, dim), velocity: spatial.NewPoints(n, dim),
		times: huge.Make[struct{ begin, end float64 }](n), drawn: make([]uint64, n),
	}, nil
}

func (l *legs) Len() int { return l.start.Len() }

func (l *legs) Next(round int64) int64 { return min(round, math.MaxInt64-1) + 1 }

func (l *legs) Drift(from, to int64) float64 { return l.fastest * float64(to-from) }

func (l *legs) At(round int64, into spatial.Points, from, to int) {
	if round <= 1 {
		standing{l.start}.At(round, into, from, to)
		return
	}
	now := float64(round - 1)
	for ; from < to; from += batch {
		end := min(to, from+batch)
		times := l.times[from:end]
		for i := range times {
			if t := &times[i]; now >= t.end || now < t.begin {
				l.seek(from+i, now)
			}
		}
		for a, axis := range into.Axes() {
			room, axis := l.box[a], axis[from:end][:len(times)]
			origin, velocity := l.origin.Axes()[a][from:end][:len(times)], l.velocity.Axes()[a][from:end][:len(times)]
			for i := range times {
				axis[i] = room.fold(origin[i] + float64(velocity[i]*(now-times[i].begin)))
			}
		}
	}
}

// seek makes a station's leg the one that it is on at a time. To go back, it starts over.
func (l *legs) seek(station int, now float64) {
	own := l.draws.With(uint64(station))
	at, velocity, t, drawn := l.origin.At(station), l.velocity.At(station), l.times[station], l.drawn[station]
	if drawn == 0 || now < t.begin {
		at = l.start.At(station)
		draws := own.With(0)
		first := l.model.first(at, &draws)
		velocity, t.begin, t.end, drawn = first.velocity, 0, first.lasts, 1
	}
	for ; now >= t.end; drawn++ {
		for a := range l.box {
			at[a] = l.box[a].fold(at[a] + float64(velocity[a]*(t.end-t.begin)))
		}
		var next leg
		if draws := own.With(drawn); l.pause.High > 0 && velocity != (spatial.Point{}) {
			next.lasts = l.pause.draw(&draws)
		} else {
			next = l.model.run(at, &draws)
		}
		velocity, t.begin, t.end = next.velocity, t.end, t.end+next.lasts
	}
	l.origin.Set(station, at)
	l.velocity.Set(station, velocity)
	l.times[station], l.drawn[station] = t, drawn
}

// standing are the paths of stations that never move.
type standing struct{ spatial.Points }

func (s standing) Next(int64) int64 { return math.MaxInt64 }

func (s standing) Drift(_, _ int64) float64 { return 0 }

func (s standing) At(_ int64, into spatial.Points, from, to int) {
	for a, axis := range into.Axes() {
		copy(axis[from:to], s.Axes()[a][from:to])
	}
}
