package search

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

func options(dim int, try func(layout.Spec) (Trial, error)) Options {
	return Options{Layout: layout.Spec{N: 1000, Dim: dim, Density: 1, Hops: 8, Epsilon: 0.3, Seed: 1}, Shrink: true, Octaves: 30, Runs: 600, Checks: 10, Try: try}
}

func TestANoisyHillIsClimbedAndJudgedWithFreshSeeds(t *testing.T) {
	miss := func(l layout.Spec) float64 {
		groups, _ := l.TrapGroups()
		return math.Hypot(groups[0].At[0]-0.4, groups[0].At[1]+0.6)
	}
	seen := map[uint64]bool{}
	got, err := Find(options(2, func(l layout.Spec) (Trial, error) {
		if seen[l.Seed] {
			t.Errorf("the seed %d is used twice", l.Seed)
		}
		seen[l.Seed] = true
		noise := random.New(l.Seed, "noise")
		return Trial{Harm: (1 + noise.Float64()/10) / (0.1 + miss(l))}, nil
	}))
	if err != nil || miss(got.Layout) > 0.05 || got.Runs != 600 || len(got.Checks) != 10 || len(seen) != 610 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestEveryLayoutThatIsTriedIsValid(t *testing.T) {
	for dim := 1; dim <= 3; dim++ {
		if _, err := Find(options(dim, func(l layout.Spec) (Trial, error) {
			groups, _ := l.TrapGroups()
			if l.N < 250 || l.N > 1000 || slices.ContainsFunc(groups, func(g layout.Group) bool { return g.Octaves > 30 }) {
				t.Fatalf("%+v", l)
			}
			return Trial{Harm: 1}, l.Validate()
		})); err != nil {
			t.Error(err)
		}
	}
}

func TestOneUnluckyRunDoesNotWinAndASureBreakEndsTheSearch(t *testing.T) {
	runs := 0
	got, _ := Find(options(2, func(l layout.Spec) (Trial, error) {
		runs++
		return Trial{Harm: 1, Broken: runs == 1 || l.Every == 7}, nil
	}))
	if got.Layout.Every != 7 || got.Runs >= 600 || got.Broken != 1+2*settled || !got.Checks[0].Broken {
		t.Errorf("got %+v", got)
	}
}

func TestAnErrorEndsTheSearch(t *testing.T) {
	want := errors.New("interrupted")
	if _, err := Find(options(2, func(layout.Spec) (Trial, error) { return Trial{}, want })); err != want {
		t.Errorf("got %v", err)
	}
}
