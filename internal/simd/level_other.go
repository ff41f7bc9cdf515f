//go:build !amd64

package simd

const best = Off

var (
	assembly       map[variant]Loops
	assemblyWithin [AVX512 + 1][4]WithinFunc
)
