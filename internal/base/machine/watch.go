package machine

import (
	"io"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// Watch is for input whose need of memory shows only as it is read. Reading fails once it has
// taken two thirds of what was free, since a growing array is copied and Go cannot recover.
func Watch(r io.Reader) io.Reader { return &watched{r: r, before: inUse()} }

type watched struct {
	r            io.Reader
	before, read float64
}

func inUse() float64 { return metric("total") - metric("heap/released") }

// Unwrap lets a caller ask the file for its size.
func (w *watched) Unwrap() io.Reader { return w.r }

func (w *watched) Read(p []byte) (int, error) {
	// What the process takes beyond this many times the input is somebody else's.
	const mostPerByte = 32
	if free := max(float64(Memory())-w.before, leastRoom); w.read*mostPerByte > free/2 && inUse()-w.before > free*2/3 {
		return 0, usage.Errorf("it is too large for the %d MiB of memory %s", Memory()>>20, Where())
	}
	n, err := w.r.Read(p)
	w.read += float64(n)
	return n, err
}
