package simd

import (
	"slices"
	"testing"
)

func TestChoose(t *testing.T) {
	levels := Available()
	for _, name := range []string{"", "auto"} {
		if got, err := Choose(name); err != nil || got != levels[len(levels)-1] {
			t.Errorf("%q gives %s, %v", name, got, err)
		}
	}
	for _, level := range []Level{Off, AVX2, AVX512, NEON} {
		if got, err := Choose(level.String()); (err == nil) != slices.Contains(levels, level) || err == nil && got != level {
			t.Errorf("%s gives %s, %v, and this processor has %v", level, got, err, levels)
		}
	}
	if _, err := Choose("sse"); err == nil {
		t.Error("an unknown name was accepted")
	}
}
