package simd

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// Level is an instruction set.
type Level int

// The instruction sets.
const (
	Off Level = iota
	AVX2
	AVX512
	NEON
)

var levelNames = []string{"off", "avx2", "avx512", "neon"}

func (l Level) String() string { return levelNames[l] }

// Available returns the levels that this processor runs, slowest first.
func Available() []Level { return slices.Clone(available) }

// Choose returns the named level. "auto" and "" mean the fastest available.
func Choose(name string) (Level, error) {
	best := available[len(available)-1]
	if name == "" || name == "auto" {
		return best, nil
	}
	level := Level(slices.Index(levelNames, name))
	switch {
	case level < 0:
		return Off, usage.Errorf("--simd must be auto, avx512, avx2, neon or off, not %q", name)
	case !slices.Contains(available, level):
		return Off, usage.Errorf("--simd %s is unavailable on this processor; its best is %s", name, best)
	}
	return level, nil
}
