package kernel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// plane builds a layout station by station. The first stations send.
type plane struct {
	spatial.Points
	senders []int
}

func (p *plane) listenAt(x, y float64) int {
	p.X, p.Y = append(p.X, x), append(p.Y, y)
	return p.Len() - 1
}

func (p *plane) sendAt(x, y float64) { p.senders = append(p.senders, p.listenAt(x, y)) }

func polar(radius, turns float64) (x, y float64) {
	return radius * math.Cos(2*math.Pi*turns), radius * math.Sin(2*math.Pi*turns)
}

func inDisc(rng *rand.Rand, radius float64) (x, y float64) {
	return polar(radius*math.Sqrt(rng.Float64()), rng.Float64())
}

// coverage is the share of listeners that hear among Poisson senders of density λ, when the
// interference is less by a constant. With nothing missing, it is the closed form.
func coverage(lambda, alpha, beta, missing float64) float64 {
	delta := 2 / alpha
	return lambda * math.Pi / math.Gamma(1+delta) * quad.Fixed(func(v float64) float64 {
		return math.Exp(-(1-beta*missing)*math.Pow(v, alpha/2) - lambda*math.Pi*math.Gamma(1-delta)*math.Pow(beta, delta)*v)
	}, 0, math.Inf(1), 400, nil, 0)
}

func TestCoverageAgreesWithTheClosedForm(t *testing.T) {
	const lambda, window, inner, fields = 0.3, 300, 100, 24
	if testing.Short() {
		t.Skip("a long test without concurrency")
	}
	for _, c := range []struct{ alpha, beta, known float64 }{{4, 1, 0.449722}, {3, 1, 0.322610}, {3.5, 4, 0}} {
		if got := coverage(lambda, c.alpha, c.beta, 0); c.known != 0 && math.Abs(got-c.known) > 1e-6 {
			t.Fatalf("α = %g: the closed form gives %.7f, want %g", c.alpha, got, c.known)
		}
		if c.alpha != 3 && !heavy.On() {
			continue
		}
		rng, shares := rand.New(rand.NewPCG(5, 6)), make([]float64, fields)
		for field := range shares {
			var p plane
			for range int(distuv.Poisson{Lambda: lambda * math.Pi * window * window, Src: rng}.Rand()) {
				p.sendAt(inDisc(rng, window))
			}
			const listeners = 60_000
			for range listeners {
				p.listenAt(inDisc(rng, inner))
			}
			for _, sender := range resolve(t, p.Points, kernel.Model{Alpha: c.alpha, Beta: c.beta}, p.senders) {
				shares[field] += float64(min(1, sender+1)) / listeners
			}
		}
		// The senders beyond the window add almost the same to every listener near its middle.
		want := coverage(lambda, c.alpha, c.beta, 2*math.Pi*lambda*math.Pow(window, 2-c.alpha)/(c.alpha-2))
		mean, deviation := stat.MeanStdDev(shares, nil)
		standardError := deviation / math.Sqrt(fields)
		t.Logf("α = %g, β = %g: %.5f ± %.5f hear, and the theory says %.5f", c.alpha, c.beta, mean, standardError, want)
		if math.Abs(mean-want) > 3.5*standardError || standardError > 0.001 {
			t.Fail()
		}
	}
}

// withInterference has a listener at the origin, station 0 sending from the given distance, and
// other senders that together arrive with the given multiple of the noise.
func withInterference(rng *rand.Rand, m kernel.Model, distance, interference float64) (p plane, listener int) {
	p.sendAt(polar(distance, rng.Float64()))
	for others := 1 + rng.IntN(40); others > 0; others-- {
		share := interference
		if others > 1 {
			share *= rng.Float64() / 3
		}
		interference -= share
		p.sendAt(polar(math.Pow(share/m.Beta, -1/m.Alpha), rng.Float64()))
	}
	return p, p.listenAt(0, 0)
}

func TestFacts2And3(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range heavy.Size(150, 500) {
		m, x := randomModel(rng), 0.001+0.998*rng.Float64()
		near := x * math.Pow(2, -1/m.Alpha)
		for _, c := range []struct {
			name                   string
			distance, interference float64
			hears                  bool
		}{
			{"Fact 2", near, 1 / (2 * math.Pow(near, m.Alpha)), true},
			{"Fact 3", 1 - x, m.Alpha * x, true},
			{"just past the exact limit", x, 1.000001 * (math.Pow(x, -m.Alpha) - 1), false},
		} {
			p, listener := withInterference(rng, m, c.distance, c.interference)
			if got := resolve(t, p.Points, m, p.senders)[listener]; got == 0 != c.hears {
				t.Fatalf("%s, %+v, distance %g: the listener hears %d", c.name, m, c.distance, got)
			}
		}
	}
}

// TestFact1 takes a sender to be heard in a whole disc if it is heard at the corners of a polygon
// around the disc, as reception zones are convex.
func TestFact1(t *testing.T) {
	const corners = 64
	rng, premises := rand.New(rand.NewPCG(9, 10)), 0
	for range 500 {
		var p plane
		m := randomModel(rng)
		p.sendAt(0, 0)
		for range 10 {
			p.sendAt(inDisc(rng, 12))
		}
		for corner := range corners {
			p.listenAt(polar((1-m.Epsilon/2)/math.Cos(math.Pi/corners), float64(corner)/corners))
		}
		neighbors := p.Len()
		for range 100 {
			x, y := inDisc(rng, m.Epsilon/2)
			dx, dy := polar(1-m.Epsilon, rng.Float64())
			p.listenAt(x+dx, y+dy)
		}
		heard, missed := resolve(t, p.Points, m, p.senders), func(sender int) bool { return sender != 0 }
		if slices.ContainsFunc(heard[neighbors-corners:neighbors], missed) {
			continue
		}
		if premises++; slices.ContainsFunc(heard[neighbors:], missed) {
			t.Fatalf("%+v: a neighbor of a station within ε/2 of the sender does not hear it", m)
		}
	}
	if premises < 100 || premises > 450 {
		t.Errorf("the premise held %d times in 500", premises)
	}
}

func TestTheMidpointOfTwoReceiversHearsToo(t *testing.T) {
	rng, pairs := rand.New(rand.NewPCG(11, 12)), 0
	for range 100 {
		var p plane
		for range 30 {
			p.sendAt(inDisc(rng, 6))
		}
		for range 500 {
			x, y := inDisc(rng, 6)
			dx, dy := inDisc(rng, 0.5)
			p.listenAt(x-dx, y-dy)
			p.listenAt(x, y)
			p.listenAt(x+dx, y+dy)
		}
		m := randomModel(rng)
		for heard := range slices.Chunk(resolve(t, p.Points, m, p.senders)[30:], 3) {
			if heard[0] < 0 || heard[0] != heard[2] {
				continue
			}
			if pairs++; heard[1] != heard[0] {
				t.Fatalf("%+v: two points and their midpoint hear %v", m, heard)
			}
		}
	}
	if pairs < 1000 {
		t.Errorf("only %d pairs heard one sender", pairs)
	}
}
