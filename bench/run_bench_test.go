package bench_test

import (
	"fmt"
	"runtime/debug"
	"testing"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
)

// BenchmarkRun times SBroadcast from the layout to the last reception.
func BenchmarkRun(b *testing.B) {
	for _, s := range []struct {
		name    string
		density float64
	}{{"whole", 64}, {"whole-dense", 1024}} {
		for workers := 1; workers <= 2; workers++ {
			b.Run(fmt.Sprintf("scene=%s/workers=%d", s.name, workers), func(b *testing.B) {
				spec := wholeSpec(b, workers)
				spec.Density = s.density
				b.ReportAllocs()
				for b.Loop() {
					b.StopTimer()
					debug.FreeOSMemory() // a run starts with fresh pages, as in a new process
					b.StartTimer()
					runWhole(b, spec)
				}
				perItem(b, spec.N, "ns/station")
			})
		}
	}
}

func wholeSpec(b *testing.B, workers int) bench.Spec {
	spec := bench.DefaultSpec()
	spec.N, spec.Density, spec.Workers, spec.SIMD = scene.Stations(), 64, workers, benchSIMD(b).String()
	return spec
}

func runWhole(b *testing.B, spec bench.Spec) {
	if result, err := bench.Run(b.Context(), spec, bench.Hooks{}); err != nil || !result.Success {
		b.Fatal("the run failed: ", err)
	}
}
