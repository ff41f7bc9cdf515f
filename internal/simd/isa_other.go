//go:build !amd64 && !arm64

package simd

var (
	available = []ISA{Off}
	assembly  map[variant]Loops
)
