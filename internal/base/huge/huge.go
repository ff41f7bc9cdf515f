// Package huge allocates the large arrays that are read at random. On huge pages they take far
// fewer page faults and TLB misses.
package huge

import (
	"runtime"
	"unsafe"
)

const (
	pageSize = 2 << 20
	// Less is not worth a system call.
	leastReleased = pageSize / 8
)

// Make is make([]T, n).
func Make[T any](n int) []T {
	s := make([]T, n)
	if memory := bytesOf(s); len(memory) >= pageSize {
		advise(memory)
	}
	return s
}

// Releases tells whether Release does anything here.
const Releases = runtime.GOOS == "linux"

// Release returns the memory of an array from Make to the system, where that is possible, and leaves
// its contents undefined. The collector would wait until the heap has doubled. T holds no pointers.
func Release[T any](s []T) {
	if memory := bytesOf(s); len(memory) >= leastReleased {
		release(memory)
	}
}

// Remake is Make for an array that takes the place of an old one, which it releases.
func Remake[T any](old []T, n int) []T {
	Release(old)
	return Make[T](n)
}

// Grow is slices.Grow, but it at least doubles an array that it replaces, and releases the old one.
func Grow[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	defer Release(s)
	return append(Make[T](max(len(s)+n, 2*cap(s)))[:0], s...)
}

func bytesOf[T any](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(cap(s))*unsafe.Sizeof(*new(T)))
}
