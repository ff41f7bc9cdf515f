package pointsum

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

var endless = math.Inf(1)

// probe has one pass go by a limit of its own, and keeps the intervals.
type probe struct {
	limit     slack
	fading    float64
	intervals [][2]float64
}

func (p *probe) fade(l *link) float64 { l.limit = p.limit; return p.fading }
func (p *probe) plain(*link, []wide)  {}
func (p *probe) settle(l *link) (float64, bool) {
	p.intervals[l.index] = [2]float64{l.low, l.high}
	return 0, true
}

// worstShare makes one pass at the order of a tolerance, and returns the greatest error at its first links, over
// its bound.
func (c *trial) worstShare(t *testing.T, isa simd.ISA, tolerance float64, p probe) (worst float64) {
	t.Helper()
	s := c.summer(t, isa, 1, false)
	s.fewSenders, s.fewLinks, p.intervals = 0, 0, make([][2]float64, len(c.links))
	s.askLinks(c.Round, c.links, &p, tolerance)
	for i, l := range c.links[:min(len(c.links), 128)] {
		_, gains := c.textbook(l)
		for j := 0; p.fading > 0 && j < len(gains); j++ {
			gains[j] = math.Log1p(p.fading*gains[j]) / p.fading
		}
		if low, high := p.intervals[i][0], p.intervals[i][1]; high > 0 && s.query.shift == 0 {
			worst = max(worst, math.Abs(2*sumOf(gains)-low-high)/(high-low))
		}
	}
	return worst
}

// facing returns links to some receivers, whose own sender is none of the round's.
func facing(senders, receivers []spatial.Point, dim int) *trial {
	n := len(senders) + len(receivers)
	c := &trial{points: spatial.NewPoints(n+1, dim), metric: spatial.Euclidean{}, alpha: 3}
	for i, at := range append(append(senders[:len(senders):len(senders)], receivers...), spatial.Point{-7}) {
		if c.points.Set(i, at); i < len(senders) {
			c.Senders = append(c.Senders, i)
		} else if i < n {
			c.links = append(c.links, Link{n, i})
		}
	}
	return c
}

// row returns n points from one to another.
func row(from, to spatial.Point, n int) (points []spatial.Point) {
	for i := range n {
		t := float64(i) / float64(max(1, n-1))
		points = append(points, spatial.Point{from[0] + t*(to[0]-from[0]), from[1] + t*(to[1]-from[1])})
	}
	return points
}

// Each case puts the senders' power where one bound is nearly reached.
func TestEachBoundAtItsEdge(t *testing.T) {
	type at = spatial.Point
	const order3, order12 = 0.1, 1e-9
	only := func(c *trial, station int) *trial { // the others just span the box
		c.Powers = make([]float64, c.points.Len())
		for i := range c.Powers {
			c.Powers[i] = 1e-12
		}
		c.Powers[station] = 1
		return c
	}
	under := func(c *trial, metric spatial.Metric) *trial { c.metric = metric; return c }
	one := []at{{0}}
	crude, interpolating := probe{limit: slack{endless, endless, endless}}, probe{limit: slack{1e-11, 1e-15, endless}}
	for name, c := range map[string]struct {
		*trial
		probe
		tolerance, reached float64
	}{
		"a node's nearest place":  {only(facing(row(at{10}, at{11}, 9), one, 1), 0), crude, order3, 0.999},
		"a node's farthest place": {only(facing(row(at{10}, at{11}, 9), one, 1), 8), crude, order3, 0.999},
		"the senders' grid":       {only(facing(row(at{100}, at{101}, 9), one, 1), 0), interpolating, order3, 0.9},
		"the links' grid":         {facing([]at{{101}}, row(at{1}, at{0}, 100), 1), interpolating, order3, 0.9},
		"both axes of a grid":     {under(only(facing(row(at{50, 50}, at{51, 51}, 20), one, 2), 0), spatial.Manhattan{}), interpolating, order3, 0.65},
		"the squares under fading": {
			facing(row(at{10}, at{10}, 9), one, 1), probe{limit: crude.limit, fading: 1}, order3, 0.99,
		},
		"a grid far from the origin": {
			facing(row(at{1e9 + 10}, at{1e9 + 11}, 40), row(at{1e9}, at{1e9 + 1}, 100), 1), probe{limit: slack{1e-12, endless, endless}}, order12, 0.0001,
		},
	} {
		if got := c.worstShare(t, simd.Off, c.tolerance, c.probe); !(got <= 1 && got >= c.reached) {
			t.Errorf("%s: the error is %g of its bound, want from %g to 1", name, got, c.reached)
		}
	}
}

// A grid across a kink of the metric would claim a high order's error, and have a low one's.
func TestNoGridLiesAcrossAKink(t *testing.T) {
	type at = spatial.Point
	for metric, senders := range map[spatial.Metric][]at{
		spatial.Manhattan{}:               row(at{50, -1}, at{50, 1}, 40),
		spatial.Chebyshev{}:               row(at{50, 49}, at{50, 51}, 40),
		spatial.Torus{Period: at{100, 0}}: row(at{49}, at{51}, 40),
	} {
		c := facing(senders, []at{{0}}, 2)
		c.metric = metric
		if got := c.worstShare(t, simd.Off, 1e-4, probe{limit: slack{1e-10, endless, endless}}); !(got <= 1) {
			t.Errorf("%s: the error is %g of its bound", metric.Name(), got)
		}
	}
}

func TestTheLoopsRoundingIsCounted(t *testing.T) {
	if fastest() == simd.Off {
		t.Skip("this processor has no vector code")
	}
	type at = spatial.Point
	rng, pairwise := rand.New(rand.NewPCG(1, 2)), probe{limit: slack{0, endless, 0}}
	var near, far, onGrid float64
	for range 40 {
		// The strong sender is at the far end of its leaf, where offsets are largest beside the distance.
		end := 1 + rng.Float64()/8
		c := facing([]at{{0}, {end}}, row(at{end * 1.07}, at{end * 1.071}, 60), 1)
		c.alpha, c.Powers = 4, make([]float64, c.points.Len())
		c.Powers[0], c.Powers[1], c.Powers[62] = 1e-9, 1, 1
		far = max(far, c.worstShare(t, fastest(), 0.1, pairwise))
		c = facing([]at{{end}}, row(at{0}, at{3}, 60), 1)
		near = max(near, c.worstShare(t, fastest(), 0.1, pairwise))
		c = facing([]at{{100 * end}}, row(at{0}, at{1}, 100), 1)
		onGrid = max(onGrid, c.worstShare(t, fastest(), 1e-9, probe{limit: slack{1e-18, endless, endless}}))
	}
	if !(max(near, far, onGrid) <= 1 && min(near, far, onGrid) > 0.01) {
		t.Errorf("the errors are %g of their bound nearby, %g afar and %g on a grid", near, far, onGrid)
	}
}

func TestABasisAmplifiesAsStated(t *testing.T) {
	for order := 3; order <= greatestOrder; order++ {
		s, worst := newScheme(order, 3), 0.0
		for i := range 201 {
			var values [greatestOrder]float64
			s.basis(&values, float64(i)/100)
			magnitudes := 0.0
			for _, value := range values {
				magnitudes += math.Abs(value)
			}
			worst = max(worst, magnitudes/s.lebesgue)
		}
		if !(worst <= 1 && worst > 0.97) {
			t.Errorf("order %d amplifies by %g of its bound", order, worst)
		}
	}
}

// The limits set the speed alone: under any, an interval holds the sum.
func TestEveryPassHoldsTheSum(t *testing.T) {
	for seed := range heavy.Size(25, 120) {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		c := randomTrial(rng, 800)
		signal, gains := c.textbook(c.links[0])
		some := func() float64 { return min(sumOf(gains), 1e200) * math.Pow(10, -10*rng.Float64()) }
		p := probe{limit: slack{some(), some(), endless}}
		if seed%2 == 0 && signal > 1e-90 && signal < 1e90 {
			p.fading = 1 / signal
		}
		if got := c.worstShare(t, simd.Available()[seed%len(simd.Available())], math.Pow(10, -float64(1+rng.IntN(9))), p); !(got <= 1) {
			t.Fatalf("seed %d, %v: the error is %g of its bound", seed, c, got)
		}
	}
}
