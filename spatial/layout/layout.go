// Package layout generates station positions, in units of the radio range.
//
// A layout depends on its Spec alone, to the bit, on every processor.
package layout

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

// Spec describes a layout. Each kind ignores the fields that it has no use for.
type Spec struct {
	Kind    string  // one of Kinds
	N       int     // the number of stations
	Dim     int     // 1, 2 or 3
	Density float64 // mean stations per unit ball: uniform, lattice and clusters
	Hops    int     // length in edges of the communication graph: strip, chain, knots and trap
	Ratio   float64 // each gap of a chain over the one before; 0 takes the steepest, down to 1/2, that float64 holds
	Epsilon float64 // the model's ε: an edge is at most 1−ε long
	Seed    uint64
	Workers int // threads, or 0 for one per core; they change no position

	Groups string // of a trap, as ParseGroups reads them; empty for the usual two
	Every  int    // a trap has its groups at every so many relays; 0 means 6
}

// DefaultSpec returns the spec of 100,000 uniform stations in a square.
func DefaultSpec() Spec {
	return Spec{Kind: "uniform", N: 100_000, Dim: 2, Density: 64, Hops: 16, Epsilon: 0.3, Seed: 1}
}

var generators = map[string]func(Spec, spatial.Points, *random.Stream){
	"uniform": uniform, "strip": strip, "lattice": lattice, "clusters": clusters, "chain": chain, "knots": knots, "trap": trap,
}

// Kinds returns the names of the layouts.
func Kinds() []string { return slices.Sorted(maps.Keys(generators)) }

// Validate reports why the layout cannot be generated, if so.
func (s Spec) Validate() error {
	switch {
	case generators[s.Kind] == nil:
		return usage.Errorf("--layout must be one of %s, not %q", strings.Join(Kinds(), ", "), s.Kind)
	case s.N < 1 || s.N > spatial.MaxStations:
		return usage.Errorf("--n must be between 1 and %d, not %d", spatial.MaxStations, s.N)
	case s.Dim < 1 || s.Dim > 3:
		return usage.Errorf("--dim must be 1, 2 or 3, not %d", s.Dim)
	case !(s.Density >= 1e-30 && s.Density <= 1e30):
		return usage.Errorf("--density must be a positive number from 1e-30 to 1e30, not %g", s.Density)
	case s.Hops < 1 || s.Hops > spatial.MaxStations:
		return usage.Errorf("--hops must be between 1 and %d, not %d", spatial.MaxStations, s.Hops)
	case !(s.Ratio >= 0 && s.Ratio <= 1):
		return usage.Errorf("--ratio must be above 0 and at most 1, not %g", s.Ratio)
	case !(s.Epsilon >= 0 && s.Epsilon < 1):
		return usage.Errorf("epsilon must be at least 0 and below 1, not %g", s.Epsilon)
	case s.Kind == "knots" && s.N <= s.Hops:
		return usage.Errorf("knots with --hops %d need more than %d stations; raise --n or lower --hops", s.Hops, s.Hops)
	case s.Kind == "chain":
		return s.validateChain()
	case s.Kind == "trap":
		return s.validateTrap()
	}
	return nil
}

// Generate returns the layout.
func Generate(s Spec) (spatial.Points, error) {
	if err := s.Validate(); err != nil {
		return spatial.Points{}, err
	}
	points, draws := spatial.NewPoints(s.N, s.Dim), random.New(s.Seed, "layout")
	generators[s.Kind](s, points, &draws)
	return points, nil
}

// Period returns the sides of the box that a valid layout fills, which make it a seamless torus.
// It is zero for the kinds that fill no box.
func (s Spec) Period() (period spatial.Point) {
	for axis := range s.Dim {
		switch s.Kind {
		case "uniform", "clusters":
			period[axis] = s.side()
		case "lattice":
			period[axis] = float64(s.latticeShape()[axis]) * s.spacing()
		case "strip":
			period[axis] = s.stripSides()[axis]
		}
	}
	return period
}

// hop is just under an edge's greatest length, so that rounding never breaks an edge.
func (s Spec) hop() float64 { return float64(0.99 * (1 - s.Epsilon)) }

// side is that of the cube that holds N stations at the density.
func (s Spec) side() float64 { return s.cubeSide(float64(s.N)) }

func (s Spec) cubeSide(stations float64) float64 {
	ball := []float64{1: 2, 2: math.Pi, 3: 4 * math.Pi / 3}[s.Dim]
	return portable.Pow(stations*ball/s.Density, 1/float64(s.Dim))
}
