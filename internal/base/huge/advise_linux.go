package huge

import (
	"syscall"
	"unsafe"
)

// advise and release are only hints, so their failure changes nothing.
func advise(memory []byte)  { _ = syscall.Madvise(wholePages(memory), syscall.MADV_HUGEPAGE) }
func release(memory []byte) { _ = syscall.Madvise(wholePages(memory), syscall.MADV_DONTNEED) }

// wholePages leaves out the pages that a neighbor may share.
func wholePages(memory []byte) []byte {
	mask := syscall.Getpagesize() - 1
	memory = memory[int(-uintptr(unsafe.Pointer(&memory[0])))&mask:]
	return memory[:len(memory)&^mask]
}
