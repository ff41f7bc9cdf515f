//go:build amd64 || arm64

package huge

import "unsafe"

// prefetch asks for the first and the last byte of n > 0 elements.
//
//go:noescape
func prefetch(base unsafe.Pointer, size uintptr, at *int32, n int)
