package protocol

import (
	"context"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/graph"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// Network is an indexed layout under one radio model, on which any number of protocols can be run.
// Its methods must not be called concurrently.
type Network struct {
	model     kernel.Model
	dim       int
	reference bool
	pool      *pool.Pool
	space     kd.Space
	resolver  *dispatch.Resolver

	measures         *Measures // of the last source
	component        *kd.Set
	fastest, slowest walk.Path // of the last run
}

// Measures describes the communication graph, which joins stations within 1−ε. Its distances are in
// hops within the source's component.
type Measures struct {
	Components   int `json:"components"`
	Source       int `json:"-"`         // a station number
	Reachable    int `json:"reachable"` // stations in the source's component
	Eccentricity int `json:"eccentricity"`
	// Diameter is a lower bound and DiameterMax an upper one. They are equal where that was cheap.
	Diameter      int  `json:"diameter"`
	DiameterMax   int  `json:"diameter_max"`
	DiameterExact bool `json:"diameter_exact"`
	MaxDegree     int  `json:"max_degree"`
	// Log2Granularity compares the longest edge with the shortest that is longer than 0.
	Log2Granularity float64 `json:"log2_granularity"`
	Stacked         int     `json:"stacked"` // stations that share their position with another
}

// DefaultSource stands for the first station of the largest component.
const DefaultSource = -1

// NewNetwork indexes the points, which it does not keep. Close the network to end its workers.
func NewNetwork(points spatial.Points, model kernel.Model, options kernel.Options) (*Network, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	if model.NoNoise {
		return nil, usage.Errorf("a network needs noise, which gives its stations their range")
	}
	if model.Metric == nil {
		model.Metric = spatial.Euclidean{}
	}
	law := rule.Law{Alpha: model.Alpha, Beta: model.Beta, Metric: model.Metric, Fading: model.Fading == kernel.Rayleigh}
	resolver, err := setup.Open(points, law, setup.Options(options))
	if err != nil {
		return nil, err
	}
	n := &Network{model: model, dim: points.Dim(), reference: options.Reference, pool: resolver.Pool, space: resolver.Space, resolver: resolver}
	n.fastest, n.slowest = resolver.Paths()
	return n, nil
}

// Close ends the network's workers.
func (n *Network) Close() { n.pool.Close() }

// Path names the slowest way in which a round of the last Run was decided, or before any, the way that
// is tried first:
//   - "fast" takes the Euclidean metric and the torus, with α up to 80 and powers that are not too far apart;
//   - "slow" takes what that leaves;
//   - "reference" measures every pair, when asked to or when the metric breaks the triangle inequality.
//
// The instruction set is that of the fast rounds, and "off" if there were none.
func (n *Network) Path() (path, instructionSet string) {
	fastest, slowest := n.fastest, n.slowest
	if fastest != walk.Fast {
		return slowest.String(), simd.Off.String()
	}
	return slowest.String(), n.space.SIMD.String()
}

// Measure measures the communication graph as seen from a source, which may be DefaultSource.
func (n *Network) Measure(ctx context.Context, source int) (Measures, error) {
	if source < DefaultSource || source >= n.space.Len() {
		return Measures{}, usage.Errorf("source %d is not among the %d stations", source, n.space.Len())
	}
	if n.measures != nil && n.measures.Source == source {
		return *n.measures, nil
	}
	g := graph.New(ctx, n.space, 1-n.model.Epsilon, n.pool)
	components := g.Components()
	if err := ctx.Err(); err != nil {
		return Measures{}, err
	}
	if source == DefaultSource {
		source = int(components.Largest)
	}
	members := g.Members(components, int32(source))
	extent := g.Extent(components, members, int32(source))
	m := Measures{
		Components: components.Count, Source: source, Reachable: members.Len(), Eccentricity: extent.Eccentricity,
		Diameter: extent.DiameterMin, DiameterMax: extent.DiameterMax, DiameterExact: extent.DiameterMin == extent.DiameterMax,
		MaxDegree: g.MaxDegree(),
	}
	shortest, longest, stacked := g.EdgeLengths()
	if longest > 0 {
		m.Log2Granularity = portable.Log2(longest) - portable.Log2(shortest)
	}
	if stacked {
		m.Stacked = graph.New(ctx, n.space, 0, n.pool).Connected()
	}
	if err := ctx.Err(); err != nil {
		return Measures{}, err
	}
	n.measures, n.component = &m, members
	return m, nil
}
