package layout_test

import (
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

var distance = spatial.Euclidean{}.Distance

func trap(dim int, groups string) layout.Spec {
	return layout.Spec{Kind: "trap", N: 4 + 660, Dim: dim, Density: 1, Hops: 3, Epsilon: 0.3, Groups: groups}
}

func TestATrapsGroupsReachTheirRelayAndNotTheNext(t *testing.T) {
	for dim := 1; dim <= 3; dim++ {
		for _, epsilon := range []float64{0.1, 0.3, 0.5} {
			spec := trap(dim, "")
			spec.Epsilon = epsilon
			points, near := generate(t, spec), 0
			for station := 4; station < spec.N; station++ {
				own, next := distance(points.At(station), points.At(2)), distance(points.At(station), points.At(3))
				if own <= epsilon || own > 1 || next <= 1 {
					t.Fatalf("%+v: station %d is %g from its relay and %g from the next", spec, station, own, next)
				}
				if own < 1.1*epsilon {
					near++
				}
			}
			if near != 20 {
				t.Errorf("%+v: the small group has %d stations, want 20", spec, near)
			}
		}
	}
}

func TestCopiesAreWithinRangeOfTheRelayAndNotOfEachOther(t *testing.T) {
	for dim, groups := range map[int]string{1: "x=-0.99,copies=2", 2: "x=-0.99,copies=5", 3: "x=-0.99,copies=12"} {
		points, together := generate(t, trap(dim, groups)), 0
		for a := 4; a < points.Len(); a++ {
			if d := distance(points.At(a), points.At(2)); d < 0.98 || d > 1 {
				t.Fatalf("%s: station %d is %g from the relay", groups, a, d)
			}
			for b := 4; b < points.Len(); b++ {
				if distance(points.At(a), points.At(b)) <= 1 {
					together++
				}
			}
		}
		if want := 660 * 660 / []int{1: 2, 2: 5, 3: 12}[dim]; together != want {
			t.Errorf("%s: %d pairs are within range, want %d", groups, together, want)
		}
	}
}

func TestAGroupsChainIsAsFineAsFloat64Allows(t *testing.T) {
	for _, c := range []struct {
		dim         int
		groups      string
		least, most float64
	}{{2, "x=-0.3,r=0.1,octaves=1000", 995, 1005}, {2, "x=-0.3,y=0.2,r=0.1,octaves=1000", 25, 52}, {1, "x=-0.3,r=0.1,octaves=1000", 25, 52}} {
		if m := measure(t, trap(c.dim, c.groups), nil); m.Stacked > 0 || m.Log2Granularity < c.least || m.Log2Granularity > c.most {
			t.Errorf("%+v: %+v", c, m)
		}
	}
}

func TestGroupsAreReadOrRefused(t *testing.T) {
	groups, err := layout.ParseGroups(" x=-0.3, y = 0.1\tshare=2,r=0.5,octaves=9,copies=3 ")
	if err != nil || len(groups) != 2 || groups[0].String() != "share=1,x=-0.3,y=0.1,r=0.002" || groups[1].String() != "share=2,r=0.5,octaves=9,copies=3" {
		t.Errorf("got %v, %v", groups, err)
	}
	for text, want := range map[string]string{
		" ": "no group", "q=1": "not a group", "x=1,x=2": "once", "x": "must be a number", "x=NaN": "must be a number",
		"r=0": "must be a number", "copies=1.5": "whole", "z=1": "--dim 2",
	} {
		if err := trap(2, text).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
