// Package bitwise compares without branches, for hot loops whose outcomes a processor cannot foresee.
package bitwise

import "math"

// Max returns the larger of two numbers, of which at most one is negative. It orders them by their bits,
// so a NaN may lose.
func Max(a, b float64) float64 {
	return math.Float64frombits(uint64(max(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}

// Min returns the smaller, under the terms of Max.
func Min(a, b float64) float64 {
	return math.Float64frombits(uint64(min(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}

// Bit returns 1 for true and 0 for false.
func Bit(set bool) (one uint64) {
	if set {
		one = 1
	}
	return one
}

// CountBelow counts the values below a limit. They are sorted, not negative, and at least one.
func CountBelow(sorted []int32, limit int32) int32 {
	base := 0
	for n := len(sorted); n > 1; n -= n / 2 {
		base += n / 2 & int((sorted[base+n/2]-limit)>>31)
	}
	return int32(base) - (sorted[base]-limit)>>31
}
