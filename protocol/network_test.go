package protocol

import (
	"math"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// squared breaks the triangle inequality.
type squared struct{ spatial.Euclidean }

func (s squared) Distance(a, b spatial.Point) float64 { return math.Pow(s.Euclidean.Distance(a, b), 2) }

func TestPathNamesWhatTheLastRunTook(t *testing.T) {
	points, best := generate(t, "uniform", 200, 1, 1), simd.Available()[len(simd.Available())-1].String()
	check := func(name string, n *Network, powers []float64, wantPath, wantSet string) {
		t.Helper()
		play(t, n, "aloha", withPowers(powers), func(o *Options) { o.MaxRounds, o.AlohaP = 50, 0.3 })
		if path, set := n.Path(); path != wantPath || set != wantSet {
			t.Errorf("%s: the path is %s with %s, want %s with %s", name, path, set, wantPath, wantSet)
		}
	}
	under := func(alpha float64, metric spatial.Metric) *Network {
		return networkUnder(t, points, kernel.Model{Alpha: alpha, Beta: 1, Epsilon: 0.3, Metric: metric}, kernel.Options{})
	}
	check("α = 80", under(80, nil), nil, "fast", best)
	check("α = 100", under(100, nil), nil, "slow", "off")
	check("no metric", under(3, squared{}), nil, "reference", "off")

	// The first rounds have one sender, whose power is as good as any.
	check("powers 290 dB apart", under(3, nil), slices.Repeat([]float64{1e14, 1e-15}, 100), "fast", best)
	network := under(1.01, nil)
	check("153 dB apart under a flat law", network, slices.Repeat([]float64{2, 1e-15}, 100), "slow", best)
	check("then nominal ones", network, nil, "fast", best)
}
