package fieldwalk

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

var (
	aimedVerdicts = flag.Float64("aimed", 1e5, "how many aimed verdicts TestAimed checks in all")
	firstSeed     = flag.Uint64("seed", 0, "TestAimed's first seed")
)

// A verdict is one listener's on one instruction set, with or without the sender's name. A long run
// puts more listeners on each edge where senders are few, as those are the cheapest to check.
func TestAimed(t *testing.T) {
	either := func(rng *rand.Rand) bool { return rng.IntN(2) == 0 }
	for _, kind := range []struct {
		name  string
		share float64
		radio func(*rand.Rand) extras
	}{
		{"default", 0.5, func(*rand.Rand) extras { return extras{} }},
		{"powers", 0.15, func(*rand.Rand) extras { return extras{powers: true} }},
		{"torus", 0.15, func(rng *rand.Rand) extras { return extras{torus: true, powers: either(rng)} }},
		{"levels", 0.19, func(rng *rand.Rand) extras { return extras{levels: true, powers: either(rng), torus: either(rng)} }},
		{"fading", 0.01, func(rng *rand.Rand) extras { return extras{fading: true, powers: either(rng), torus: either(rng)} }},
	} {
		t.Run(kind.name, func(t *testing.T) {
			wanted, verdicts, seed := max(*aimedVerdicts*kind.share, min(*aimedVerdicts/10, 1e5)), 0, *firstSeed
			if wanted /= heavy.Size(3.0, 1); testing.Short() {
				wanted /= 8
			}
			var stats walk.Stats
			defer func() { t.Logf("%d verdicts, up to seed %d; on the last instruction set %+v", verdicts, seed, stats) }()
			for ; float64(verdicts) < wanted; seed++ {
				rng := rand.New(rand.NewPCG(seed, 11))
				senders := placeSenders(t, rng, int(scene.LogUniform(rng, 1, []float64{30, 100, 100, 600}[rng.IntN(4)])))
				c, aimed := senders.aimedTrial(senders.send(aimedLaw(rng), kind.radio(rng)), int(scene.LogUniform(rng, 4, 60)), 8+int(*aimedVerdicts/1e4)/(4+len(senders.at)))
				undo := func() {}
				if rng.IntN(3) == 0 {
					undo = withGroups(rng)
				}
				func() {
					defer undo()
					_, more := subject.Check(t, rng, c)
					stats.Add(more)
				}()
				verdicts += 2 * aimed * len(simd.Available())
			}
		})
	}
}

// These rounds form groups as any user's would, and have the long lists from which a listener starts over.
func TestAimedAmongManySenders(t *testing.T) {
	stats := subject.EachSeed(t, 6, func(rng *rand.Rand) trial.Round {
		senders := placeSenders(t, rng, 12_000)
		for senders.dim == 3 {
			senders = placeSenders(t, rng, 12_000)
		}
		c, _ := senders.aimedTrial(senders.send(trial.RandomLaw(rng), extras{}), 4, 16)
		return c
	})
	if stats.Retries == 0 || stats.Reference == 0 {
		t.Errorf("the last stages were never reached: %+v", stats)
	}
}

// Far from the origin no group is small enough to be folded, so one list has all the senders. A lane
// then adds so many that nothing is claimed of its sum.
func TestNineMillionSenders(t *testing.T) {
	if heavy.Only(t); testing.Short() {
		t.Skip("it is large")
	}
	const senders = 9 << 20
	rng, workers := rand.New(rand.NewPCG(9, 9)), pool.New(2)
	defer workers.Close()
	for _, origin := range []float64{0, 0x1p32} {
		c := &crowd{rng: rng, dim: 1, at: make([]spatial.Point, senders, senders+100)}
		for i := range c.at {
			c.at[i][0] = origin + 200*float64(min(i, 1))
		}
		round := c.send(rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}, extras{})
		edge := math.Cbrt(1 / (1 + (senders-1)/math.Pow(200.77, 3)))
		for _, off := range []float64{-0.02, -1e-3, 1e-3, 0.02} {
			c.at = append(c.at, spatial.Point{origin - edge*(1+off)})
		}
		round.Points, round.Deaf = c.points(), func(station int) bool { return station < senders }
		n, asked := round.Index(simd.Available()[len(simd.Available())-1], workers)
		r := subject.New(n)
		if heard := round.Compare(t, rng, r, asked, round.Want()); heard != 2 {
			t.Errorf("%d of 4 listeners hear, so they are not on both sides of the edge", heard)
		}
		if stats := r.Stats(); origin == 0 && stats.Reference > 0 {
			t.Errorf("the bounds gave up: %+v", stats)
		}
	}
}

// One sender stands apart from a crowd of senders, among listeners of which some hear it.
func TestEveryBinade(t *testing.T) {
	rng, few := rand.New(rand.NewPCG(10, 23)), testing.Short() || !heavy.On()
	for exponent := -1074; exponent < 491; exponent++ {
		if -880 < exponent && exponent < 470 && (exponent%16 != 0 || few) || few && exponent%4 != 1 && exponent%4 != -3 {
			continue
		}
		u, dim := math.Ldexp(1, exponent), 1+rng.IntN(3)
		c := &crowd{rng: rng, dim: dim}
		c.swarm(1, spatial.Point{13 * u}, u)
		c.swarm(70, spatial.Point{40 * u}, u)
		round := c.send(trial.RandomLaw(rng), extras{})
		round.Law.Beta = 1
		c.aim(round, 1, 16)
		c.swarm(100, c.at[0], 8*u)
		c.swarm(5, c.at[0], u/4)
		if exponent > 0 { // only at the origin can listeners be in range
			for i := range c.at {
				c.at[i] = along(c.at[i], round.Points.At(0), -1)
			}
			c.swarm(70, spatial.Point{}, 1)
		}
		round.Points = c.points()
		if heard, _ := subject.Check(t, rng, round); heard == 0 {
			t.Errorf("nobody hears at the scale 2^%d", exponent)
		}
	}
}

func TestCrowdAtTheLeastNormalScale(t *testing.T) {
	const u = 0x1p-1023
	rng, c := rand.New(rand.NewPCG(10, 23)), trial.Round{Points: spatial.NewPoints(256+4096, 1), Senders: []int{0}}
	c.Law = rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}
	for i := range c.Points.X {
		if c.Points.X[i] = (8 + float64(i)/25) * u; i >= 256 {
			c.Points.X[i], c.Senders = (108+float64(i-256)/1e4)*u, append(c.Senders, i)
		}
	}
	// Arithmetic on such numbers is slow, so a few senders and every fourth listener must do.
	c.Deaf = func(station int) bool { return station%4 != 0 }
	for c.Senders[0] = 1; c.Senders[0] < 256; c.Senders[0] += 127 {
		if heard, _ := subject.Check(t, rng, c); heard == 0 || heard == 64 {
			t.Errorf("%d of 64 hear station %d", heard, c.Senders[0])
		}
	}
}
