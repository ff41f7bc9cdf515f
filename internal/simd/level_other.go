//go:build !amd64 && !arm64

package simd

var (
	available = []Level{Off}
	assembly  map[variant]Loops
)
