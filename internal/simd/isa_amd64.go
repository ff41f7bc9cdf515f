package simd

import "github.com/klauspost/cpuid/v2"

var available = isasOf(cpuid.CPU.Supports)

// isasOf asks for every feature that the assembly uses.
func isasOf(supports func(...cpuid.FeatureID) bool) []ISA {
	switch {
	case !supports(cpuid.AVX, cpuid.AVX2, cpuid.FMA3, cpuid.POPCNT, cpuid.BMI1, cpuid.BMI2):
		return []ISA{Off}
	case !supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL):
		return []ISA{Off, AVX2}
	}
	return []ISA{Off, AVX2, AVX512}
}
