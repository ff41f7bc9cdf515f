package tabular

import (
	"bytes"
	"math"
	"slices"
)

var totalLabels = bytes.Fields([]byte("total totals sum summe gesamt mean average"))

// IsTotal reports whether a cell labels a row of sums or means.
func IsTotal(cell []byte) bool {
	return len(cell) >= 3 && len(cell) <= 8 && cell[0] >= 'A' && slices.ContainsFunc(totalLabels, func(label []byte) bool {
		return bytes.EqualFold(bytes.TrimSuffix(cell, []byte(":")), label)
	})
}

// IsSumOrMean reports whether the last number sums up the others, give or take rounding.
func IsSumOrMean(column []float64) bool {
	others, last, sum := column[:len(column)-1], column[len(column)-1], 0.0
	for _, x := range others {
		sum += x
	}
	near := func(x float64) bool { return math.Abs(x-last) <= 0.01*math.Abs(x) }
	return near(sum) || near(sum/float64(len(others)))
}
