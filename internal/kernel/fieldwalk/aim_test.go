package fieldwalk

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

// crowd is stations that are still being placed.
type crowd struct {
	rng *rand.Rand
	dim int
	at  []spatial.Point
	// On a torus that the senders fit, later stations are wrapped into the period that begins at low.
	low, period spatial.Point
}

func (c *crowd) wrap(at spatial.Point) spatial.Point {
	for axis, period := range c.period {
		if period > 0 && (at[axis] < c.low[axis] || at[axis] > c.low[axis]+period) {
			at[axis] = c.low[axis] + math.Mod(math.Mod(at[axis]-c.low[axis], period)+period, period)
		}
	}
	return at
}

func (c *crowd) points() spatial.Points {
	points := spatial.NewPoints(len(c.at), c.dim)
	for i, at := range c.at {
		points.Set(i, at)
	}
	return points
}

// direction is a unit vector: along an axis, along a diagonal, on which a box's corners lie, or any.
func (c *crowd) direction() (v spatial.Point) {
	switch kind := c.rng.IntN(4); kind {
	case 0:
		v[c.rng.IntN(c.dim)] = 1
	default:
		for axis := range c.dim {
			if v[axis] = 1; kind > 1 {
				v[axis] = c.rng.NormFloat64()
			}
		}
	}
	return along(spatial.Point{}, v, float64(1-2*c.rng.IntN(2))/spatial.Euclidean{}.Distance(v, spatial.Point{}))
}

func along(from, direction spatial.Point, distance float64) spatial.Point {
	for axis := range from {
		from[axis] += distance * direction[axis]
	}
	return from
}

// swarm adds n stations in a box.
func (c *crowd) swarm(n int, center spatial.Point, halfSide float64) {
	for range n {
		at := center
		for axis := range c.dim {
			at[axis] += halfSide * (2*c.rng.Float64() - 1)
		}
		c.at = append(c.at, c.wrap(at))
	}
}

func (c *crowd) take(points spatial.Points) {
	for i := range points.Len() {
		c.at = append(c.at, points.At(i))
	}
}

// lineUp adds a few lone stations, and stacks on one line through the first. A stack's errors all have
// one sign. Some stacks are split in two, which gives a group the largest spread that its radius allows.
func (c *crowd) lineUp(n int) {
	size, line := scene.LogUniform(c.rng, 0.01, 2), c.direction()
	c.swarm(1+c.rng.IntN(3), spatial.Point{}, size)
	for stacks := 1 + c.rng.IntN(4); len(c.at) < n; {
		distance := size * scene.LogUniform(c.rng, 0.5, 4*math.Cbrt(float64(n)))
		center, split := along(c.at[0], line, []float64{distance, distance, -distance}[c.rng.IntN(3)]), line
		if c.rng.IntN(3) == 0 {
			split = c.direction()
		}
		width, share := distance*[]float64{0, 0.003, 0.03, 0.15}[c.rng.IntN(4)]*c.rng.Float64(), []float64{0.5, 0.1}[c.rng.IntN(2)]
		for range 1 + c.rng.IntN(1+2*n/stacks) {
			c.at = append(c.at, along(center, split, math.Copysign(width, share-c.rng.Float64())))
		}
	}
}

// placeSenders places about n stations, at any scale and far from the origin too.
func placeSenders(t testing.TB, rng *rand.Rand, n int) *crowd {
	c := &crowd{rng: rng, dim: 1 + rng.IntN(3)}
	switch kind := rng.IntN(8); {
	case kind < 3 || n < 20:
		c.lineUp(n)
	case kind < 5:
		c.swarm(n, spatial.Point{}, math.Pow(float64(n)/scene.LogUniform(rng, 0.03, 10), 1/float64(c.dim))/2)
	case kind < 6:
		c.take(trial.NestedClusters(rng, n, c.dim))
	default:
		c.take(trial.Generate(t, rng, layout.Kinds()[rng.IntN(len(layout.Kinds()))], n, c.dim))
	}
	scale, offset, direction := 1.0, 0.0, c.direction()
	if rng.IntN(4) == 0 {
		scale = math.Exp2(-[]float64{10, 40, 1060}[rng.IntN(3)] * rng.Float64())
	}
	if rng.IntN(4) == 0 {
		offset = scene.LogUniform(rng, 1, 1e14) * scale
	}
	for i, at := range c.at {
		c.at[i] = along(along(spatial.Point{}, at, scale), direction, offset)
	}
	return c
}

// extras is what a trial may have beyond the default.
type extras struct{ powers, fading, levels, torus bool }

// aimedLaw has steep α and large β too.
func aimedLaw(rng *rand.Rand) rule.Law {
	law := trial.RandomLaw(rng)
	if rng.IntN(4) == 0 {
		law.Alpha = []float64{0.3, 8, 20, scene.LogUniform(rng, 0.1, Steepest), Steepest}[rng.IntN(5)]
	}
	if rng.IntN(6) == 0 {
		law.Beta = scene.LogUniform(rng, 1, []float64{1e6, 1e15}[rng.IntN(2)])
	}
	return law
}

// send returns the trial in which all who are placed so far send.
func (c *crowd) send(law rule.Law, r extras) trial.Round {
	rng := c.rng
	t := trial.Round{Points: c.points(), Law: law, Senders: trial.DrawSenders(rng, len(c.at), 1), Draws: rule.Draws(rng.Uint64(), 1)}
	if t.Law.Fading = r.fading; r.levels {
		t.Question = trial.AnyLevels(rng)
	}
	if r.powers {
		spread, share := []float64{1.01, 3, 30, 1e3, rule.MostPower}[rng.IntN(5)], []float64{1, 1, 0.03}[rng.IntN(3)]
		usual := []float64{1, 1, scene.LogUniform(rng, 1/spread, spread)}[rng.IntN(3)]
		for range c.at {
			if t.Powers = append(t.Powers, usual); rng.Float64() < share {
				t.Powers[len(t.Powers)-1] = scene.LogUniform(rng, 1/spread, spread)
			}
		}
	}
	if low, high := t.Points.Bounds(); r.powers && rng.IntN(4) == 0 { // near the first, all are about equally loud
		for i, at := range c.at {
			share := spatial.Euclidean{}.Distance(at, c.at[0]) / spatial.Euclidean{}.Distance(low, high)
			if t.Powers[i] = 1e-14 * (1 + rng.Float64()); share > 0 {
				t.Powers[i] = max(t.Powers[i], math.Pow(share, law.Alpha)*scene.LogUniform(rng, 0.01, 1))
			}
		}
	}
	if low, high := t.Points.Bounds(); r.torus {
		var torus spatial.Torus
		for axis := range c.dim {
			side := max(high[axis]-low[axis], (high[0]-low[0])/8)
			torus.Period[axis] = side * []float64{1.001, 1.001, 1 + rng.Float64(), 1 + rng.Float64(), 0.85, 1.9, 0}[rng.IntN(7)]
		}
		if t.Law.Metric = torus; rng.IntN(8) > 0 {
			c.low, c.period = low, torus.Period
		}
	}
	return t
}

// aim bisects rays from the senders, for so many edges at which the answer changes, and adds up to burst
// listeners at each. They are off by 2^-8 to 2^-55 of their distances from the sender, which it returns.
func (c *crowd) aim(t trial.Round, edges, burst int) (distances []float64) {
	rng, reference, metric := c.rng, t.Reference(), spatial.Euclidean{}
	for tries := 5 + edges; edges > 0 && tries > 0; tries-- {
		sender := rng.IntN(len(t.Senders))
		if rng.IntN(2) == 0 {
			sender %= 3 // the lone ones
		}
		from, direction := c.at[sender], c.direction()
		other := c.at[rng.IntN(len(t.Senders))]
		apart, outer := metric.Distance(from, other), 1.1*t.Law.Reach(1)
		if t.Powers != nil {
			outer = 1.1 * t.Law.Reach(t.Powers[sender])
		}
		if outer = min(outer, 1e6); apart > 0 {
			if outer = min(outer, 3*apart); apart > 0x1p-1000 && rng.IntN(2) == 0 {
				direction = along(spatial.Point{}, along(other, from, -1), float64(1-2*rng.IntN(2))/apart)
			}
		}
		answer := func(distance float64) int32 { return reference(len(c.at), c.wrap(along(from, direction, distance))) }
		inner, outside := outer/4, answer(outer)
		for steps := 0; steps < 24 && answer(inner) == outside; steps++ {
			inner, outer = inner/4, inner
		}
		if answer(inner) == outside {
			continue
		}
		depth := func() int { return 8 + rng.IntN([]int{12, 20, 20, 48}[rng.IntN(4)]) }
		steps := 56
		if t.Law.Fading { // each station has a threshold of its own
			steps, burst = depth(), 1
		}
		for range steps {
			if middle := (inner + outer) / 2; answer(middle) == outside {
				outer = middle
			} else {
				inner = middle
			}
		}
		for range int(scene.LogUniform(rng, 1, float64(burst+1))) {
			distance := []float64{inner, outer}[rng.IntN(2)]
			if !t.Law.Fading {
				distance += math.Ldexp(distance*(2*rng.Float64()-1), -depth())
			}
			c.at, distances = append(c.at, c.wrap(along(from, direction, distance))), append(distances, distance)
		}
		edges--
	}
	return distances
}

// aimedTrial adds aimed listeners to some senders, and returns their number. Bystanders then put them
// in tiles and nodes of all sizes, often at a corner, where the far field is the least exact.
func (c *crowd) aimedTrial(t trial.Round, edges, burst int) (_ trial.Round, aimed int) {
	rng, distances := c.rng, c.aim(t, edges, burst)
	first, end := len(t.Senders), len(c.at)
	for range min(len(distances), rng.IntN(12)) {
		i := rng.IntN(len(distances))
		halfSide := distances[i] * scene.LogUniform(rng, []float64{1e-6, 0.05}[rng.IntN(2)], 2)
		center := along(c.at[first+i], c.direction(), halfSide*math.Sqrt(float64(c.dim)))
		c.swarm(int(scene.LogUniform(rng, 16, 400)), center, halfSide)
	}
	if rng.IntN(8) == 0 { // a large root
		c.at = append(c.at, c.wrap(along(c.at[0], c.direction(), scene.LogUniform(rng, 1, []float64{1e4, 1e149}[rng.IntN(2)]))))
	}
	if t.Points = c.points(); t.Powers != nil {
		for len(t.Powers) < len(c.at) {
			t.Powers = append(t.Powers, 1)
		}
	}
	every := 1 + len(t.Senders)/10*rng.IntN(8)
	t.Deaf = func(station int) bool { return station >= end && station%every != 0 }
	return t, len(distances)
}

// withGroups has rounds of a few senders form groups, until it is undone.
func withGroups(rng *rand.Rand) (undo func()) {
	bits, few := listBits, fewListed
	listBits, fewListed = -6+rng.IntN(6), 0
	return func() { listBits, fewListed = bits, few }
}
