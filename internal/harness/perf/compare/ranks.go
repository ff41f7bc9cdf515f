package compare

import (
	"slices"

	"golang.org/x/perf/benchmath"
	"gonum.org/v1/gonum/floats"
)

// maxExactWork bounds the additions for an exact p. It allows 100 samples a side.
const maxExactWork = 4e8

// pValue is the two-sided p of the Mann-Whitney U test: twice the smaller tail, over all ways to split the
// pooled samples. With ties the two tails differ, which benchmath's exact test overlooks.
func pValue(a, b []float64) float64 {
	if len(a) > len(b) {
		a, b = b, a
	}
	n, m := len(a), len(b)
	if 2*float64(n+m)*float64(n)*float64(n)*float64(m) > maxExactWork {
		return benchmath.AssumeNothing.Compare(sample(a), sample(b)).P // the normal approximation, corrected for ties
	}
	pooled := slices.Sorted(slices.Values(slices.Concat(a, b)))
	// Tied samples share the mean of their ranks from 0, whose double is whole.
	doubledRank := func(x float64) int {
		first, _ := slices.BinarySearch(pooled, x)
		last := first
		for last+1 < len(pooled) && pooled[last+1] == x {
			last++
		}
		return first + last
	}
	// ways[k][sum] counts the choices of k samples so far whose doubled ranks have that sum.
	ways := make([][]float64, n+1)
	ways[0] = []float64{1}
	for i, x := range pooled {
		rank := doubledRank(x)
		for k := min(i+1, n); k >= max(1, i+1-m); k-- { // fewer could no longer reach n
			ways[k] = append(ways[k], make([]float64, rank+len(ways[k-1])-len(ways[k]))...)
			floats.Add(ways[k][rank:], ways[k-1])
		}
	}
	observed := 0
	for _, x := range a {
		observed += doubledRank(x)
	}
	tail := min(floats.Sum(ways[n][:observed+1]), floats.Sum(ways[n][observed:]))
	return min(1, 2*tail/floats.Sum(ways[n]))
}
