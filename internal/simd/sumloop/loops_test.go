package sumloop_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/simd/sumloop"
	"github.com/sinrsim/sinrsim/spatial"
)

func TestTheLoopsKeepTheirErrors(t *testing.T) {
	if len(simd.Available()) == 1 {
		t.Skip("this processor has no vector code")
	}
	for _, isa := range simd.Available()[1:] {
		for _, metric := range []spatial.Metric{spatial.Euclidean{}, spatial.Torus{Period: spatial.Point{8, 8}}, spatial.Manhattan{}, spatial.Chebyshev{}} {
			for _, alpha := range []float64{3, 4, 0.5, 2, 3.7, 9} {
				for axes := 2; axes <= 3; axes++ {
					loops, rng, worst := sumloop.For(isa, metric.Name(), axes, alpha), rand.New(rand.NewPCG(uint64(axes), 0)), 0.0
					for trial := range 24 {
						worst = max(worst, worstShare(rng, loops, metric, axes, alpha, trial%3))
					}
					if !(worst <= 1 && worst > 0.02) {
						t.Errorf("%v, %s, α = %g, %d axes: the worst error is %g of its bound", isa, metric.Name(), alpha, axes, worst)
					}
				}
			}
		}
	}
}

// worstShare returns the greatest error of one call, over its bound. The kinds are Far, Near, and Near with fading.
func worstShare(rng *rand.Rand, loops sumloop.Loops, metric spatial.Metric, axes int, alpha float64, kind int) (worst float64) {
	// Float32 holds the offsets of these places exactly.
	place := func() (p spatial.Point) {
		for axis := range axes {
			p[axis] = 1e6 + float64(rng.IntN(8<<20))/(1<<20)
		}
		return p
	}
	const scale = 1. / 700
	a := &sumloop.Args{Count: 1 + rng.IntN(1<<rng.IntN(7)), Len: 1 + rng.IntN(sumloop.Most), Scale: scale, Unit: 1, Exponent: float32(-alpha / 2)}
	a.Origin, a.Period = place(), spatial.Point{8, 8, math.Inf(1)}
	places, senders, points := make([]spatial.Point, a.Count), make([]sumloop.Sender, a.Count), make([]spatial.Point, a.Len)
	for i := range places {
		places[i], senders[i].Weight = place(), rng.Float32()
		for axis := range axes {
			senders[i].Offset[axis] = float32(places[i][axis] - a.Origin[axis])
		}
	}
	a.Places, a.Senders = &places[0], &senders[0]
	loop, far := loops.Near, kind == 0 && loops.Far != nil
	if far {
		loop, metric = loops.Far, spatial.Euclidean{}
	}
	for i := range points {
		points[i] = place()
		for axis, x := range points[i] {
			a.Points[axis*sumloop.Most+i] = x
		}
		if !far {
			a.Skip[i], a.Skip[sumloop.Most+i] = float32(rng.IntN(a.Count+1)), float32(rng.IntN(2*a.Count))
			a.Fade[i] = float32(float64(kind/2) * math.Pow(100*scale, alpha/2) / 1e3)
		}
	}
	loop(a)
	for i, point := range points {
		got, want, least, fade := float64(a.Sums[i]), 0.0, math.Inf(1), float64(a.Fade[i])
		for j, at := range places {
			if number := float32(j + 1); number != a.Skip[i] && number != a.Skip[sumloop.Most+i] {
				square := math.Pow(metric.Distance(point, at), 2) * scale
				term := float64(senders[j].Weight) * math.Pow(square, -alpha/2)
				if least = min(least, square); fade > 0 {
					term = math.Log1p(fade*term) / fade
				}
				want += term
			}
		}
		if fade > 0 {
			got = math.Log1p(fade*got) / fade
		}
		switch {
		case !far && math.Abs(float64(a.Least[i])/least-1) > 1e-6:
			return math.Inf(1)
		case got != want && !(fade*want > 50) && math.Pow(least, -alpha/2) <= 0x1p80: // the product may overflow
			worst = max(worst, math.Abs(got/want-1)/(loops.Error+float64(a.Count)*loops.Step))
		}
	}
	return worst
}
