package position

import (
	"os"
	"path/filepath"
	"testing"
)

func TestRealFiles(t *testing.T) {
	const folder = "../../../shared/positions"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("no shared/positions beside the checkout")
	}
	for _, c := range []struct {
		name, firstID string
		n, dim        int
		geographic    bool
		warnings      int
	}{
		{"intel_mote_locs.txt", "1", 54, 2, false, 0},
		{"iotlab_grenoble.csv", "14-15-92-00-12-91-b2-ce", 250, 3, false, 0},
		{"nyc_wifi_hotspots.csv", "433", 1390, 3, true, 1},
		{"usa13509.tsp", "1", 13509, 2, false, 0},
		{"pla85900.tsp", "1", 85900, 2, false, 0},
		{"sinalgo_leach.pos", "0", 7, 2, false, 0},
	} {
		content, err := os.ReadFile(filepath.Join(folder, c.name))
		check(t, err)
		f := mustRead(t, string(content))
		if f.Points.Len() != c.n || f.Points.Dim() != c.dim || f.Geographic != c.geographic || f.IDs.Text(0) != c.firstID || len(f.Warnings) != c.warnings {
			t.Errorf("%s: %d stations in %d dimensions from id %s: %s %q", c.name, f.Points.Len(), f.Points.Dim(), f.IDs.Text(0), f.Summary, f.Warnings)
		}
	}
}
