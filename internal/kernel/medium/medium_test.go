package medium

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

func drawMetric(rng *rand.Rand, points spatial.Points) spatial.Metric {
	_, high := points.Bounds()
	torus := spatial.Torus{Period: spatial.Point{max(high[0], 0), max(high[1], 0), max(high[2], 0)}}
	switch rng.IntN(8) {
	case 0, 1:
		return torus
	case 2:
		return []spatial.Metric{scene.Foreign{Metric: spatial.Chebyshev{}}, scene.Foreign{Metric: torus}, scene.Islands(points), scene.BrokenMetric(rng)}[rng.IntN(4)]
	}
	return scene.RandomMetric(rng, points)
}

func drawJammers(rng *rand.Rand, points spatial.Points) []Jammer {
	jammers := make([]Jammer, []int{0, 0, 1, 5, 100}[rng.IntN(5)])
	spread, deep := []float64{1, 1, 30, 1e9}[rng.IntN(4)], rng.IntN(8) == 0
	for i := range jammers {
		j := Jammer{At: points.At(rng.IntN(points.Len())), Power: scene.LogUniform(rng, 1/spread, spread), Duty: rng.Float64(), Channel: int32(rng.IntN(4) - 1)}
		if j.At[rng.IntN(2)] += []float64{0, 1, 1, 1, 1, 1e6}[rng.IntN(6)] * rng.NormFloat64(); deep {
			j.At[2] += rng.Float64()
		}
		jammers[i] = j
	}
	return jammers
}

// drawRound draws all that may change from round to round, but for the positions.
func drawRound(rng *rand.Rand, points spatial.Points, law rule.Law, jammers []Jammer) told {
	n := points.Len()
	c := told{Round: trial.WithRadio(rng, points, law.Metric), jammers: jammers, jamming: Jamming(nil, jammers, rng.Uint64(), 1)}
	if c.Law = law; law.NoNoise || c.Asks == rule.Who {
		c.Question = rule.Question{Asks: []rule.Asks{rule.Who, rule.Whether}[rng.IntN(2)]}
	}
	if rng.IntN(3) == 0 {
		c.Senders = trial.DrawSenders(rng, n, 2/float64(n))
	}
	if count := []int{0, 0, 0, 1, 2, 16, n / 8, n, math.MaxInt32}[rng.IntN(9)]; count > 0 {
		c.channels = drawChannels(rng, n, count)
		if count > 2 {
			c.Senders = trial.DrawSenders(rng, n, scene.LogUniform(rng, 0.003, 0.3))
		}
	}
	return c
}

// Each story has one network, and rounds between which anything may happen. Media that differ in their
// workers, their instructions and their paths go through it side by side.
func TestStoriesAgreeWithAllPairs(t *testing.T) {
	var total work
	answers, names, isas := 0, slices.Sorted(maps.Keys(motions)), simd.Available()
	for seed := range trial.Seeds(160) {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		points := scene.Random(rng, int(scene.LogUniform(rng, 20, 4000)))
		law := trial.RandomLaw(rng)
		law.Metric, law.Fading, law.NoNoise = drawMetric(rng, points), rng.IntN(3) == 0, rng.IntN(6) == 0
		jammers, step := drawJammers(rng, points), scene.LogUniform(rng, 1e-3, 1)
		media := []*Medium{
			open(t, points, law, setup.Options{Workers: 1, Reference: points.Len() < 300}, jammers),
			open(t, points, law, setup.Options{Workers: 2 + rng.IntN(3), SIMD: isas[rng.IntN(len(isas))].String()}, jammers),
		}
		ways, follows, now := newStraight(rng, points, step, law.Metric), seed%2 == 0, int64(1)
		points = ways.during(1)
		for range 8 {
			moves := rng.IntN(4) > 0
			switch {
			case moves && follows && rng.IntN(10) > 0:
				now = max(1, now+[]int64{1, 1, 1, 5, -1}[rng.IntN(5)])
				points = ways.during(now)
				for _, m := range media {
					m.Follow(ways, now)
				}
			case moves:
				motions[names[rng.IntN(len(names))]](rng, points, step)
				for _, m := range media {
					move(t, m, points)
				}
			case rng.IntN(4) == 0:
				jammers = drawJammers(rng, points)
				for _, m := range media {
					m.SetJammers(jammers)
				}
			}
			c := drawRound(rng, points, law, jammers)
			want := c.want()
			for _, m := range media {
				answers += c.check(t, m, want)
			}
		}
		for _, m := range media {
			total.builds, total.moves, total.fetches = total.builds+m.work.builds, total.moves+m.work.moves, total.fetches+m.work.fetches
			m.first.Pool.Close()
		}
	}
	if answers < 10000 || total.fetches == 0 || total.moves <= total.builds {
		t.Errorf("little was tested: %d answers, %+v", answers, total)
	}
}

// With so many members, all workers share a channel, and its senders form groups.
func TestLargeChannels(t *testing.T) {
	for seed := range trial.Seeds(8) {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		points := trial.Generate(t, rng, "uniform", 30000, 2)
		c := told{Round: trial.WithRadio(rng, points, spatial.Euclidean{}), channels: drawChannels(rng, points.Len(), 3)}
		c.Senders, c.Law.NoNoise = trial.DrawSenders(rng, points.Len(), 0.9), c.Asks != rule.Level
		c.Deafen(rng, 0.95)
		m := open(t, points, c.Law, setup.Options{Workers: 3}, nil)
		motions["jitter"](rng, points, 0.1)
		move(t, m, points)
		if c.check(t, m, c.want()); m.rooms[3] == nil {
			t.Error("the workers shared no channel")
		}
	}
}

// Two stations head for each other at the top speed, and have just come within reach.
func TestTheDriftIsAllowedForInFull(t *testing.T) {
	for _, metric := range []spatial.Metric{spatial.Euclidean{}, spatial.Manhattan{}, spatial.Chebyshev{}} {
		for _, fading := range []bool{false, true} {
			rng := rand.New(rand.NewPCG(1, 3))
			ways := newStraight(rng, scene.Named("standard").Points(20000), 0.01, metric)
			const round, power = 101, 8
			heading := spatial.Point{0.01 / math.Sqrt2, 0.01 / math.Sqrt2}
			if metric == (spatial.Chebyshev{}) {
				heading = spatial.Point{0.01}
			}
			apart := 2*(round-1) + 2*(1-1e-9)/metric.Distance(heading, spatial.Point{})
			ways.start.Set(0, spatial.Point{})
			ways.start.Set(1, spatial.Point{apart * heading[0], apart * heading[1]})
			ways.velocity.Set(0, heading)
			ways.velocity.Set(1, spatial.Point{-heading[0], -heading[1]})
			c := told{Round: trial.Round{Points: ways.during(round), Senders: []int{0}, Law: rule.Law{Alpha: 3, Beta: 1, Metric: metric, Fading: fading}}}
			c.Powers = slices.Repeat([]float64{power}, c.Points.Len())
			m := open(t, ways.start, c.Law, setup.Options{Workers: 1}, nil)
			m.Follow(ways, round)
			want := c.want()
			if c.check(t, m, want); !fading && want[1] != 0 || m.work.moves > 0 {
				t.Errorf("%T: the other station hears %d, after %+v", metric, want[1], m.work)
			}
		}
	}
}

func TestBadMovesAreRefusedAndChangeNothing(t *testing.T) {
	points := spatial.Points{X: []float64{0, 0.5}, Y: []float64{0, 0}}
	c := told{Round: trial.Round{Points: points, Senders: []int{0}, Law: rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}}}
	m := open(t, points, c.Law, setup.Options{}, nil)
	for _, bad := range []spatial.Points{{}, {X: []float64{0, 9, 9}}, {X: []float64{9, math.NaN()}}, {X: []float64{0, 9}, Y: []float64{0}}, spatial.NewPoints(2, 3)} {
		if m.Move(bad) == nil {
			t.Errorf("%v was taken", bad)
		}
		c.check(t, m, []int32{rule.None, 0})
	}
}

func TestEachJammerKeepsItsDuty(t *testing.T) {
	jammers, rounds := []Jammer{{Duty: 0}, {Duty: 0.25}, {Duty: 0.25}, {Duty: 1}}, 4000
	var sent [4]int
	both := 0
	for round := range rounds {
		sending := Jamming(nil, jammers, 7, int64(round))
		for _, i := range sending {
			sent[i]++
		}
		both += len(sending) / 3
	}
	if sent[0] != 0 || sent[3] != rounds || max(sent[1], sent[2]) > 1120 || min(sent[1], sent[2]) < 880 || both < 190 || both > 310 {
		t.Errorf("they sent %v times in %d rounds, and the middle two %d times together", sent, rounds, both)
	}
}

// The senders alone span too little to know that the torus has a seam.
func TestASenderReachesAroundTheTorus(t *testing.T) {
	points := scene.Named("standard").Points(20000)
	_, high := points.Bounds()
	points.Set(0, spatial.Point{0.1, 0.1})
	points.Set(1, spatial.Point{high[0] - 0.1, high[1] - 0.1})
	c := told{Round: trial.Round{Points: points, Senders: []int{0}, Law: plainLaw}, channels: make([]int32, points.Len())}
	c.Law.Metric = spatial.Torus{Period: high}
	m, want := open(t, points, c.Law, setup.Options{Workers: 1}, nil), c.want()
	if c.check(t, m, want); want[1] != 0 || m.work.members > 100 {
		t.Errorf("the station across the seam hears %d, after %+v", want[1], m.work)
	}
}
