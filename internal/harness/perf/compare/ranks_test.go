package compare

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
)

// enumeratedP tries every split of the pooled samples, and counts U pair by pair.
func enumeratedP(a, b []float64) float64 {
	doubledU := func(a, b []float64) (u int) {
		for _, x := range a {
			for _, y := range b {
				if x > y {
					u += 2
				} else if x == y {
					u++
				}
			}
		}
		return u
	}
	pooled, observed := slices.Concat(a, b), doubledU(a, b)
	splits := combin.Combinations(len(pooled), len(a))
	var below, above float64
	for _, chosen := range splits {
		var left, right []float64
		for i, x := range pooled {
			if slices.Contains(chosen, i) {
				left = append(left, x)
			} else {
				right = append(right, x)
			}
		}
		u := doubledU(left, right)
		if u <= observed {
			below++
		}
		if u >= observed {
			above++
		}
	}
	return min(1, 2*min(below, above)/float64(len(splits)))
}

func TestPEqualsEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		levels := 1 << random.IntN(8) // from all tied to hardly any
		draw := func(shift int) []float64 {
			values := make([]float64, 1+random.IntN(7))
			for i := range values {
				values[i] = float64(shift + random.IntN(levels))
			}
			return values
		}
		a, b := draw(0), draw(random.IntN(levels))
		if want := enumeratedP(a, b); math.Abs(pValue(a, b)-want) > 1e-12 || math.Abs(pValue(b, a)-want) > 1e-12 {
			t.Fatalf("%v against %v: got %g, and %g in the other order, want %g", a, b, pValue(a, b), pValue(b, a), want)
		}
	}
}

// With two values the test is Fisher's, whose tail is a sum of binomials at any size.
func TestPWithTwoValues(t *testing.T) {
	choose := func(n, k int) float64 { return combin.GeneralizedBinomial(float64(n), float64(k)) }
	twoValues := func(n, high int) []float64 {
		return append(slices.Repeat([]float64{100}, n-high), slices.Repeat([]float64{120}, high)...)
	}
	for _, c := range []struct {
		n, highOfN, m, highOfM int
		exact                  bool
	}{{7, 5, 10, 0, true}, {40, 12, 40, 3, true}, {100, 30, 100, 15, true}, {6, 3, 300, 10, true}, {150, 80, 200, 85, false}} {
		high := c.highOfN + c.highOfM
		tails := func(from int) (p float64) {
			for k := from; k <= min(c.n, high); k++ {
				p += 2 * choose(high, k) * choose(c.n+c.m-high, c.n-k) / choose(c.n+c.m, c.n)
			}
			return p
		}
		want := tails(c.highOfN)
		least := want * (1 - 1e-9)
		if !c.exact { // a smooth curve passes between the steps
			least = tails(c.highOfN + 1)
		}
		a, b := twoValues(c.n, c.highOfN), twoValues(c.m, c.highOfM)
		if got := pValue(a, b); !(got >= least && got <= want*(1+1e-9)) || got != pValue(b, a) {
			t.Errorf("%+v: got %g, and %g in the other order, want %g", c, got, pValue(b, a), want)
		}
	}
}
