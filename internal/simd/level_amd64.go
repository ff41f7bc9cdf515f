package simd

import "github.com/klauspost/cpuid/v2"

var available = levelsOf(cpuid.CPU.Supports)

// levelsOf asks for every feature that the assembly uses.
func levelsOf(supports func(...cpuid.FeatureID) bool) []Level {
	switch {
	case !supports(cpuid.AVX, cpuid.AVX2, cpuid.FMA3, cpuid.POPCNT, cpuid.BMI2):
		return []Level{Off}
	case !supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL):
		return []Level{Off, AVX2}
	}
	return []Level{Off, AVX2, AVX512}
}
