package random

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// plainHeads takes the logarithm for every gap.
func (c Coin) plainHeads(heads []int32, s Stream, from, to int) []int32 {
	for at := from; ; at++ {
		gap := exponential(s.Uint64()) * c.meanGap
		if gap >= float64(to) || at+int(gap) >= to {
			return heads
		}
		at += int(gap)
		heads = append(heads, int32(at))
	}
}

func TestChordsChangeNoHead(t *testing.T) {
	s := New(1, "test")
	var got, want []int32
	for trial := range uint64(4000) {
		p := math.Exp2(-22 * s.Float64())
		if trial < 3 {
			p = []float64{0, 1, 1 - 0x1p-53}[trial]
		}
		from := int(s.Below(1 << 27))
		coin, to := NewCoin(p), from+int(min(1<<27, 1000*s.Float64()/p))
		if trial%8 == 0 {
			got = nil // it must grow on the way
		}
		got, want = coin.Heads(got[:0], s.With(trial), from, to), coin.plainHeads(want[:0], s.With(trial), from, to)
		if !slices.Equal(got, want) {
			t.Fatalf("trial %d, p = %g: the heads differ", trial, p)
		}
	}
}

// A chord is tight at the ends of its slice, and farthest off in the middle.
func TestChordsHoldTheExponential(t *testing.T) {
	const width, steps = 1 << (64 - chordShift - chordBits), 64
	for i, c := range chords {
		for step := range uint64(steps + 1) {
			top := uint64(i)*width + min(step*width/steps, width-1)
			most := c.start - c.slope*float64(top)
			for _, word := range []uint64{top << chordShift, (top+1)<<chordShift - 1} {
				if x := exponential(word); x > most || x < most-c.sag {
					t.Fatalf("word %#x gives %g, outside [%g, %g]", word, x, most-c.sag, most)
				}
			}
		}
	}
}

func BenchmarkHeads(b *testing.B) {
	for _, p := range []float64{1. / 2, 1. / 64, 1. / 2048} {
		for i, heads := range []func(Coin, []int32, Stream, int, int) []int32{Coin.plainHeads, Coin.Heads} {
			b.Run(fmt.Sprintf("p=%g/way=%s", p, []string{"plain", "chords"}[i]), func(b *testing.B) {
				coin, s, count := NewCoin(p), New(1, "bench"), 0
				var found []int32
				for b.Loop() {
					found = heads(coin, found[:0], s.With(uint64(count)), 0, 1<<16)
					count += len(found) + 1
				}
				b.ReportMetric(float64(b.Elapsed())/float64(count), "ns/head")
			})
		}
	}
}
