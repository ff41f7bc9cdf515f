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
	// crosses reports whether a leg may run on past the borders.
	crosses() bool
}

// legs are the paths of a model. They hold each station's present leg and no other.
type legs struct {
	stretches
	model   model
	pause   Interval
	fastest float64
	period  spatial.Point
	start   spatial.Points
	draws   random.Stream
	drawn   []uint64 // each station's number of legs so far, which keys the next one's draws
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
	b := s.boxAround(start)
	switch across := b.diagonal(); {
	case across == 0 || s.Speed.High == 0:
		return standing{start}, nil
	case s.Speed.High > mostCrossings*across:
		return nil, usage.Errorf("--speed %g is per round, and crosses the layout, which measures %.3g, more than %d times in one", s.Speed.High, across, mostCrossings)
	}
	l := &legs{model: choose(s, b), pause: s.Pause, fastest: s.Speed.High, period: s.Period, start: start, draws: random.New(s.Seed, purpose)}
	l.stretches, l.drawn = newStretches(start.Len(), b, l.model.crosses(), l.legAt), huge.Make[uint64](start.Len())
	return l, nil
}

func (l *legs) Next(round int64) int64 { return min(round, math.MaxInt64-1) + 1 }

func (l *legs) Drift(from, to int64) float64 { return l.fastest * float64(to-from) }

func (l *legs) Period() spatial.Point { return l.period }

func (l *legs) At(round int64, into spatial.Points, from, to int) {
	if round <= 1 { // on a torus, stations may start outside the box
		standing{l.start}.At(round, into, from, to)
	} else {
		l.stretches.At(round, into, from, to)
	}
}

// legAt draws a station's legs up to the one that it is on at a time. To go back, it starts over.
func (l *legs) legAt(station int, now float64) stretch {
	own, s, drawn := l.draws.With(uint64(station)), l.last(station), l.drawn[station]
	if drawn == 0 || now < s.begin {
		at, draws := l.start.At(station), own.With(0)
		first := l.model.first(at, &draws)
		s, drawn = stretch{0, first.lasts, at, first.velocity}, 1
	}
	for ; now >= s.end; drawn++ {
		for a := range l.box {
			s.origin[a] = l.box[a].within(s.origin[a] + float64(s.velocity[a]*(s.end-s.begin)))
		}
		var next leg
		if draws := own.With(drawn); l.pause.High > 0 && s.velocity != (spatial.Point{}) {
			next.lasts = l.pause.draw(&draws)
		} else {
			next = l.model.run(s.origin, &draws)
		}
		s.velocity, s.begin, s.end = next.velocity, s.end, s.end+next.lasts
	}
	l.drawn[station] = drawn
	return s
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
