package medium

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// told is a round in station numbers.
type told struct {
	trial.Round
	channels []int32
	jammers  []Jammer
	jamming  []int32
}

func (c told) channelOf(station int) int32 {
	if c.channels == nil {
		return 0
	}
	return c.channels[station]
}

// want answers each station from all pairs, without an index.
func (c told) want() []int32 {
	n := c.Points.Len()
	onAir := map[int32]*rule.Arrivals{}
	arrivals := func(channel int32) *rule.Arrivals {
		if onAir[channel] != nil {
			return onAir[channel]
		}
		a := &rule.Arrivals{Law: c.Law}
		add := func(name int32, at spatial.Point, power float64) {
			a.Slots, a.At, a.Powers = append(a.Slots, name), append(a.At, at), append(a.Powers, power)
		}
		for _, station := range c.Senders {
			if power := 1.0; c.channelOf(station) == channel {
				if c.Powers != nil {
					power = c.Powers[station]
				}
				add(int32(station), c.Points.At(station), power)
			}
		}
		for _, i := range c.jamming {
			if j := c.jammers[i]; j.Channel == Every || j.Channel == channel {
				add(rule.None, j.At, j.Power)
			}
		}
		onAir[channel] = a
		return a
	}
	answers := slices.Repeat([]int32{rule.None}, n)
	for station := range n {
		if _, sends := slices.BinarySearch(c.Senders, station); sends || c.Deaf != nil && c.Deaf(station) {
			continue
		}
		if a := arrivals(c.channelOf(station)); len(a.At) > 0 {
			a.Measure(c.Points.At(station))
			answers[station] = a.Answer(rule.Query{Question: c.Question, Draw: rule.Draw(c.Draws, int32(station))})
		}
	}
	return answers
}

// inSeats returns the round as a medium takes it.
func (c told) inSeats(first *kd.Tree) Round {
	round := Round{Round: walk.Round{Question: c.Question, Listeners: first.NewSet(), Draws: c.Draws}, Jamming: c.jamming}
	for _, station := range c.Senders {
		round.Senders = append(round.Senders, first.SlotOf[station])
	}
	if c.Powers != nil {
		round.Powers = make([]float64, len(first.StationAt))
	}
	if c.channels != nil {
		round.Channels = make([]int32, len(first.StationAt))
	}
	for station, seat := range first.SlotOf {
		if c.Deaf == nil || !c.Deaf(station) {
			round.Listeners.Add(seat)
		}
		if c.Powers != nil {
			round.Powers[seat] = c.Powers[station]
		}
		if c.channels != nil {
			round.Channels[seat] = c.channels[station]
		}
	}
	return round
}

// check holds a medium to the wanted answers, and returns their number.
func (c told) check(t *testing.T, m *Medium, want []int32) (answers int) {
	t.Helper()
	round, stationAt := c.inSeats(m.first.Tree), m.first.StationAt
	byWorker, answered := m.Resolve(round), make([]bool, len(want))
	for i := range byWorker {
		for _, hit := range byWorker[i].Hits {
			for seat := range kd.Slots(hit.Tile, hit.Lanes) {
				if answered[stationAt[seat]] {
					t.Fatalf("%v: station %d is answered twice", c, stationAt[seat])
				}
				answered[stationAt[seat]], answers = true, answers+1
			}
		}
	}
	for station, answer := range want {
		if answered[station] != (answer != rule.None) {
			t.Fatalf("%v: station %d has an answer: %t, want %d", c, station, answered[station], answer)
		}
	}
	if c.Asks == rule.Whether {
		return answers
	}
	for seat, answer := range walk.All(byWorker) {
		if c.Asks == rule.Who {
			answer = stationAt[answer]
		}
		if station := stationAt[seat]; answer != want[station] {
			t.Fatalf("%v: station %d gets %d, want %d", c, station, answer, want[station])
		}
	}
	return answers
}

func open(t testing.TB, points spatial.Points, law rule.Law, o setup.Options, jammers []Jammer) *Medium {
	t.Helper()
	first, err := setup.Open(points, law, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(first.Pool.Close)
	return New(first, o.Reference, jammers)
}

func move(t testing.TB, m *Medium, points spatial.Points) {
	t.Helper()
	if err := m.Move(points); err != nil {
		t.Fatal(err)
	}
}

// straight are ways on which each station keeps its velocity, around a torus if there is one.
type straight struct {
	start, velocity spatial.Points
	period          spatial.Point
	speed           float64
}

func newStraight(rng *rand.Rand, start spatial.Points, speed float64, metric spatial.Metric) straight {
	s := straight{start: start, velocity: spatial.NewPoints(start.Len(), start.Dim()), speed: speed}
	if torus, ok := metric.(spatial.Torus); ok {
		s.period = torus.Period
	}
	for i := range start.Len() {
		var v spatial.Point
		for axis := range start.Dim() {
			v[axis] = rng.NormFloat64()
		}
		k := speed / spatial.Euclidean{}.Distance(v, spatial.Point{})
		s.velocity.Set(i, spatial.Point{k * v[0], k * v[1], k * v[2]})
	}
	return s
}

func (s straight) Next(round int64) int64       { return round + 1 }
func (s straight) Drift(from, to int64) float64 { return s.speed * float64(to-from) }

func (s straight) At(round int64, into spatial.Points, from, to int) {
	for axis, values := range into.Axes() {
		start, velocity, period := s.start.Axes()[axis], s.velocity.Axes()[axis], s.period[axis]
		for i := from; i < to; i++ {
			if values[i] = start[i] + float64(round-1)*velocity[i]; period > 0 && round > 1 {
				values[i] -= period * math.Floor(values[i]/period)
			}
		}
	}
}

func (s straight) during(round int64) spatial.Points {
	points := spatial.NewPoints(s.start.Len(), s.start.Dim())
	s.At(round, points, 0, points.Len())
	return points
}

// motions change the positions in place, by about a step.
var motions = map[string]func(rng *rand.Rand, p spatial.Points, step float64){
	"jitter": func(rng *rand.Rand, p spatial.Points, step float64) {
		trial.Transform(p, func(x float64) float64 { return x + step*rng.NormFloat64() })
	},
	"shift": func(_ *rand.Rand, p spatial.Points, step float64) {
		trial.Transform(p, func(x float64) float64 { return x + 10*step })
	},
	"some swap": func(rng *rand.Rand, p spatial.Points, _ float64) { swap(rng, p, p.Len()/200+1) },
	"all swap":  func(rng *rand.Rand, p spatial.Points, _ float64) { swap(rng, p, p.Len()) },
	"some join": func(rng *rand.Rand, p spatial.Points, _ float64) {
		for range p.Len()/100 + 1 {
			p.Set(rng.IntN(p.Len()), p.At(0))
		}
	},
	"one leaves": func(rng *rand.Rand, p spatial.Points, _ float64) { p.X[rng.IntN(p.Len())] = 1e9 * rng.NormFloat64() },
	"converge": func(rng *rand.Rand, p spatial.Points, step float64) {
		goal := p.At(0)
		for i := range p.Len() {
			at := p.At(i)
			share := min(1, 20*step*rng.Float64()/spatial.Euclidean{}.Distance(at, goal))
			for axis := range at {
				at[axis] = goal[axis] + (1-share)*(at[axis]-goal[axis])
			}
			p.Set(i, at)
		}
	},
}

func swap(rng *rand.Rand, p spatial.Points, pairs int) {
	for range pairs {
		i, j := rng.IntN(p.Len()), rng.IntN(p.Len())
		a, b := p.At(i), p.At(j)
		p.Set(i, b)
		p.Set(j, a)
	}
}

func drawChannels(rng *rand.Rand, n, count int) []int32 {
	channels := make([]int32, n)
	for i := range channels {
		channels[i] = int32(rng.IntN(count))
	}
	return channels
}
