package position

import (
	"math"
	"testing"

	"github.com/sinrsim/sinrsim/spatial"
)

func apart(p spatial.Points, i, j int) float64 {
	a, b := p.At(i), p.At(j)
	return math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2])
}

func TestDistancesOnTheEllipsoid(t *testing.T) {
	for _, c := range []struct {
		rows           string
		meters, within float64
	}{
		{"0,0\n0,180", 2 * 6378137, 0},
		{"90,0\n-90,0", 2 * 6356752.3142, 1e-3},
		{"0,179.995\n0,-179.995", 1113.195, 1e-3},
		{"44.995,7\n45.005,7", 1111.318, 1e-3}, // a degree of latitude is 111,131.8 m there
		{"60,-0.005\n60,0.005", 558.000, 1e-3},
		{"10,180\n10,-180", 0, 0},
		{"10,270\n10,-90", 0, 0},
		{"90,12\n90,-100", 0, 0},
	} {
		if got := apart(mustRead(t, "lat,lon\n"+c.rows).Points, 0, 1); math.Abs(got-c.meters) > c.within {
			t.Errorf("%q: %.4f m, want %.4f", c.rows, got, c.meters)
		}
	}
}

func TestFlatKeepsDistancesAndNorth(t *testing.T) {
	for _, rows := range []string{"-17,179.99\n-17,-179.99\n-16.98,180", "48,2\n48,2.5\n48.3,2.2", "89.99,0\n89.99,120\n89.995,60"} {
		f := mustRead(t, "lat,lon\n"+rows)
		flat := f.Flat()
		for i := range 3 {
			if got, want := apart(flat, i, (i+1)%3), apart(f.Points, i, (i+1)%3); math.Abs(got/want-1) > 1e-4 {
				t.Errorf("%q: %g m on the map, %g m on Earth", rows, got, want)
			}
		}
		if flat.Dim() != 2 || flat.X[1] <= flat.X[0] || flat.Y[2] <= flat.Y[0] {
			t.Errorf("%q: east is not right or north is not up: %v", rows, flat)
		}
	}
	if err := mustRead(t, "lat,lon\n0,0\n0,180\n90,0\n-90,0").Flat().Validate(); err != nil {
		t.Errorf("the whole Earth: %v", err)
	}
}

func TestWriteFollowsAMovedStation(t *testing.T) {
	f := mustRead(t, "lat,lon\n1.1,2.2\n3,4")
	f.Points.Set(1, mustRead(t, "lat,lon\n-50,170").Points.At(0))
	back := mustRead(t, asCSV(t, f))
	if back.lat[0] != 1.1 || math.Abs(back.lat[1]+50) > 1e-9 || math.Abs(back.lon[1]-170) > 1e-9 {
		t.Errorf("wrote %q", asCSV(t, f))
	}
}
