package simd

import (
	"slices"
	"testing"
)

func TestChoose(t *testing.T) {
	isas := Available()
	for _, name := range []string{"", "auto"} {
		if got, err := Choose(name); err != nil || got != isas[len(isas)-1] {
			t.Errorf("%q gives %s, %v", name, got, err)
		}
	}
	for _, isa := range []ISA{Off, AVX2, AVX512, NEON} {
		if got, err := Choose(isa.String()); (err == nil) != slices.Contains(isas, isa) || err == nil && got != isa {
			t.Errorf("%s gives %s, %v, and this processor has %v", isa, got, err, isas)
		}
	}
	if _, err := Choose("sse"); err == nil {
		t.Error("an unknown name was accepted")
	}
}
