package simd

import (
	"flag"
	"math"
	"slices"
	"testing"
)

var samples = flag.Int("samples", 1500, "how many squared distances each stated error is held against")

// gainError is the relative error of a gain, beyond the LeastGain that it may be off by.
func gainError(got float32, gain float64) float64 {
	return (math.Abs(float64(got)-gain) - LeastGain) / max(gain, LeastGain)
}

// A lone entry's sums show the errors of one term. Its squared distance is exact, and has any mantissa
// that two squares sum to, and any exponent that keeps the gain in range.
func TestStatedErrors(t *testing.T) {
	eachSubject(t, []float64{3, 4, 1e-9, 0.3, 1, 1.6, 2, 3.5, 6, 20, mostAlpha}, func(s subject) {
		a := &Scan{In: s.listOf(make([]point, 1)), Out: emptyList(1), Soon: new(float32), Loud: 1, Period: point{Endless, Endless, Endless}}
		weakness := &a.In.Column(WeaknessColumn, 1)[0]
		var worst struct{ inverse, gain, fine float64 }
		for range trials(*samples) {
			a.Law = s.law(float32(math.Ldexp(1, s.rng.IntN(41)-20)))
			span := min(200/s.alpha, 50)
			size := math.Sqrt(float64(a.Unit) * math.Exp2(span*(1.7*s.rng.Float64()-1)))
			grain := math.Exp2(math.Ceil(math.Log2(size)) - 12)
			sin, cos := math.Sincos(s.rng.Float64())
			x, y := math.Floor(size*cos/grain)*grain, math.Floor(size*sin/grain)*grain
			square := x*x + y*y
			weighed := square
			if s.kind != Plain { // its own rounding counts too
				exact := 1 + s.rng.Float64()/4
				*weakness, weighed = float32(exact), square*exact
			}
			gain := s.gain(a.Law, weighed)
			if a.Center = (point{float32(x), float32(y)}); gain > MostGain {
				continue
			}
			off := func(got float32) float64 { return gainError(got, gain) }
			s.Fold(a)
			worst.gain = max(worst.gain, off(a.Sums[SumGain]))
			if g := float64(a.Sums[SumGain]); g/square > 0x1p-100 && g/square < 0x1p100 {
				// Three more roundings went into this sum.
				worst.inverse = max(worst.inverse, math.Abs(math.Sqrt(float64(a.Sums[SumX])/(g*x)*square)-1)-1.5*epsilon)
			}
			s.Sift(a)
			worst.fine = max(worst.fine, off(a.Sums[SumGain]))
			s.Probe(a)
			worst.fine = max(worst.fine, off(a.Sums[SumGain]), off(-a.MinusGreatest))
		}
		inverse, gain, fine := worst.inverse/s.InverseError, worst.gain/s.GainError, worst.fine/s.FineError
		if s.Logf("shares of the stated errors: 1/d %.2f, gain %.2f, fine gain %.2f", inverse, gain, fine); !(max(inverse, gain, fine) <= 1) {
			s.Fail()
		}
	})
}

// The first gain is just above 1. Each other one is below half a unit in its last place, and lost in its lane.
func TestLanesShareTheRoundingOfASum(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		points, faint := make([]point, 1<<14), float32(math.Pow(0.95*epsilon, -1/s.alpha))
		for i := range points {
			points[i][0] = faint
		}
		points[0][0] = 0.999
		n := len(points)
		a := &Scan{In: s.listOf(points), Out: emptyList(n), Law: s.law(1), Period: point{Endless, Endless, Endless}}
		copy(a.In.Column(WeaknessColumn, n), slices.Repeat([]float32{1}, n))
		sum := math.Pow(float64(points[0][0]), -s.alpha) + float64(n-1)*math.Pow(float64(faint), -s.alpha)
		for _, loop := range []func(*Scan){s.Sift, s.Probe} {
			loop(a)
			s.within("the sum", a.Sums[SumGain], sum, sum*(s.FineError+s.summing(n)))
		}
	})
}
