package huge

import "unsafe"

// Prefetch a Step of elements at a time, this far Ahead of their use. A processor has room for about as
// many cache misses at once.
const Step, Ahead = 8, 16

// Part returns a Step of a list from some place on, as far as that is within the list.
func Part[T any](list []T, from int) []T {
	if from < 0 {
		return nil
	}
	return list[min(from, len(list)):min(from+Step, len(list))]
}

// Prefetch has the processor begin to fetch some elements, and does not wait for them. It is only a hint,
// so an index may be out of range.
func Prefetch[T any](s []T, at []int32) {
	if size := unsafe.Sizeof(*new(T)); size > 0 && len(at) > 0 {
		prefetch(unsafe.Pointer(unsafe.SliceData(s)), size, &at[0], len(at))
	}
}

const lineSize = 64

// lines has the places of some cache lines in a row, in bytes.
var lines = func() (at [24]int32) {
	for i := range at {
		at[i] = int32(i * lineSize)
	}
	return at
}()

// PrefetchFirst is Prefetch for the first n elements, as far as those fill up to 24 cache lines.
func PrefetchFirst[T any](s []T, n int) {
	if count := min(n*int(unsafe.Sizeof(*new(T)))/lineSize, len(lines)); count > 0 {
		prefetch(unsafe.Pointer(unsafe.SliceData(s)), 1, &lines[0], count)
	}
}
