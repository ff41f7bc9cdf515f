package bench_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

// realLayout is the spec of a real position file at its connecting range.
func realLayout(t testing.TB, name string) bench.Spec {
	spec := bench.DefaultSpec()
	spec.File, spec.Range = filepath.Join("../../shared/positions", name), bench.AutoRange
	if _, err := os.Stat(spec.File); err != nil {
		t.Skip("no shared/positions beside the checkout")
	}
	return spec
}

func TestBroadcastOnRealLayouts(t *testing.T) {
	for _, name := range []string{"intel_mote_locs.txt", "iotlab_grenoble.csv", "nyc_wifi_hotspots.csv", "sinalgo_leach.pos", "usa13509.tsp", "pla85900.tsp"} {
		t.Run(name, func(t *testing.T) {
			if name == "usa13509.tsp" || name == "pla85900.tsp" {
				heavy.Only(t)
			}
			spec := realLayout(t, name)
			result, err := bench.Run(t.Context(), spec, bench.Hooks{})
			if err != nil || result.Informed != result.N {
				t.Fatalf("got %+v, %v", result, err)
			}
			spec.Range = result.Range * (1 - 1e-9)
			if shorter, err := bench.Inspect(t.Context(), spec, bench.Hooks{}); err != nil || result.Components != 1 || shorter.Components == 1 {
				t.Errorf("%g is not the smallest range that connects the graph: %v", result.Range, err)
			}
		})
	}
}
