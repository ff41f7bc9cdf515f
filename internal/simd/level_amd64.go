package simd

import "github.com/klauspost/cpuid/v2"

var best = func() Level {
	switch {
	case !cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3, cpuid.POPCNT, cpuid.BMI2):
		return Off
	case !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ):
		return AVX2
	}
	return AVX512
}()
