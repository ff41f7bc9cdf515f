//go:build !amd64 && !arm64

package huge

import "unsafe"

func prefetch(unsafe.Pointer, uintptr, *int32, int) {}
