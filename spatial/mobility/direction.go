package mobility

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

// Direction returns the paths of random direction. Each station draws a direction and a speed, and goes
// straight on. It reflects at the box's border, and wraps on a torus. Uniform stations stay uniform.
//
// Without pauses it keeps both for ever. With them, it goes for as long as the box's diagonal takes at the
// mean speed, pauses, and draws both anew. The paths keep start, which must not change.
func Direction(start spatial.Points, s Spec) (Paths, error) {
	return newLegs(start, s, "direction", func(s Spec, b box) model {
		if s.Pause.High == 0 {
			return direction{s, b, math.Inf(1)}
		}
		return direction{s, b, b.diagonal() / s.Speed.mean()}
	})
}

type direction struct {
	Spec
	box   box
	lasts float64 // of each run
}

func (direction) crosses() bool { return true }

func (d direction) first(at spatial.Point, draws *random.Stream) leg {
	if pause := d.Pause.mean(); draws.Float64() < pause/(pause+d.lasts) {
		return leg{lasts: d.Pause.drawRest(draws)}
	}
	run := d.run(at, draws)
	run.lasts *= 1 - draws.Float64()
	return run
}

func (d direction) run(_ spatial.Point, draws *random.Stream) leg {
	for {
		heading := draws.InBall(len(d.box))
		for a, e := range d.box {
			if e.side == 0 {
				heading[a] = 0
			}
		}
		if heading != (spatial.Point{}) {
			return leg{along(heading, d.Speed.draw(draws)).velocity, d.lasts}
		}
	}
}

// along returns the leg that goes a way at a speed.
func along(way spatial.Point, speed float64) leg {
	far := length(way)
	if far == 0 {
		return leg{}
	}
	return leg{spatial.Point{way[0] / far * speed, way[1] / far * speed, way[2] / far * speed}, far / speed}
}
