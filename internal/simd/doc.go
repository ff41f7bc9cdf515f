// Package simd holds the inner loops of the index and the kernel: assembly for AVX2, AVX-512 and
// NEON, and a twin in Go that every processor runs. The twin is the specification.
//
//   - gen is the program that writes the assembly, from one description of each loop.
//   - meshloop has the loops of a peer in the benchmarks. It is not linked into sinrsim.
//   - sumloop has the loop of a sum at a point, for the SINR of given links.
package simd

//go:generate go run ./gen
