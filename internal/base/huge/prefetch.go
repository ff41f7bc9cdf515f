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
