// Package search looks for the trap on which a protocol does worst. It moves, resizes and reshapes
// the groups of a layout, and keeps what does most harm.
package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

// Trial is how one run went.
type Trial struct {
	Harm   float64 // above 0; what the search drives up
	Broken bool
}

// Options set up a search.
type Options struct {
	// Layout gives the size, the hops, the dimension and ε, and the seed of the search. Groups, if set,
	// is one more place to start from.
	Layout layout.Spec
	// Shrink lets a layout have down to a quarter of the stations.
	Shrink bool
	// Octaves limits the depth of chains; with 0 there are none.
	Octaves float64
	// Runs is the most that the search may do, and Checks the number with which its find is judged.
	Runs, Checks int
	// Try does one run. The layout's seed is that of the run too.
	Try func(layout.Spec) (Trial, error)
}

// Result is the worst layout that was found.
type Result struct {
	Layout layout.Spec
	// Runs and Broken count the search's own runs, on all layouts.
	Runs, Broken int
	// Checks are runs on Layout with fresh seeds. The search's own overstate the harm, as it chose by them.
	Checks []Trial
}

type candidate struct {
	shape
	runs, broken int
	sum          float64
}

// brokenWeight makes one broken run in ten count for more than twice the harm in all ten.
const brokenWeight = 10

// settled is the number of runs after which a candidate's mean is trusted.
const settled = 4

func (c *candidate) mean() float64 { return c.sum / float64(c.runs) }

type searcher struct {
	Options
	Result
	draws  random.Stream
	ranked []*candidate
}

// Find spends a third of the runs on known and random shapes. The others go to changes of the best
// few, and to further runs of those, since one run may have been luck. It ends early once a layout
// has broken in all of several runs.
func Find(o Options) (Result, error) {
	s := &searcher{Options: o, draws: random.New(o.Layout.Seed, "search")}
	starts, err := startingShapes(o.Layout, o.Shrink)
	for err == nil && s.Result.Runs < o.Runs && (s.ranked == nil || s.ranked[0].broken < max(2*settled, s.ranked[0].runs)) {
		err = s.run(s.next(starts))
	}
	if err != nil {
		return Result{}, err
	}
	best := max(0, slices.IndexFunc(s.ranked, func(c *candidate) bool { return c.runs >= settled }))
	s.Result.Layout = s.ranked[best].spec(o.Layout, o.Octaves)
	seeds := random.New(o.Layout.Seed, "check")
	for range o.Checks {
		fresh := s.Result.Layout
		fresh.Seed = seeds.Uint64() >> 16
		trial, err := o.Try(fresh)
		if err != nil {
			return Result{}, err
		}
		s.Result.Checks = append(s.Result.Checks, trial)
	}
	return s.Result, nil
}

func (s *searcher) next(starts []shape) *candidate {
	done, mover := s.Result.Runs, mover{&s.draws, s.Options.Layout, s.Shrink}
	switch {
	case done > 0 && s.ranked[0].broken > 0 && (s.ranked[0].runs < settled || s.ranked[0].broken == s.ranked[0].runs):
		return s.ranked[0]
	case len(s.ranked) < len(starts):
		return &candidate{shape: starts[len(s.ranked)]}
	case done < s.Options.Runs/3:
		return &candidate{shape: mover.random()}
	case s.ranked[0].runs < settled && (done%2 == 0 || done >= s.Options.Runs*9/10):
		return s.ranked[0]
	}
	parent := s.ranked[s.draws.Below(1+s.draws.Below(uint64(min(8, len(s.ranked)))))]
	return &candidate{shape: mover.changed(parent.shape)}
}

func (s *searcher) run(c *candidate) error {
	spec := c.spec(s.Options.Layout, s.Octaves)
	spec.Seed = s.draws.Uint64() >> 16
	trial, err := s.Try(spec)
	if err != nil {
		return err
	}
	if c.runs++; c.runs == 1 {
		s.ranked = slices.Insert(s.ranked, 0, c) // ahead of its equals, so that the search drifts across a plateau
	}
	c.sum += math.Log(trial.Harm)
	if s.Result.Runs++; trial.Broken {
		c.broken, c.sum, s.Broken = c.broken+1, c.sum+brokenWeight, s.Broken+1
	}
	slices.SortStableFunc(s.ranked, func(a, b *candidate) int { return cmp.Compare(b.mean(), a.mean()) })
	return nil
}
