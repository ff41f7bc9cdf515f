package protocol

import (
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// Parameter is a number that tunes a registered protocol. It becomes a flag, and so a key of sweeps,
// in place of any built-in flag of that name.
type Parameter struct {
	// Name is the protocol's name, '-', and lower-case letters, digits and '-', as in "fade-period".
	Name    string
	Default float64
	Help    string
}

// Parameters returns the parameters of a protocol.
func Parameters(protocol string) []Parameter {
	if d := lookup(protocol); d != nil {
		return slices.Clone(d.parameters)
	}
	return nil
}

// Setup is what all stations know alike.
type Setup struct {
	Nu            int64              // an upper bound on the number of stations
	DiameterBound int                // and one on the diameter
	Parameters    map[string]float64 // the protocol's, by name; not to be changed
}

// parameters returns the value of each of the protocol's parameters.
func (o Options) parameters() (values map[string]float64) {
	for _, p := range Parameters(o.Protocol) {
		if values == nil {
			values = map[string]float64{}
		}
		values[p.Name] = p.Default
	}
	maps.Copy(values, o.Parameters)
	return values
}

func (o Options) validateParameters() error {
	for _, name := range slices.Sorted(maps.Keys(o.Parameters)) {
		if !slices.ContainsFunc(Parameters(o.Protocol), func(p Parameter) bool { return p.Name == name }) {
			return usage.Errorf("%s has no parameter %q", o.Protocol, name)
		}
		if !isFinite(o.Parameters[name]) {
			return usage.Errorf("--%s must be a number, not %g", name, o.Parameters[name])
		}
	}
	return nil
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
