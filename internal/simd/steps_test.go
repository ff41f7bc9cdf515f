package simd

import (
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/random"
)

func eachStepper(t *testing.T, test func(*testing.T, random.Stepper)) {
	for _, isa := range Available() {
		if stepper := Stepper(isa); stepper != nil {
			t.Run(isa.String(), func(t *testing.T) { test(t, stepper) })
		}
	}
}

func TestStepsChangeNoHead(t *testing.T) {
	eachStepper(t, func(t *testing.T, stepper random.Stepper) {
		s := random.New(1, "test")
		var got, want []int32
		for trial := range uint64(4000) {
			p := math.Exp2(-13 * s.Float64())
			if trial < 3 {
				p = []float64{0, 1, 1 - 0x1p-53}[trial]
			}
			from := int(s.Below(1 << 27))
			coin, to := random.NewCoin(p), from+int(min(1<<27, math.Exp2(11*s.Float64())/p))
			if trial%8 == 0 {
				got = nil // it must grow on the way
			}
			got, want = coin.By(stepper).Heads(got[:0], s.With(trial), from, to), coin.Heads(want[:0], s.With(trial), from, to)
			if !slices.Equal(got, want) {
				t.Fatalf("trial %d, p = %g: the heads differ", trial, p)
			}
		}
	})
}

// stateBefore returns the state of a stream whose next word has the given upper 31 bits.
func stateBefore(word uint64) uint64 {
	undo := func(z, factor uint64, shift int) uint64 {
		inverse := factor
		for range 5 { // Newton's method doubles the bits that are right
			inverse *= 2 - factor*inverse
		}
		z *= inverse
		return z ^ z>>shift ^ z>>(2*shift)
	}
	return undo(undo(word, random.SecondFactor, 27), random.FirstFactor, 30) - random.Increment
}

// The mean is such that a gap is just beside a whole number, for words of every size.
func TestStepsAtTheirEdges(t *testing.T) {
	eachStepper(t, func(t *testing.T, stepper random.Stepper) {
		s, known := random.New(2, "test"), 0
		var steps [16]int32
		for range 200_000 {
			word := s.Uint64()>>s.Below(40) | 1
			log := -math.Log(float64(word) * 0x1p-64)
			whole, off := math.Floor(math.Exp2(8*s.Float64())), (2*float64(s.Below(2))-1)*math.Exp2(-12-12*s.Float64())
			meanGap := whole / (log + off)
			if !(meanGap > 0 && meanGap < 1<<12) {
				continue
			}
			stepper(&steps[0], len(steps), stateBefore(word), float32(meanGap))
			if steps[0] >= random.UnknownStep {
				continue
			}
			if known++; int(steps[0]) != 1+int(log*meanGap) {
				t.Fatalf("word %#x, mean %g: the step is %d, and the gap %v", word, meanGap, steps[0], log*meanGap)
			}
		}
		if known < 10_000 {
			t.Errorf("only %d steps were known", known)
		}
	})
}

func TestTheStepsErrorFollowsFromTheSeries(t *testing.T) {
	eachMantissa(t, func(t *testing.T, mantissas iter.Seq[float32]) {
		for mantissa := range mantissas {
			// The word is cut and rounded. Six roundings follow, of a logarithm of at most 31.
			m, rest := float64(mantissa), (0x1p-20+epsilon)/math.Ln2+6*31*epsilon
			if off := hornerError(fineSeries.log, m, math.Log2(m)-(m-1)) + rest; off > random.StepError {
				t.Fatalf("at %v, the logarithm may be off by %g", m, off)
			}
		}
	})
}
