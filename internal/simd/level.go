// Package simd holds the kernel's inner loops: assembly for AVX2 and AVX-512, written by the
// program in ./gen, and a twin in Go that every processor runs. The twin is the specification.
package simd

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

//go:generate go run -C gen .

// Level is an instruction set.
type Level int

// The instruction sets, slowest first.
const (
	Off Level = iota
	AVX2
	AVX512
)

var levelNames = []string{"off", "avx2", "avx512"}

func (l Level) String() string { return levelNames[l] }

// Available returns the levels that this processor runs, slowest first.
func Available() []Level { return []Level{Off, AVX2, AVX512}[:best+1] }

// Choose returns the named level. "auto" and "" mean the fastest available.
func Choose(name string) (Level, error) {
	if name == "" || name == "auto" {
		return best, nil
	}
	level := Level(slices.Index(levelNames, name))
	switch {
	case level < 0:
		return Off, usage.Errorf("--simd must be auto, avx512, avx2 or off, not %q", name)
	case level > best:
		return Off, usage.Errorf("--simd %s is unavailable on this processor; its best is %s", name, best)
	}
	return level, nil
}
