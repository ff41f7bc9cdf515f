package machine

import "runtime/debug"

const underUlimit = "left under ulimit -v or -d"

// HasRoom reports whether the process can take a further block of so many bytes. Go cannot recover
// from an allocation that fails, so the question must come first.
func HasRoom(bytes int64) bool {
	memory, need := float64(Memory()), float64(bytes)
	spare := memory / 16
	// ulimit counts the addresses that Go has freed too, and a large block may fit none of their gaps.
	if Where() == underUlimit && need > spare && metric("total")+need+spare > memory {
		return false
	}
	fits := func() bool { return metric("total")-metric("heap/released")-metric("heap/free")+need+spare <= memory }
	if fits() {
		return true
	}
	debug.FreeOSMemory()
	spare *= 2 // or the next question would collect again
	return fits()
}
