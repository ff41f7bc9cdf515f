package machine

import (
	"bytes"
	"io/fs"
	"os"
)

const (
	// Go and the C library both reserve addresses in pieces of this size: one for its heap, the
	// other for each thread.
	arena = 64 << 20
	// leastRoom is what the heap's first piece has left, so that small runs are still tried.
	leastRoom = 24 << 20
	// spareThreads is about how many the runtime keeps besides one for each core.
	spareThreads = 6
)

// ulimit returns how far the heap can grow under ulimit -v and -d. They count what is reserved,
// used or not, which is over a gigabyte before any work. Held is what Go has mapped by now, and
// threads how many there will be.
func ulimit(root fs.FS, held float64, threads int) float64 {
	limits, _ := fs.ReadFile(root, "proc/self/limits")
	addresses, data := limitAfter(limits, "Max address space"), limitAfter(limits, "Max data size")
	status, _ := fs.ReadFile(root, "proc/self/status")
	if min(addresses, data) == unlimited || limitAfter(status, "VmSize:") == unlimited {
		return unlimited
	}
	if maps, _ := fs.ReadFile(root, "proc/self/maps"); bytes.Contains(maps, []byte("/libc")) {
		stack := limitAfter(limits, "Max stack size")
		if stack == unlimited {
			stack = 8 << 20
		}
		toCome := max(0, float64(threads)-limitAfter(status, "Threads:"))
		arenas := min(toCome, limit(os.Getenv("MALLOC_ARENA_MAX"))-1)
		addresses, data = addresses-toCome*stack-arenas*arena, data-toCome*stack
	}
	free := min(addresses-arena-1024*limitAfter(status, "VmSize:"), data-1024*limitAfter(status, "VmData:"))
	return max(held+free, leastRoom)
}
