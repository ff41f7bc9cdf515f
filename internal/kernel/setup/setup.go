// Package setup puts a resolver together: the workers, the index, and the walks that suit the network.
package setup

import (
	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/ballwalk"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/fieldwalk"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Options are the public kernel.Options.
type Options struct {
	Workers   int
	SIMD      string
	Reference bool
}

const maxWorkers = 4096

// Validate reports why the options cannot be used on this machine, if so.
func (o Options) Validate() error {
	if o.Workers < 0 || o.Workers > maxWorkers {
		return usage.Errorf("--workers must be between 1 and %d, or 0 for all cores, not %d", maxWorkers, o.Workers)
	}
	_, err := simd.Choose(o.SIMD)
	return err
}

// Open indexes some points, which it does not keep, and returns their resolver under a valid law. Close its
// Pool to end its workers.
func Open(points spatial.Points, law rule.Law, o Options) (*dispatch.Resolver, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if err := points.Validate(); err != nil {
		return nil, err
	}
	isa, _ := simd.Choose(o.SIMD)
	workers := pool.New(o.Workers)
	space := kd.Index(points, law.Metric, isa, !o.Reference, workers)
	return On(walk.Network{Space: space, Law: law, Pool: workers}, o.Reference), nil
}

// On returns a resolver for a network that is indexed already.
func On(n walk.Network, reference bool) *dispatch.Resolver {
	switch firstPath(n, reference) {
	case walk.Reference:
		return dispatch.New(n, walk.NewPairwise(n))
	case walk.Slow:
		return dispatch.New(n, ballwalk.New(n))
	}
	field, _ := fieldwalk.New(n)
	return dispatch.New(n, field, ballwalk.New(n))
}

// Refit returns a resolver for an index that has changed in place: r itself, unless other walks suit it now.
func Refit(r *dispatch.Resolver, reference bool) *dispatch.Resolver {
	if firstPath(r.Network, reference) != r.FirstPath() {
		return On(r.Network, reference)
	}
	r.Refit()
	return r
}

func firstPath(n walk.Network, reference bool) walk.Path {
	switch {
	case reference || !n.Slack().Holds(): // without the triangle inequality, no bound holds
		return walk.Reference
	case fieldwalk.Suits(n):
		return walk.Fast
	}
	return walk.Slow
}
