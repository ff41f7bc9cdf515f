package ballwalk

import (
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// subject never takes the walk with fields, whatever that can do.
var subject = trial.Subject{ISAs: []simd.ISA{simd.Off}, MostSilent: 2. / 3, New: func(n walk.Network) *dispatch.Resolver {
	if !n.Slack().Holds() {
		return dispatch.New(n, walk.NewPairwise(n))
	}
	return dispatch.New(n, New(n))
}}

func TestBallsUnderEveryMetricAndRadio(t *testing.T) {
	stats := subject.EachSeed(t, 100, func(rng *rand.Rand) trial.Round {
		points := scene.Random(rng, int(scene.LogUniform(rng, 20, 1500)))
		return trial.WithRadio(rng, points, scene.AnyMetric(rng, points))
	})
	if stats.Opened == 0 || stats.Reference > stats.Opened/10 {
		t.Errorf("opening balls settled too few: %+v", stats)
	}
}

func TestBallsAtExtremes(t *testing.T) {
	heavy.Only(t)
	subject.EachSeed(t, 60, func(rng *rand.Rand) trial.Round {
		points := []spatial.Points{scene.Random(rng, 300), trial.NestedClusters(rng, 300, 1+rng.IntN(3)), scene.Cliffs[0].Points(0)}[rng.IntN(3)]
		scale, offset := []float64{1, 1, 1, 0x1p-1060, 1e-160, 1e-90, 1e-6, 30, 1e140}[rng.IntN(9)], []float64{0, 0, 0, 1e7}[rng.IntN(4)]
		trial.Transform(points, func(x float64) float64 { return x*scale + offset })
		c := trial.WithRadio(rng, points, scene.AnyMetric(rng, points))
		c.Law.Alpha = []float64{3, 3, 1e-9, 0.7, 1, 9.5, 16, 81, 700, 1e7, 1e300}[rng.IntN(11)]
		c.Law.Beta = []float64{1, 1, 3, 1e15}[rng.IntN(4)]
		return c
	})
}

func TestBallsOnLatticeTies(t *testing.T) {
	subject.EachSeed(t, 24, func(rng *rand.Rand) trial.Round {
		const side = 24
		points, spacing, period := spatial.NewPoints(side*side, 2), []float64{1, 0.5, 0.2}[rng.IntN(3)], 2<<rng.IntN(4)
		var senders []int
		for i := range points.X {
			points.X[i], points.Y[i] = float64(i%side)*spacing, float64(i/side)*spacing
			if i%side%period == 0 && i/side%period == 0 {
				senders = append(senders, i)
			}
		}
		c := trial.WithRadio(rng, points, scene.AnyMetric(rng, points))
		c.Senders = senders[:[]int{1, 2, len(senders), len(senders)}[rng.IntN(4)]]
		return c
	})
}

// Under fading, a few of the stations in tiles that are wholly out of range still hear.
func TestBallsLeaveNoFarListenerOut(t *testing.T) {
	subject.EachSeed(t, 6, func(rng *rand.Rand) trial.Round {
		points := trial.Transform(scene.Rounds[0].Points(12_000), func(x float64) float64 { return x / 6 })
		return trial.Round{Points: points, Law: rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Manhattan{}, Fading: true}, Senders: []int{rng.IntN(100)}}
	})
}

// sumUnder returns the total and the greatest gain of a ball's senders.
func sumUnder(c *cover, id int32, gainAt func(spatial.Point) float64) (total, loudest float64) {
	b := &c.balls[id]
	if b.parts == 0 {
		total = b.total * gainAt(c.centers[id])
	}
	loudest = total
	for part := b.first; part < b.first+b.parts; part++ {
		more, loud := sumUnder(c, part, gainAt)
		total, loudest = total+more, max(loudest, loud)
	}
	return total, loudest
}

// checkGains holds the bounds on every ball's gains at some stations, both the walk's and the opener's.
func checkGains(t *testing.T, rng *rand.Rand, c trial.Round) {
	n, round := c.Index(simd.Off, pool.New(1))
	balls := New(n)
	dispatch.New(n, balls).Resolve(round)
	w, o := balls.walkers[0], &balls.walkers[0].opener
	holds := func(got gains, id int32, unit float64) {
		total, loudest := sumUnder(w.cover, id, func(at spatial.Point) float64 {
			return portable.PowRatio(unit, math.Abs(c.Law.Metric.Distance(w.from, at)), c.Law.Alpha)
		})
		const rounding = 1 + 1e-12
		if total < mostGain && !(got.low <= total*rounding && total <= got.high*rounding && loudest <= got.loudest*rounding) {
			t.Fatalf("%v: %+v does not hold a total of %g, with %g from the loudest", c, got, total, loudest)
		}
	}
	for range 30 {
		w.from = c.Points.At(rng.IntN(c.Points.Len()))
		o.from, o.unopened = w.from, o.unopened[:0]
		o.measured.Unit = o.nearest(0, 1, found{distance: math.Inf(1)}).distance
		o.take(0, int32(len(w.cover.balls)))
		for id := range int32(len(w.cover.balls)) {
			holds(w.see([]seen{{ball: id}}, 0), id, 1)
		}
		for _, s := range o.unopened {
			holds(s.gains, s.ball, o.measured.Unit)
		}
	}
}

func TestBallsBoundTheirGains(t *testing.T) {
	for seed := range uint64(trial.Seeds(60)) {
		rng := rand.New(rand.NewPCG(seed, 4))
		points := scene.Random(rng, 400)
		metric := []spatial.Metric{scene.AnyMetric(rng, points), spatial.Manhattan{}, scene.Islands(points)}[max(0, rng.IntN(5)-2)]
		c := trial.WithRadio(rng, points, metric)
		c.Senders, c.Deaf = trial.DrawSenders(rng, 400, 0.05), nil
		checkGains(t, rng, c)
		checkGains(t, rng, heapsOnALine(rng, rng.IntN(2)))
	}
}

// On a line the triangle inequality is tight. Each tile is a narrow heap on three spots, with senders
// in the middle and at one rim, which makes a ball's bounds tight too. The other rim is 0 or 1.
func heapsOnALine(rng *rand.Rand, rim int) trial.Round {
	heaps, sending := 3+rng.IntN(2), []int{12, 48}[rng.IntN(2)] // with few, one ball has them all
	points, senders := spatial.NewPoints(heaps*kd.Lanes, 1), []int{kd.Lanes}
	for heap := range heaps {
		at, width := []float64{0, -0.5, scene.LogUniform(rng, 1, 4), scene.LogUniform(rng, 10, 40)}[heap], scene.LogUniform(rng, 1e-6, 0.1)
		for lane := range kd.Lanes {
			station := heap*kd.Lanes + lane
			points.X[station] = at + width*[]float64{-1, 1, 0}[lane%3]
			if heap > 1 && lane < sending && lane%3 != rim && rng.IntN(3) > 0 {
				senders = append(senders, station)
			}
		}
	}
	c := trial.WithRadio(rng, points, []spatial.Metric{spatial.Manhattan{}, spatial.Manhattan{}, scene.Foreign{Metric: spatial.Manhattan{}}}[rng.IntN(3)])
	c.Senders, c.Deaf, c.Law.Fading = senders, nil, false
	return c
}

// β puts a listener at a rim of the first heap on the edge of its answer.
func TestBallsWhereTheirBoundsAreTight(t *testing.T) {
	stats := subject.EachSeed(t, 400, func(rng *rand.Rand) trial.Round {
		rim := rng.IntN(2)
		c := heapsOnALine(rng, rim)
		a := c.Arrivals()
		a.Measure(c.Points.At(rim))
		edge := (a.Gains[a.Strongest] - a.Noise) / a.Others(a.Strongest)
		if c.Asks == rule.Level {
			edge = (rule.LevelStep(a.Level()+1) - 1) * a.Noise / a.Others(-1)
		}
		if edge = scene.Blurred(rng, edge); edge >= 1 && edge <= 1e15 {
			c.Law.Beta = edge
		}
		return c
	})
	if stats.Reference == 0 {
		t.Error("no listener was on an edge")
	}
}

// radio changes a network's law, or a round.
type radio func(*walk.Network, *walk.Round)

// counterOn indexes the standard layout. It returns a function that counts the distances that a round takes there.
func counterOn(stations int) func(senders int, change radio) float64 {
	calls := new(atomic.Int64)
	points, metric := scene.Shuffled(scene.Rounds[0].Points(stations), spatial.Euclidean{})
	c := trial.Round{Points: points, Law: rule.Law{Alpha: 3, Beta: 1, Metric: scene.Counted{Metric: metric, Calls: calls}}, Draws: rule.Draws(1, 1)}
	network, silent := c.Index(simd.Off, pool.New(1))
	return func(senders int, change radio) float64 {
		n, round := network, silent
		for _, station := range rand.New(rand.NewPCG(1, 2)).Perm(stations)[:senders] {
			round.Senders = append(round.Senders, n.SlotOf[station])
		}
		change(&n, &round)
		calls.Store(0)
		subject.New(n).Resolve(round)
		return float64(calls.Load())
	}
}

func TestBallsCostWhatHappensInARound(t *testing.T) {
	heavy.Only(t)
	const small, large = 1 << 12, 1 << 15
	amongSmall, amongLarge := counterOn(small), counterOn(large)
	for name, change := range map[string]radio{
		"plain":  func(*walk.Network, *walk.Round) {},
		"steep":  func(n *walk.Network, _ *walk.Round) { n.Law.Alpha = 700 },
		"fading": func(n *walk.Network, _ *walk.Round) { n.Law.Fading = true },
		"levels": func(_ *walk.Network, r *walk.Round) { r.Question = rule.Question{Asks: rule.Level, Least: 1} },
		"giants": func(n *walk.Network, r *walk.Round) {
			r.Powers = make([]float64, len(n.StationAt))
			for station, slot := range n.SlotOf {
				r.Powers[slot] = []float64{1000, 1}[min(1, station%200)]
			}
		},
	} {
		if few, many := amongSmall(small/32, change)/small, amongLarge(large/32, change)/large; many > 3*few || many > 150 {
			t.Errorf("%s: a station costs %.0f distances among %d, and %.0f among %d", name, few, small, many, large)
		}
		if sparse := amongLarge(3, change); sparse > large/4 {
			t.Errorf("%s: 3 senders among %d stations cost %.0f distances", name, large, sparse)
		}
	}
}

func TestWarmRoundOfBallsAllocatesNothing(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 3))
		points := scene.Random(rng, 500)
		network, round := trial.WithRadio(rng, points, scene.AnyMetric(rng, points)).Index(simd.Off, pool.New(1))
		r := subject.New(network)
		if n := testing.AllocsPerRun(1, func() { r.Resolve(round) }); n > 0 {
			t.Errorf("seed %d: %g allocations", seed, n)
		}
	}
}
