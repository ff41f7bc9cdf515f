package bench_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// BenchmarkVector times the two busiest inner loops alone, on a list that stays in the cache.
func BenchmarkVector(b *testing.B) {
	const senders, stride = 256, 256 + 2*simd.Pad
	rng, list, kept, tile := rand.New(rand.NewPCG(1, 2)), make([]float32, 4*stride), make([]float32, 4*stride), make([]float32, 2*kd.Lanes)
	for i := range stride {
		if list[i], list[stride+i] = 16*rng.Float32()-8, 16*rng.Float32()-8; i >= senders {
			list[stride+i] = simd.Sentinel
		}
	}
	for i := range tile {
		tile[i] = rng.Float32() - 0.5
	}
	for _, isa := range simd.Available() {
		for _, alpha := range []float64{3, 3.5} {
			loops := simd.For(isa, 2, alpha)
			in, out := simd.List{Data: &list[0], Stride: 4 * stride, Len: senders}, simd.List{Data: &kept[0], Stride: 4 * stride}
			law := simd.Law{Unit: 1, Exponent: float32(-alpha / 2)}
			b.Run(fmt.Sprintf("scene=near/simd=%s/alpha=%g", isa, alpha), func(b *testing.B) {
				args := simd.NearArgs{In: &in, Law: law, Offsets: &tile[0], Listeners: ^uint64(0), Mask: ^uint32(senders - 1), Spread: 1, Beta: 1, Clearance: 1}
				for b.Loop() {
					loops.Near(&args)
				}
				perItem(b, senders*kd.Lanes, "ns/pair")
			})
			b.Run(fmt.Sprintf("scene=fold/simd=%s/alpha=%g", isa, alpha), func(b *testing.B) {
				args := simd.Scan{In: &in, Out: &out, Law: law, Keep: 16}
				for b.Loop() {
					loops.Fold(&args)
				}
				perItem(b, senders, "ns/sender")
			})
		}
	}
}
