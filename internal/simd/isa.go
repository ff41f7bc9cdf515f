package simd

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// ISA is an instruction set.
type ISA int

// The instruction sets.
const (
	Off ISA = iota
	AVX2
	AVX512
	NEON
)

var isaNames = []string{"off", "avx2", "avx512", "neon"}

func (l ISA) String() string { return isaNames[l] }

// Available returns the instruction sets that this processor runs, slowest first.
func Available() []ISA { return slices.Clone(available) }

// Choose returns the named instruction set. "auto" and "" mean the fastest available.
func Choose(name string) (ISA, error) {
	best := available[len(available)-1]
	if name == "" || name == "auto" {
		return best, nil
	}
	isa := ISA(slices.Index(isaNames, name))
	switch {
	case isa < 0:
		return Off, usage.Errorf("--simd must be auto, avx512, avx2, neon or off, not %q", name)
	case !slices.Contains(available, isa):
		return Off, usage.Errorf("--simd %s is unavailable on this processor; its best is %s", name, best)
	}
	return isa, nil
}
