package medium

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/spatial"
)

var plainLaw = rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}

// terms weighs the work of a medium's walks, of which a dense round has about 25 for each station.
func terms(m *Medium) float64 {
	s := m.record().Stats
	return float64(s.VectorTerms + 30*s.ScalarTerms + 1000*s.Refine)
}

// termsAfresh returns the terms of a round on an index that is made for it.
func termsAfresh(t *testing.T, c told) float64 {
	m := open(t, c.Points, c.Law, setup.Options{Workers: 1}, nil)
	m.Resolve(c.inSeats(m.first.Tree))
	return terms(m)
}

func TestNoMotionLeavesTheIndexSlow(t *testing.T) {
	n, rounds := heavy.Size(1<<13, 1<<15), heavy.Size(24, 36)
	// The index is built at first, and at most so often in 12 moves. A build costs about what 10 rounds do.
	for name, most := range map[string]struct{ builds, times int }{
		"jitter": {2, 2}, "shift": {0, 2}, "torus": {1, 2}, "some swap": {2, 2}, "all swap": {12, 2}, "one leaves": {2, 2},
		"some join": {3, 6}, "converge": {12, 12},
	} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 4))
			c := told{Round: trial.Round{Points: scene.Named("standard").Points(n), Law: plainLaw}}
			if name == "torus" {
				_, high := c.Points.Bounds()
				c.Law.Metric = spatial.Torus{Period: high}
			}
			ways := newStraight(rng, c.Points, 0.01, c.Law.Metric)
			m, took, afresh := open(t, c.Points, c.Law, setup.Options{Workers: 1}, nil), 0.0, 0.0
			for round := range rounds {
				if c.Senders = trial.DrawSenders(rng, n, 0.03); name == "torus" {
					c.Points = ways.during(int64(2 + round))
				} else {
					motions[name](rng, c.Points, 0.1)
				}
				move(t, m, c.Points)
				before := terms(m)
				if m.Resolve(c.inSeats(m.first.Tree)); round%3 == 2 {
					took, afresh = took+terms(m)-before, afresh+termsAfresh(t, c)
				}
			}
			if took > float64(most.times)*afresh || m.work.builds > 1+most.builds*rounds/12 {
				t.Errorf("the rounds had %.1f times the terms of new indexes, with %+v", took/afresh, m.work)
			}
		})
	}
}

func TestASparseRoundMovesFewStations(t *testing.T) {
	const n, rounds = 1 << 15, 200
	rng := rand.New(rand.NewPCG(1, 5))
	c := told{Round: trial.Round{Points: scene.Named("standard").Points(n), Law: plainLaw}}
	ways, m := newStraight(rng, c.Points, 0.01, c.Law.Metric), open(t, c.Points, c.Law, setup.Options{Workers: 1}, nil)
	round := c.inSeats(m.first.Tree)
	for number := range int64(rounds) {
		round.Senders = []int32{m.first.SlotOf[rng.IntN(n)]}
		m.Follow(ways, 2+number)
		m.Resolve(round)
	}
	if moved := m.work.moves*n + m.work.fetches; moved > n*rounds/40 || m.work.moves == 0 {
		t.Errorf("%d positions were computed, by %+v", moved, m.work)
	}
}

func TestChannelsAndJammersAddNoMultipleOfTheWork(t *testing.T) {
	n := heavy.Size(1<<13, 1<<16)
	rng, points := rand.New(rand.NewPCG(1, 6)), scene.Named("standard").Points(n)
	far, loud := []Jammer{{At: spatial.Point{1e12, -1e9}, Power: 1, Channel: Every}}, []Jammer{{At: points.At(0), Power: 1e9, Channel: Every}}
	for _, law := range []rule.Law{plainLaw, {Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}, NoNoise: true}} {
		for _, question := range []rule.Question{{}, {Asks: rule.Level, Least: 1}} {
			if law.NoNoise && question.Asks == rule.Level {
				continue
			}
			c := told{Round: trial.Round{Points: points, Law: law, Question: question, Senders: trial.DrawSenders(rng, n, 0.03)}}
			base := termsAfresh(t, c)
			for _, count := range []int{1, 16, 1000, 1 << 30} {
				for _, jammers := range [][]Jammer{nil, far, loud} {
					c.channels, c.jamming = drawChannels(rng, n, count), []int32{0}[:len(jammers)]
					m := open(t, points, law, setup.Options{Workers: 1}, jammers)
					m.Resolve(c.inSeats(m.first.Tree))
					if name := fmt.Sprintf("%v, %d channels, %v", c, count, jammers); terms(m) > 4*base || m.work.members > n+1 {
						t.Errorf("%s: %.1f times the terms, with %+v", name, terms(m)/base, m.work)
					}
				}
			}
		}
	}
}
