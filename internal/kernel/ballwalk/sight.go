package ballwalk

import (
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// sight measures a round's balls from one place. Each stage has its own.
type sight struct {
	space   *kd.Space
	slack   kd.Slack
	falloff *rule.Falloff
	cover   *cover
	from    spatial.Point // a listener, or the center of a node

	places    []spatial.Point
	distances []float64
	terms     int64
}

// distancesTo returns the distances to some places, valid until the next call.
func (s *sight) distancesTo(places []spatial.Point) []float64 {
	if len(places) > len(s.distances) {
		s.distances = make([]float64, 2*len(places))
	}
	s.terms += int64(len(places))
	s.space.Distances(s.distances, &s.from, places)
	return s.distances[:len(places)]
}

// see bounds the gains of some balls at the stations within a radius, and returns their sum.
func (s *sight) see(list []seen, radius float64) (sum gains) {
	places := resized(s.places, len(list))
	for i := range list {
		places[i] = s.cover.centers[list[i].ball]
	}
	s.places = places
	balls, slack, falloff := s.cover.balls, s.slack, s.falloff
	for i, d := range s.distancesTo(places) {
		ball := &balls[list[i].ball]
		least, _ := slack.Apart(d, radius+ball.radius)
		_, most := slack.Apart(d, radius+ball.mean)
		near, far, inward := falloff.At(least), falloff.At(most), ball.inward(least, most)
		if far > 1e20*mostGain { // a lower bound must not overflow
			far, inward = 1e20*mostGain, 0
		}
		g := ball.gains(near, far, inward)
		list[i].gains, sum = g, sum.plus(g)
	}
	return sum
}
