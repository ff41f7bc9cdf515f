// Package room keeps a reader within the memory that the process has. Whatever grows with the input
// asks here first. A refusal is a panic, which the function that began the reading turns into its
// error with [Catch], so that no parser between the two has to pass it on.
package room

import (
	"io"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/sinrsim/sinrsim/internal/base/machine"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// step is how many bytes are taken between two looks at the memory.
const step = 4 << 20

var unseen atomic.Int64

type refusal struct{}

// Catch, when deferred, sets err if the input of that name had no room.
func Catch(name string, err *error) {
	switch cause := recover(); cause {
	case nil:
	case refusal{}:
		*err = usage.Errorf("%s: it is too large for the %d MiB of memory %s", name, machine.Memory()>>20, machine.Where())
	default:
		panic(cause)
	}
}

func has(bytes int64) bool {
	if unseen.Add(bytes) < step {
		return true
	}
	unseen.Store(0)
	return machine.HasRoom(bytes)
}

// Take comes before the allocation of count items of a size.
func Take(count, size int) {
	if !has(int64(count) * int64(size)) {
		panic(refusal{})
	}
}

// Grow is slices.Grow. Where there is room it doubles, which copies a long slice far less often
// than append does.
func Grow[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	size := int64(unsafe.Sizeof(s[0]))
	for _, more := range []int{max(n, len(s)), max(n, len(s)/4)} {
		if has(int64(len(s)+more) * size) {
			return append(slices.Grow([]T(nil), len(s)+more), s...)
		}
	}
	panic(refusal{})
}

// Append is append, with the growth of Grow.
func Append[T any](s []T, item T) []T {
	if len(s) == cap(s) {
		s = Grow(s, 1)
	}
	return append(s, item)
}

// Reader is for a parser that takes many small pieces of memory, up to perByte for each byte that it reads.
func Reader(r io.Reader, perByte int) io.Reader { return reader{r, perByte} }

type reader struct {
	io.Reader
	perByte int
}

func (r reader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p[:min(len(p), step/r.perByte)])
	Take(n, r.perByte)
	return n, err
}
