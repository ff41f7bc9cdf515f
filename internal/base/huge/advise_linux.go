package huge

import "syscall"

// advise is only a hint, so its failure changes nothing. Allocations this large start on a page.
func advise(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
