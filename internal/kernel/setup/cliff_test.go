package setup_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

var firstCliff = flag.Int("seed", 0, "the first seed of TestNoCliffs")

// mix is a round that can be made at any size.
type mix struct {
	Layout, Powers string
	Dim            int
	Density, Share float64
	Torus, Levels  bool
	Law            rule.Law
	Seed           uint64
}

func drawMix(seed int) mix {
	rng := rand.New(rand.NewPCG(uint64(seed), 21))
	kinds, powers := []string{"uniform", "uniform", "strip", "lattice", "clusters", "knots", "nested", "spot"}, slices.Sorted(maps.Keys(scene.PowerLaws))
	m := mix{
		Layout: kinds[rng.IntN(len(kinds))], Dim: []int{1, 2, 2, 2, 3}[rng.IntN(5)], Seed: uint64(seed),
		Density: scene.LogUniform(rng, 2, 2000), Share: scene.LogUniform(rng, 0.001, 0.9), Torus: rng.IntN(4) == 0,
	}
	if rng.IntN(3) > 0 {
		m.Powers = powers[rng.IntN(len(powers))]
	}
	m.Law = rule.Law{Alpha: []float64{3, 4, 2.01, scene.LogUniform(rng, 2, 12)}[rng.IntN(4)], Beta: []float64{1, scene.LogUniform(rng, 1, 100)}[rng.IntN(2)]}
	if m.Levels = rng.IntN(4) == 0; !m.Levels {
		m.Law.Fading, m.Law.NoNoise = rng.IntN(2) == 0, rng.IntN(4) == 0
	}
	return m
}

func (m mix) round(t *testing.T, n int) (c trial.Round) {
	rng := rand.New(rand.NewPCG(m.Seed, 22))
	switch m.Layout {
	case "nested":
		c.Points = trial.NestedClusters(rng, n, m.Dim)
	case "spot":
		c.Points = scene.Spot(n)
	default:
		spec := layout.DefaultSpec()
		spec.Kind, spec.N, spec.Dim, spec.Density, spec.Seed = m.Layout, n, m.Dim, m.Density, m.Seed
		points, err := layout.Generate(spec)
		if err != nil {
			t.Fatal(err)
		}
		c.Points = points
	}
	low, high := c.Points.Bounds()
	c.Law, c.Senders, c.Draws = m.Law, trial.DrawSenders(rng, n, m.Share), rule.Draws(m.Seed, 1)
	if c.Law.Metric = (spatial.Euclidean{}); m.Torus {
		c.Law.Metric = spatial.Torus{Period: spatial.Point{1.001 * (high[0] - low[0]), 1.001 * (high[1] - low[1]), 1.001 * (high[2] - low[2])}}
	}
	if m.Levels {
		c.Question = rule.Question{Asks: rule.Level, Least: 1}
	}
	if m.Powers != "" {
		c.Powers = scene.DrawPowers(rng, m.Powers, c.Points)
	}
	return c
}

// work returns a round's work for each station, in terms that vector code would evaluate in that time.
func work(c trial.Round) (terms float64, stages string) {
	const scalarTerm, refined = 16, 1000
	n, round := c.Index(simd.Available()[len(simd.Available())-1], pool.New(1))
	r := setup.On(n, false)
	r.Resolve(round)
	s := r.Stats()
	all := s.VectorTerms + scalarTerm*(s.ScalarTerms+s.Reference*int64(len(c.Senders))) + refined*s.Refine
	return float64(all) / float64(c.Points.Len()), fmt.Sprintf("%+v", s)
}

// On a cliff, a station's work grows with the network. Eight times the stations make that of all pairs eight times
// as much.
func TestNoCliffs(t *testing.T) {
	const cheap, mostGrowth = 800, 3.5
	small := heavy.Size(1<<12, 1<<14)
	for seed := *firstCliff; seed < *firstCliff+trial.Seeds(64); seed++ {
		m := drawMix(seed)
		before, _ := work(m.round(t, small))
		if after, stages := work(m.round(t, 8*small)); after > cheap && after > mostGrowth*before {
			t.Errorf("the work grows from %.0f to %.0f terms for each station: %+v, with %s", before, after, m, stages)
		}
	}
}

// Each case changes one thing in a round, which may then take only so many times the work.
func TestNoRadioIsACliff(t *testing.T) {
	heavy.Only(t)
	plane := mix{Layout: "uniform", Dim: 2, Density: 32, Share: 0.03, Law: rule.Law{Alpha: 3, Beta: 1}}
	fading := func(m *mix) { m.Law.Fading = true }
	powers := func(name string) func(*mix) { return func(m *mix) { m.Powers = name } }
	for _, c := range []struct {
		name         string
		base, change func(*mix)
		most         float64
	}{
		{"fading among giants", powers("giants"), fading, 5},
		{"fading with Pareto powers", powers("Pareto"), fading, 5},
		{"fading on a ramp of powers", powers("ramp"), fading, 5},
		{"log-normal powers", powers(""), powers("log-normal"), 3},
		{"a loud edge", func(m *mix) { m.Share = 0.2 }, powers("loud edge"), 3},
		{"a busy torus in space", func(m *mix) { m.Dim, m.Share, m.Law.Alpha = 3, 0.5, 4 }, func(m *mix) { m.Torus = true }, 2},
		{"levels near α = 2", func(m *mix) { m.Levels, m.Share = true, 0.1 }, func(m *mix) { m.Law.Alpha = 2.01 }, 3},
	} {
		m := plane
		c.base(&m)
		before, _ := work(m.round(t, 1<<18))
		c.change(&m)
		after, stages := work(m.round(t, 1<<18))
		if t.Logf("%s: %.0f terms for each station, and %.0f without", c.name, after, before); after > c.most*before {
			t.Errorf("%s takes %.1f times the work, with %s", c.name, after/before, stages)
		}
	}
}
