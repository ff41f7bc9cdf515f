package simd

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

// mostAlpha is the greatest α for which the kernel uses these loops.
const mostAlpha = 80

// eachMantissa visits every float32 from 1 to below 2, or without the heavy cases one in 257.
func eachMantissa(t *testing.T, test func(t *testing.T, mantissas iter.Seq[float32])) {
	for _, stride := range []uint32{257, 1} {
		t.Run(fmt.Sprintf("stride=%d", stride), func(t *testing.T) {
			if stride == 1 {
				heavy.Only(t)
			}
			test(t, func(yield func(float32) bool) {
				for bits := uint32(0); bits < 1<<23 && yield(math.Float32frombits(127<<23|bits)); {
					bits += stride
				}
			})
		})
	}
}

// hornerError bounds how far a polynomial is from want at m, if each step of Horner's rule is rounded to float32.
func hornerError(coefficients []float32, m, want float64) float64 {
	sum, rounding := float64(coefficients[0]), 0.0
	for _, c := range coefficients[1:] {
		sum, rounding = sum*m+float64(c), rounding*math.Abs(m)
		rounding += epsilon * (math.Abs(sum) + rounding)
	}
	return math.Abs(sum-want) + rounding
}

// derivedError bounds the relative error of a gain 2^t = (square/Unit)^(-α/2), given the absolute
// error of the series for log2 and the relative error of that for a power of two. It follows the
// steps of power in gen/gain.go; the twin rounds less. The square is normal, and within 2^250 of Unit.
func derivedError(alpha, logError, expError float64) float64 {
	const (
		// The square's bits are rounded to float32 while the series' constant term is in them, and
		// its other terms are not. Those are below 2.2. A weighted square brings three roundings of its own.
		ofSquare = 2.2*epsilon + 3*epsilon/math.Ln2
		// Those bits, the whole logarithm and Law.Exponent each move t by a share epsilon. Beyond
		// MostGain a gain means nothing, and below LeastGain it is clamped, so |t| stays under 101.
		ofProduct = 3 * epsilon * 101
		// (t + 127)·2^23 is below 2^31, so it is rounded by at most 2^6. What follows is exact, but for the series.
		ofSum = 0x1p6 / 0x1p23
	)
	return math.Exp2(alpha/2*(logError+ofSquare)+ofProduct+ofSum)*(1+expError) - 1
}

// The derived error is convex in α and the stated one is linear, so the two ends decide for every α.
func TestTheStatedErrorsOfAnyAlphaFollowFromTheSeries(t *testing.T) {
	eachMantissa(t, func(t *testing.T, mantissas iter.Seq[float32]) {
		var logError, expError [2]float64
		for mantissa := range mantissas {
			m := float64(mantissa)
			log, exp := math.Log2(m)-(m-1), math.Exp2(m-1)
			for i, s := range []*series{&roughSeries, &fineSeries} {
				logError[i], expError[i] = max(logError[i], hornerError(s.log, m, log)), max(expError[i], hornerError(s.exp, m, exp)/exp)
			}
		}
		for _, alpha := range []float64{0, mostAlpha} {
			loops := For(Off, 2, alpha)
			for i, stated := range []float64{loops.GainError, loops.FineError} {
				share := derivedError(alpha, logError[i], expError[i]) / stated
				t.Logf("α = %g, %s series: log2 within %.3g and 2^x within %.3g give %.3f of the stated error", alpha, []string{"rough", "fine"}[i], logError[i], expError[i], share)
				if !(share <= 1) {
					t.Fail()
				}
			}
		}
	})
}

// This follows the steps of sharpFactors in gen/gain.go. Its x goes a little beyond ±½, where the logarithm is rounded.
func TestTheSharpErrorFollowsFromItsSeries(t *testing.T) {
	eachMantissa(t, func(t *testing.T, mantissas iter.Seq[float32]) {
		var logError, expError float64
		for mantissa := range mantissas {
			m := float64(mantissa)
			x := 1.001 * (m - 1.5)
			logError, expError = max(logError, hornerError(sharpSeries.log, m-1.5, math.Log2(m))), max(expError, hornerError(sharpSeries.exp, x, math.Exp2(x))/math.Exp2(x))
		}
		for _, alpha := range []float64{0, mostAlpha} {
			// A weighted square brings three roundings. The exponent's three steps end within α/2 + ½, ½ and ½ of 0.
			derived := math.Exp2(alpha/2*(logError+3*epsilon/math.Ln2)+(alpha/2+1.51)*epsilon)*(1+expError) - 1
			if share := derived / For(Off, 2, alpha).SharpError; !(share <= 1) {
				t.Errorf("α = %g: log2 within %.3g and 2^x within %.3g give %.3f of the stated error", alpha, logError, expError, share)
			}
		}
	})
}

// This holds the code itself to the stated errors. A lone entry at a distance of 1 has its weakness
// for its weighted square. Each mantissa gets an α and a unit of its own.
func TestTheGainOfAnyAlphaByMantissa(t *testing.T) {
	for _, isa := range Available() {
		t.Run(isa.String(), func(t *testing.T) {
			eachMantissa(t, func(t *testing.T, mantissas iter.Seq[float32]) {
				s := subject{T: t, rng: rand.New(rand.NewPCG(1, 2))}
				a := &Scan{In: s.listOf(make([]point, 1)), Out: emptyList(1), Soon: new(float32), Loud: 1, Center: point{1}}
				var loops [64]Loops
				var alphas [len(loops)]float64
				for i := range loops {
					alphas[i] = mostAlpha * math.Pow(0.87, float64(i))
					loops[i] = Weighted.For(isa, 2, alphas[i])
				}
				var rough, fine, sharp float64
				for m := range mantissas {
					i := s.rng.IntN(len(loops))
					s.Loops, s.alpha = loops[i], alphas[i]
					// The gain stays from 2^-100 to MostGain.
					most := min(int(200/s.alpha), 120)
					a.In.Column(WeaknessColumn, 1)[0], a.Law = m, s.law(float32(math.Ldexp(1, most-s.rng.IntN(2*most))))
					gain := s.gain(a.Law, float64(m))
					s.Fold(a)
					rough = max(rough, gainError(a.Sums[SumGain], gain)/s.GainError)
					s.Probe(a)
					fine = max(fine, gainError(a.Sums[SumGain], gain)/s.FineError)
					s.Sift(a)
					sharp = max(sharp, gainError(a.Sums[SumGain], gain)/s.SharpError)
				}
				if t.Logf("shares of the stated errors: gain %.3f, fine gain %.3f, sharp gain %.3f", rough, fine, sharp); !(max(rough, fine, sharp) <= 1) {
					t.Fail()
				}
			})
		})
	}
}
