package pointsum

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// randomTrial draws any layout, metric, exponent and powers, with links both short and long.
func randomTrial(rng *rand.Rand, n int) *trial {
	c := &trial{points: scene.Random(rng, n), alpha: []float64{3, 3, 4, 2, 2.5, 3.7, 0.5, 6, 20}[rng.IntN(9)]}
	c.metric, c.Noise = scene.AnyMetric(rng, c.points), []float64{0, 1, 1e-6}[rng.IntN(3)]
	if rng.IntN(2) == 0 {
		c.metric = scene.RandomMetric(rng, c.points)
	}
	c.Senders = rng.Perm(n)[:1+int(float64(n-1)*math.Sqrt(rng.Float64()))]
	if spread := []float64{0, 1, 7}[rng.IntN(3)]; spread > 0 {
		for range n {
			c.Powers = append(c.Powers, min(math.Exp(spread*rng.NormFloat64()), 1e15)*float64(min(1, rng.IntN(10))))
		}
	}
	for range 1 + rng.IntN(n) {
		l, least := Link{Receiver: rng.IntN(n)}, math.Inf(1)
		for range 1 << rng.IntN(7) {
			other := (l.Receiver + 1 + rng.IntN(n-1)) % n
			if d := c.metric.Distance(c.points.At(other), c.points.At(l.Receiver)); d <= least {
				l.Sender, least = other, d
			}
		}
		c.links = append(c.links, l)
	}
	if rng.IntN(2) == 0 {
		c.addFactors(rng)
	}
	return c
}

func TestEveryQueryKeepsItsTolerance(t *testing.T) {
	checked, seeds := 0, heavy.Size(40, 150)
	for seed := range seeds {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		c := randomTrial(rng, []int{2, 20, 200, 700, heavy.Size(1200, 3000)}[seed%5])
		isas := simd.Available()
		s := c.summer(t, isas[rng.IntN(len(isas))], 1+rng.IntN(3), seed%11 == 0)
		s.fewSenders, s.fewLinks = s.fewSenders*(seed%3/2), s.fewLinks*(seed%3/2)
		checked += c.check(t, rng, s, math.Pow(10, -float64(2+rng.IntN(8))), 30)
	}
	if checked < 10*seeds {
		t.Errorf("only %d links were checked", checked)
	}
}

// counting counts how often links are judged, and how often the reference answers.
type counting struct {
	question
	passes, plainly int
}

func (c *counting) settle(l *link) (float64, bool) { c.passes++; return c.question.settle(l) }
func (c *counting) plain(l *link, terms []wide)    { c.plainly++; c.question.plain(l, terms) }

func TestLargeFieldsTakeFewPasses(t *testing.T) {
	n := heavy.Size(5000, 16000)
	for seed, tolerance := range []float64{1e-4, 1e-2, 1e-4, 1e-9, 1e-4, 1e-6, 1e-4}[:heavy.Size(3, 7)] {
		rng := rand.New(rand.NewPCG(uint64(seed), 4))
		c := pairs(rng, n, []int{2, 3, 2, 2, 2, 1, 2}[seed], []float64{0.3, 0.3, 1e-5}[seed%3])
		side := math.Sqrt(float64(n))
		c.metric = []spatial.Metric{spatial.Euclidean{}, spatial.Euclidean{}, spatial.Torus{Period: spatial.Point{side, side}}, spatial.Euclidean{},
			spatial.Manhattan{}, spatial.Euclidean{}, spatial.Chebyshev{}}[seed]
		c.alpha, c.Noise = []float64{3, 4, 3.5}[seed%3], float64(seed%2)
		s, answers := c.summer(t, fastest(), 1, false), make([]float64, n)
		count := &counting{question: sinrQuestion{units: &s.query.units, tolerance: tolerance, answers: answers}}
		if s.askLinks(c.Round, c.links, count, tolerance); count.plainly > 0 || count.passes > 3*n {
			t.Errorf("%v: %d links were judged %d times, and %d went to the reference", c, n, count.passes, count.plainly)
		}
		shared, s := make([]float64, n), c.summer(t, fastest(), 3, false)
		if s.SINR(shared, c.Round, c.links, tolerance); !slices.Equal(shared, answers) {
			t.Errorf("%v: the answers depend on the number of workers", c)
		}
		c.check(t, rng, s, tolerance, 20)
	}
}

// A threshold at the reference's SINR passes, and the next float64 does not. That holds where gains leave float64 too.
func TestDecodesIsExactToTheLastBit(t *testing.T) {
	for seed := range heavy.Size(30, 200) {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		c := randomTrial(rng, 150)
		if seed%3 == 0 {
			scale, faint := []float64{1e-300, 1e-100, 1, 1e60, 1e140}[rng.IntN(5)], []float64{1, 1e-200, 1e-315}[rng.IntN(3)]
			c.points, c.metric = c.points.InUnits(1/scale), spatial.Euclidean{}
			for i := range c.Powers {
				c.Powers[i] *= []float64{faint, 1}[i%2*(seed%2)]
			}
		}
		n, s := len(c.links), c.summer(t, fastest(), 1, false)
		s.fewSenders, s.fewLinks = s.fewSenders*(seed%2), s.fewLinks*(seed%2)
		want, got, thresholds, decodes := make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)
		c.summer(t, simd.Off, 1, true).SINR(want, c.Round, c.links, 1e-9)
		for i := range thresholds {
			thresholds[i] = min(max(math.Nextafter(want[i], want[i]*float64(1+i%2)), 5e-324), math.MaxFloat64)
		}
		s.SINR(got, c.Round, c.links, 1e-6)
		s.Decodes(decodes, c.Round, c.links, thresholds)
		for i, l := range c.links {
			if decodes[i] != (want[i] >= thresholds[i]) || got[i] != want[i] && !(math.Abs(got[i]-want[i]) <= 1e-6*want[i]+1e-323) {
				t.Fatalf("seed %d, %v: link %v has %g for the SINR %g, and decodes at %g: %v", seed, c, l, got[i], want[i], thresholds[i], decodes[i])
			}
		}
	}
}

// An answer is the middle of an interval, and must do for both of its ends.
func TestAnAnswerDoesForItsWholeInterval(t *testing.T) {
	const tolerance = 0.01
	u, answers := &units{noise: 0.5, scaledNoise: 0.5}, make([]float64, 1)
	for name, c := range map[string]struct {
		question
		errorAt func(sum float64) float64
	}{
		"sinr":     {sinrQuestion{units: u, tolerance: tolerance, answers: answers}, func(sum float64) float64 { return answers[0]*(0.5+sum) - 1 }},
		"received": {receivedQuestion{units: u, tolerance: tolerance, answers: answers}, func(sum float64) float64 { return answers[0]/sum - 1 }},
		"success":  {successQuestion{u, nil, tolerance, answers}, func(sum float64) float64 { return answers[0] - math.Exp(-0.5-sum) }},
	} {
		worst := 0.0
		for width := 1e-3; width < 1; width *= 1.001 {
			l := &link{signal: wide{m: 1}, fade: 1, low: 1, high: 1 + width}
			if _, done := c.settle(l); done {
				worst = max(worst, math.Abs(c.errorAt(l.low)), math.Abs(c.errorAt(l.high)))
			}
		}
		if !(worst <= tolerance && worst > 0.98*tolerance) {
			t.Errorf("%s is off by up to %g, want nearly %g", name, worst, tolerance)
		}
	}
}

// Real files have stations that share a spot. There the answer is the reference's, from the senders nearby alone.
func TestStationsThatShareSpots(t *testing.T) {
	const n = 500
	rng := rand.New(rand.NewPCG(1, 6))
	c := pairs(rng, n, 2, 0.3)
	for _, axis := range c.points.Axes() {
		for i, x := range axis {
			axis[i] = math.Round(x)
		}
	}
	c.Powers = scene.Powers(2*n, 20)
	c.addFactors(rng)
	got, want, shared := make([]float64, n), make([]float64, n), 0
	c.summer(t, fastest(), 1, false).SINR(got, c.Round, c.links, 1e-9)
	c.summer(t, simd.Off, 1, true).SINR(want, c.Round, c.links, 1e-9)
	for i, l := range c.links {
		if c.points.At(l.Sender) != c.points.At(l.Receiver) {
			continue
		}
		if got[i] != want[i] {
			t.Fatalf("link %v has the SINR %g, want %g", l, got[i], want[i])
		}
		if want[i] > 0 && !math.IsInf(want[i], 1) {
			shared++
		}
	}
	if shared < n/10 {
		t.Errorf("only %d links share their spot with another sender", shared)
	}
}
