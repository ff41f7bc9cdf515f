package pointsum

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// trial is a network with a round and some links.
type trial struct {
	points spatial.Points
	metric spatial.Metric
	alpha  float64
	Round
	links []Link
}

func (c *trial) String() string {
	return fmt.Sprintf("%d stations in %d dimensions, %s, α = %g, %d senders, noise %g", c.points.Len(), c.points.Dim(), c.metric.Name(), c.alpha, len(c.Senders), c.Noise)
}

func fastest() simd.ISA { isa, _ := simd.Choose(""); return isa }

func (c *trial) summer(t testing.TB, isa simd.ISA, workers int, reference bool) *Summer {
	p := pool.New(workers)
	t.Cleanup(p.Close)
	space := kd.Index(c.points, c.metric, isa, !reference, p)
	return New(&space, c.alpha, p, reference)
}

// pairs returns n links of about a length, with one sender to a unit of space. All of them send.
func pairs(rng *rand.Rand, n, dim int, length float64) *trial {
	c := &trial{points: spatial.NewPoints(2*n, dim), metric: spatial.Euclidean{}, alpha: 3, Round: Round{Noise: 1}}
	side := math.Pow(float64(n), 1/float64(dim))
	for i := range n {
		for _, axis := range c.points.Axes() {
			axis[i] = side * rng.Float64()
			axis[n+i] = axis[i] + length*(2*rng.Float64()-1)
		}
		c.Senders, c.links = append(c.Senders, i), append(c.links, Link{i, n + i})
	}
	return c
}

// textbook returns a link's signal and the other senders' gains, from the formula as it is written.
func (c *trial) textbook(l Link) (signal float64, others []float64) {
	factors := map[int]float64{}
	for _, f := range c.Factors {
		if f.Receiver == l.Receiver {
			factors[f.Sender] = f.Times
		}
	}
	gain := func(station int) float64 {
		power := c.power(station)
		if factor, ok := factors[station]; ok {
			power *= factor
		}
		if power == 0 {
			return 0
		}
		return power * math.Pow(math.Abs(c.metric.Distance(c.points.At(l.Receiver), c.points.At(station))), -c.alpha)
	}
	for _, station := range c.Senders {
		if station != l.Sender && station != l.Receiver {
			others = append(others, gain(station))
		}
	}
	if l.Sender >= 0 {
		signal = gain(l.Sender)
	}
	return signal, others
}

func sumOf(terms []float64) (sum float64) {
	for _, term := range terms {
		sum += term
	}
	return sum
}

// check holds all four queries against the textbook, at some of the links. It returns at how many it could.
func (c *trial) check(t *testing.T, rng *rand.Rand, s *Summer, tolerance float64, samples int) (checked int) {
	t.Helper()
	n := len(c.links)
	sinr, received, success, decodes := make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)
	at, thresholds := make([]int, n), make([]float64, n)
	s.SINR(sinr, c.Round, c.links, tolerance)
	for i, l := range c.links {
		if at[i], thresholds[i] = l.Receiver, sinr[i]*math.Exp(2*rng.NormFloat64()); !(thresholds[i] > 0 && thresholds[i] < 1e300) {
			thresholds[i] = 0.5
		}
	}
	type truth struct {
		index  int
		signal float64
		others []float64
	}
	var truths []truth
	for _, i := range rng.Perm(n)[:min(n, samples)] {
		signal, others := c.textbook(c.links[i])
		if total := c.Noise + sumOf(others); signal > 1e-250 && signal < 1e250 && total > 1e-250 && total < 1e250 && signal/total > 1e-250 && signal/total < 1e250 {
			truths = append(truths, truth{i, signal, others})
			thresholds[i] = signal / total * (1 + math.Copysign(math.Pow(10, -10*rng.Float64()), rng.NormFloat64())/2)
		}
	}
	s.Received(received, c.Round, at, tolerance)
	s.Success(success, c.Round, c.links, thresholds, tolerance)
	s.Decodes(decodes, c.Round, c.links, thresholds)
	for _, truth := range truths {
		i, l := truth.index, c.links[truth.index]
		want := truth.signal / (c.Noise + sumOf(truth.others))
		if !(math.Abs(sinr[i]/want-1) <= tolerance) {
			t.Fatalf("%v: link %v has the SINR %g, want %g within %g", c, l, sinr[i], want, tolerance)
		}
		if decodes[i] != (want >= thresholds[i]) {
			t.Fatalf("%v: link %v with the SINR %g decodes at %g: %v", c, l, want, thresholds[i], decodes[i])
		}
		chance := math.Exp(-thresholds[i] * c.Noise / truth.signal)
		for _, gain := range truth.others {
			chance /= 1 + thresholds[i]*(gain/truth.signal)
		}
		if !(math.Abs(success[i]-chance) <= tolerance) {
			t.Fatalf("%v: link %v has the chance %g, want %g within %g", c, l, success[i], chance, tolerance)
		}
		_, all := c.textbook(Link{-1, l.Receiver})
		if want := sumOf(all); want > 1e-250 && !(math.Abs(received[i]/want-1) <= tolerance) {
			t.Fatalf("%v: station %d receives %g, want %g within %g", c, l.Receiver, received[i], want, tolerance)
		}
	}
	return len(truths)
}

// addFactors gives some links a factor of their own, and others from senders near and far.
func (c *trial) addFactors(rng *rand.Rand) {
	for _, l := range c.links {
		for _, sender := range []int{l.Sender, rng.IntN(c.points.Len()), c.Senders[rng.IntN(len(c.Senders))]} {
			if sender != l.Receiver && rng.IntN(2) == 0 {
				c.Factors = append(c.Factors, Factor{sender, l.Receiver, []float64{0, 1e-9, 0.3, 7, 1e9}[rng.IntN(5)]})
			}
		}
	}
	slices.SortFunc(c.Factors, CompareFactors)
	c.Factors = slices.CompactFunc(c.Factors, func(a, b Factor) bool { return CompareFactors(a, b) == 0 })
}
