package mobility

import (
	"fmt"
	"math"
	"testing"

	"github.com/sinrsim/sinrsim/spatial"
)

// traits are the means, over the stations, of quantities that lie in 0..1.
type traits struct{ central, resting, speed, inward, straight float64 }

func traitsAt(p Paths, s Spec, dim int, round int64) (sum traits) {
	metric, n := spatial.Torus{Period: s.Period}, float64(p.Len())
	now, next, later := at(p, dim, round), at(p, dim, round+1), at(p, dim, round+21)
	count := func(mean *float64, holds bool) {
		if holds {
			*mean += 1 / n
		}
	}
	for i := range p.Len() {
		step, central := metric.Distance(now.At(i), next.At(i)), true
		for a, x := range now.Axes() {
			central = central && math.Abs(x[i]/sides[a]-0.5) < 0.25
		}
		sum.speed += step / s.Speed.High / n
		count(&sum.central, central)
		count(&sum.resting, step == 0)
		count(&sum.inward, math.Abs(next.X[i]-sides[0]/2) < math.Abs(now.X[i]-sides[0]/2))
		count(&sum.straight, math.Abs(metric.Distance(now.At(i), later.At(i))-21*step) < 1e-9) // the rest of its leg or pause is long
	}
	return sum
}

func (t traits) differs(o traits, within float64) bool {
	return max(math.Abs(t.central-o.central), math.Abs(t.resting-o.resting), math.Abs(t.speed-o.speed),
		math.Abs(t.inward-o.inward), math.Abs(t.straight-o.straight)) > within
}

func TestRoundOneIsAsTheLongRun(t *testing.T) {
	const n = 12_000
	within := 4 * math.Sqrt(2*0.25/n) // four deviations of the widest difference of two means
	for _, c := range []struct {
		dim int
		Spec
	}{
		{1, Spec{}}, {2, Spec{}}, {3, Spec{Pause: Interval{50, 50}}}, {2, Spec{Pause: Interval{0, 120}}},
		{2, Spec{Period: sides, Pause: Interval{10, 60}}}, {2, Spec{Period: spatial.Point{10}}},
	} {
		s := c.Spec
		s.Speed, s.High, s.Seed = Interval{0.02, 0.3}, sides, 1
		settled := scattered(n, c.dim)
		if err := Settle(settled, s); err != nil {
			t.Fatal(err)
		}
		for name, p := range map[string]Paths{"waypoint": must(Waypoint(settled, s)), "direction": must(Direction(scattered(n, c.dim), s))} {
			t.Run(fmt.Sprint(name, c), func(t *testing.T) {
				first := traitsAt(p, s, c.dim, 1)
				for _, round := range []int64{25, 1200} {
					if then := traitsAt(p, s, c.dim, round); first.differs(then, within) {
						t.Errorf("round 1 has %+.3v, and round %d %+.3v", first, round, then)
					}
				}
			})
		}
	}
}

// On a segment the stationary density is 6x(1−x), and the mean speed is the harmonic one.
func TestWaypointOnASegmentIsAsTheoryHasIt(t *testing.T) {
	s, start := Spec{Speed: Interval{0.001, 0.01}, High: sides}, scattered(20_000, 1)
	if err := Settle(start, s); err != nil {
		t.Fatal(err)
	}
	got := traitsAt(must(Waypoint(start, s)), s, 1, 1)
	if math.Abs(got.central-11.0/16) > 0.013 || math.Abs(got.speed-0.9/math.Ln10) > 0.007 {
		t.Errorf("got %+.3v", got)
	}
}

func TestStationsStayInTheirBox(t *testing.T) {
	eachKind(t, 40, func(t *testing.T, dim int, _ spatial.Metric, paths func() Paths) {
		p, unit := paths(), 1.0
		if inUnits, ok := p.(scaled); ok {
			unit = inUnits.unit
		}
		for round := int64(1); round < 3000; round += 17 {
			low, high := at(p, dim, round).Bounds()
			for a := range dim {
				if !(low[a] >= 0 && high[a] <= sides[a]/unit) {
					t.Fatalf("round %d spans %v to %v", round, low, high)
				}
			}
		}
	})
}

func TestDirectionReflectsAsALightRay(t *testing.T) {
	p := must(Direction(spatial.Points{X: []float64{1}}, Spec{Speed: Interval{1, 1}, High: spatial.Point{3}}))
	var way []float64
	for round := range int64(8) {
		way = append(way, at(p, 1, round+1).X[0])
	}
	if got := fmt.Sprint(way); got != "[1 2 3 2 1 0 1 2]" && got != "[1 0 1 2 3 2 1 0]" {
		t.Errorf("it goes %s", got)
	}
}
