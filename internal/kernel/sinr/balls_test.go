package sinr

import (
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// ballTrial is one round for the walk with balls, by station.
type ballTrial struct {
	points  spatial.Points
	law     Law
	senders []int
	powers  []float64
	sense   int
	deaf    float64 // the share of stations that do not listen
}

// withRadio draws the senders and a radio.
func withRadio(rng *rand.Rand, points spatial.Points, metric spatial.Metric) ballTrial {
	n := points.Len()
	c := ballTrial{points: points, law: randomLaw(rng), deaf: []float64{0, 0, 0.5, 0.97}[rng.IntN(4)]}
	c.senders = drawSenders(rng, n, logUniform(rng, 2, min(250, float64(n)))/float64(n))
	c.law.Metric, c.law.Fading = metric, rng.IntN(3) == 0
	if rng.IntN(3) == 0 {
		c.sense = 1 + rng.IntN(2)*rng.IntN(20)
	}
	if spread := []float64{1, 1, 3, 1e3, MostPower}[rng.IntN(5)]; spread > 1 {
		giants := rng.IntN(2) == 0
		for range n {
			if power := logUniform(rng, 1/spread, spread); !giants || rng.IntN(30) == 0 {
				c.powers = append(c.powers, power)
			} else {
				c.powers = append(c.powers, 1)
			}
		}
	}
	return c
}

// resolver never takes the fast method, whatever that can do.
func (c ballTrial) resolver(rng *rand.Rand, workers *pool.Pool) (*Resolver, Round) {
	space := kd.Index(c.points, c.law.Metric, simd.Off, true, workers)
	round := Round{Listeners: space.NewSet(), Sense: c.sense, Draws: Draws(rng.Uint64(), 1)}
	for _, i := range rng.Perm(len(c.senders)) {
		round.Senders = append(round.Senders, space.SlotOf[c.senders[i]])
	}
	if c.powers != nil {
		round.Powers = make([]float64, len(space.StationAt))
	}
	for station, slot := range space.SlotOf {
		if rng.Float64() >= c.deaf {
			round.Listeners.Add(slot)
		}
		if c.powers != nil {
			round.Powers[slot] = c.powers[station]
		}
	}
	r := New(space, c.law, false, workers)
	r.bounds = nil
	return r, round
}

func (c ballTrial) arrivals() *Arrivals {
	a := new(Arrivals)
	for _, station := range c.senders {
		if a.At = append(a.At, c.points.At(station)); c.powers != nil {
			a.Powers = append(a.Powers, c.powers[station])
		}
	}
	return a
}

// check compares the walk with the reference, on 1 to 4 workers by lot.
func (c ballTrial) check(t *testing.T, rng *rand.Rand) (answers int, r *Resolver) {
	t.Helper()
	workers := pool.New(1 + rng.IntN(4))
	defer workers.Close()
	r, round := c.resolver(rng, workers)
	got := map[int32]int32{}
	for _, heard := range r.Resolve(round) {
		for _, hit := range heard.Hits {
			for slot := range kd.Slots(hit.Tile, hit.Lanes) {
				if _, twice := got[slot]; twice {
					t.Fatalf("slot %d is answered twice", slot)
				}
				got[slot], heard.From = heard.From[0], heard.From[1:]
			}
		}
	}
	for _, slot := range round.Senders {
		round.Listeners.Remove(slot)
	}
	a := c.arrivals()
	for station, slot := range r.Space.SlotOf {
		want := int32(-1)
		if len(c.senders) > 0 && round.Listeners.Has(slot) {
			if a.Measure(c.law, c.points.At(station)); c.sense > 0 {
				if level := a.Level(); level >= c.sense {
					want = int32(level)
				}
			} else if i := a.Heard(Draw(round.Draws, int32(station))); i >= 0 {
				want = r.Space.SlotOf[c.senders[i]]
			}
		}
		if answer, answered := got[slot]; answered && answer != want || !answered && want >= 0 {
			t.Fatalf("%s, α = %g, β = %g, fading %v, powers %v, sense %d, %d of %d sending: station %d at %v gets %d (%v), want %d",
				c.law.Metric.Name(), c.law.Alpha, c.law.Beta, c.law.Fading, c.powers != nil, c.sense, len(c.senders), c.points.Len(),
				station, c.points.At(station), answer, answered, want)
		}
	}
	return len(got), r
}

// checkBalls checks some seeded trials, most of which must have answers.
func checkBalls(t *testing.T, seeds int, build func(*rand.Rand) ballTrial) (total Stats) {
	t.Helper()
	silent := 0
	for seed := range seeds * *repeat {
		rng := rand.New(rand.NewPCG(uint64(seed), uint64(len(t.Name()))))
		answers, r := build(rng).check(t, rng)
		silent += 1 - min(1, answers)
		total.Opened += r.Stats().Opened
		total.Reference += r.Stats().Reference
	}
	if silent > seeds**repeat*2/3 {
		t.Errorf("%d trials were silent, so little was tested", silent)
	}
	return total
}

func TestBallsUnderEveryMetricAndRadio(t *testing.T) {
	stats := checkBalls(t, 100, func(rng *rand.Rand) ballTrial {
		points := scene.Random(rng, int(logUniform(rng, 20, 1500)))
		return withRadio(rng, points, scene.AnyMetric(rng, points))
	})
	if stats.Opened == 0 || stats.Reference > stats.Opened/10 {
		t.Errorf("opening balls settled too few: %+v", stats)
	}
}

func TestBallsAtExtremes(t *testing.T) {
	checkBalls(t, 60, func(rng *rand.Rand) ballTrial {
		points := []spatial.Points{scene.Random(rng, 300), nestedClusters(rng, 300, 1+rng.IntN(3)), scene.Cliffs[0].Points(0)}[rng.IntN(3)]
		scale, offset := []float64{1, 1, 1, 0x1p-1060, 1e-160, 1e-90, 1e-6, 30, 1e140}[rng.IntN(9)], []float64{0, 0, 0, 1e7}[rng.IntN(4)]
		transform(points, func(x float64) float64 { return x*scale + offset })
		c := withRadio(rng, points, scene.AnyMetric(rng, points))
		c.law.Alpha = []float64{3, 3, 1e-9, 0.7, 1, 9.5, 16, 81, 700, 1e7, 1e300}[rng.IntN(11)]
		c.law.Beta = []float64{1, 1, 3, 1e15}[rng.IntN(4)]
		return c
	})
}

func TestBallsOnLatticeTies(t *testing.T) {
	checkBalls(t, 24, func(rng *rand.Rand) ballTrial {
		const side = 24
		points, spacing, period := spatial.NewPoints(side*side, 2), []float64{1, 0.5, 0.2}[rng.IntN(3)], 2<<rng.IntN(4)
		var senders []int
		for i := range points.X {
			points.X[i], points.Y[i] = float64(i%side)*spacing, float64(i/side)*spacing
			if i%side%period == 0 && i/side%period == 0 {
				senders = append(senders, i)
			}
		}
		c := withRadio(rng, points, scene.AnyMetric(rng, points))
		c.senders = senders[:[]int{1, 2, len(senders), len(senders)}[rng.IntN(4)]]
		return c
	})
}

// Under fading, a few of the stations in tiles that are wholly out of range still hear.
func TestBallsLeaveNoFarListenerOut(t *testing.T) {
	checkBalls(t, 6, func(rng *rand.Rand) ballTrial {
		points := transform(scene.Rounds[0].Points(12_000), func(x float64) float64 { return x / 6 })
		return ballTrial{points: points, law: Law{Alpha: 3, Beta: 1, Metric: spatial.Manhattan{}, Fading: true}, senders: []int{rng.IntN(100)}}
	})
}

func TestBallsBoundTheirGains(t *testing.T) {
	var sum func(c *cover, id int32, gain func(*ball, spatial.Point) float64) (total, loudest float64)
	sum = func(c *cover, id int32, gain func(*ball, spatial.Point) float64) (total, loudest float64) {
		b := &c.balls[id]
		if b.parts == 0 {
			total = gain(b, c.centers[id])
		}
		loudest = total
		for part := b.first; part < b.first+b.parts; part++ {
			more, loud := sum(c, part, gain)
			total, loudest = total+more, max(loudest, loud)
		}
		return total, loudest
	}
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 4))
		points := scene.Random(rng, 400)
		metric := []spatial.Metric{scene.AnyMetric(rng, points), spatial.Manhattan{}, scene.Islands(points)}[max(0, rng.IntN(5)-2)]
		c := withRadio(rng, points, metric)
		c.senders, c.deaf = drawSenders(rng, 400, 0.05), 0
		r, round := c.resolver(rng, pool.New(1))
		r.Resolve(round)
		walk := r.workers[0].byBalls
		for id := range int32(len(walk.cover.balls)) {
			for range 30 {
				walk.at = points.At(rng.IntN(points.Len()))
				got := walk.see([]seen{{ball: id}}, 0)
				total, loudest := sum(walk.cover, id, func(b *ball, at spatial.Point) float64 {
					return b.total * math.Pow(math.Abs(metric.Distance(walk.at, at)), -c.law.Alpha)
				})
				const rounding = 1 + 1e-12
				if total < mostGain && !(got.low <= total*rounding && total <= got.high*rounding && loudest <= got.loudest*rounding) {
					t.Fatalf("seed %d: %+v does not hold a total of %g, with %g from the loudest", seed, got, total, loudest)
				}
			}
		}
	}
}

// On a line the triangle inequality is tight. Each tile is a narrow heap on three spots, with senders
// in the middle and at one rim, which makes a ball's bounds tight too. Then β puts a listener at a rim
// of the first heap on the edge of its answer.
func TestBallsWhereTheirBoundsAreTight(t *testing.T) {
	stats := checkBalls(t, 400, func(rng *rand.Rand) ballTrial {
		heaps, rim := 3+rng.IntN(2), rng.IntN(2)
		points, senders := spatial.NewPoints(heaps*kd.Lanes, 1), []int{kd.Lanes}
		for heap := range heaps {
			at, width := []float64{0, -0.5, logUniform(rng, 1, 4), logUniform(rng, 10, 40)}[heap], logUniform(rng, 1e-6, 0.1)
			for lane := range kd.Lanes {
				station := heap*kd.Lanes + lane
				points.X[station] = at + width*[]float64{-1, 1, 0}[lane%3]
				if heap > 1 && lane < 12 && lane%3 != rim && rng.IntN(3) > 0 {
					senders = append(senders, station)
				}
			}
		}
		c := withRadio(rng, points, []spatial.Metric{spatial.Manhattan{}, spatial.Manhattan{}, scene.Foreign{Metric: spatial.Manhattan{}}}[rng.IntN(3)])
		c.senders, c.deaf, c.law.Fading = senders, 0, false
		a := c.arrivals()
		a.Measure(c.law, points.At(rim))
		edge := (a.Gains[a.Strongest] - a.Noise) / a.Others(a.Strongest)
		if c.sense > 0 {
			edge = (levelSteps[min(a.Level()+1, MostLevel)] - 1) * a.Noise / a.Others(-1)
		}
		if edge = blurred(rng, edge); edge >= 1 && edge <= 1e15 {
			c.law.Beta = edge
		}
		return c
	})
	if stats.Reference == 0 {
		t.Error("no listener was on an edge")
	}
}

// Such metrics were measured pair by pair before there were balls, and keep their results.
func TestMetricsThatBreakTheTriangleInequality(t *testing.T) {
	checkBalls(t, 24, func(rng *rand.Rand) ballTrial {
		return withRadio(rng, generate(t, rng, "uniform", 700, 2), scene.BrokenMetric(rng))
	})
}

func TestFalloffIsWithinItsRounding(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	for _, alpha := range []float64{1e-9, 0.5, 1, 2, 2.5, 3, 4, 7.3, steepestTabled, 17, 300} {
		f := newFalloff(alpha)
		for range 20_000 {
			d := math.Exp2(rng.NormFloat64() * []float64{1, 300}[rng.IntN(2)] / max(1, alpha))
			if got, want := f.at(d), math.Pow(d, -alpha); want > 1e-300 && want < 1e300 && !(math.Abs(got/want-1) < (2*alpha+2200)*0x1p-52) {
				t.Fatalf("%g^-%g is %g, want %g", d, alpha, got, want)
			}
		}
		if f.at(0) != math.Inf(1) || f.at(math.Inf(1)) != 0 {
			t.Errorf("α = %g is wrong at an end", alpha)
		}
	}
}

// distancesInRound counts the distances that a round on the standard layout takes.
func distancesInRound(n, senders int, change func(*ballTrial)) float64 {
	rng, calls := rand.New(rand.NewPCG(1, 2)), new(atomic.Int64)
	points, metric := scene.Shuffled(scene.Rounds[0].Points(n), spatial.Euclidean{})
	c := ballTrial{points: points, law: Law{Alpha: 3, Beta: 1, Metric: scene.Counted{Metric: metric, Calls: calls}}, senders: rng.Perm(n)[:senders]}
	change(&c)
	r, round := c.resolver(rng, pool.New(1))
	calls.Store(0)
	r.Resolve(round)
	return float64(calls.Load())
}

func TestBallsCostWhatHappensInARound(t *testing.T) {
	const small, large = 1 << 12, 1 << 15
	for name, change := range map[string]func(*ballTrial){
		"plain":  func(*ballTrial) {},
		"steep":  func(c *ballTrial) { c.law.Alpha = 700 },
		"fading": func(c *ballTrial) { c.law.Fading = true },
		"levels": func(c *ballTrial) { c.sense = 1 },
		"giants": func(c *ballTrial) {
			for station := range c.points.Len() {
				c.powers = append(c.powers, []float64{1000, 1}[min(1, station%200)])
			}
		},
	} {
		if few, many := distancesInRound(small, small/32, change)/small, distancesInRound(large, large/32, change)/large; many > 3*few || many > 150 {
			t.Errorf("%s: a station costs %.0f distances among %d, and %.0f among %d", name, few, small, many, large)
		}
		if sparse := distancesInRound(large, 3, change); sparse > large/4 {
			t.Errorf("%s: 3 senders among %d stations cost %.0f distances", name, large, sparse)
		}
	}
}

func TestWarmRoundOfBallsAllocatesNothing(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 3))
		points := scene.Random(rng, 500)
		r, round := withRadio(rng, points, scene.AnyMetric(rng, points)).resolver(rng, pool.New(1))
		if n := testing.AllocsPerRun(1, func() { r.Resolve(round) }); n > 0 {
			t.Errorf("seed %d: %g allocations", seed, n)
		}
	}
}
