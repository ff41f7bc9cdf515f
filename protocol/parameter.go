package protocol

import (
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/kernel"
)

// Parameter is a number that tunes a registered protocol. It becomes a flag, and so a key of sweeps,
// in place of any built-in flag of that name.
type Parameter struct {
	// Name is the protocol's name, '-', and lower-case letters, digits and '-', as in "fade-period".
	Name    string
	Default float64
	Help    string
	// Range is the interval of valid values, such as "(0, 1]" or "[1, inf)", where a round bracket excludes
	// its end. It must hold Default. If it is empty, any finite number is valid.
	Range string
}

// Usage returns the help text of the parameter's flag: Help, and the Range in words.
func (p Parameter) Usage() string {
	valid, ok := parseInterval(p.Range)
	switch limits := valid.String(); {
	case !ok || limits == "":
		return p.Help
	case p.Help == "":
		return limits
	default:
		return p.Help + "; " + limits
	}
}

func (p Parameter) validate(value float64) error {
	switch valid, ok := parseInterval(p.Range); {
	case !ok:
		return usage.Errorf("the range of --%s must be an interval such as (0, 1] or [1, inf)", p.Name)
	case !isFinite(value):
		return usage.Errorf("--%s must be a number, not %g", p.Name, value)
	case !valid.has(value):
		return usage.Errorf("--%s must be %s, not %g", p.Name, valid, value)
	}
	return nil
}

// Parameters returns the parameters of a protocol.
func Parameters(protocol string) []Parameter {
	if d := lookup(protocol); d != nil {
		return slices.Clone(d.parameters)
	}
	return nil
}

// Input is a number that each station is given: a column of the position file, or of Options.Columns.
// The names x, y and z give a station its own coordinates instead, in ranges, and 0 on an axis that
// the layout lacks.
type Input struct {
	// Name is lower-case letters, digits and '_'.
	Name string
	// Optional gives a station NaN where the column or its cell is missing, which is otherwise an error.
	Optional bool
}

// Inputs returns the inputs of a protocol.
func Inputs(protocol string) []Input {
	if d := lookup(protocol); d != nil {
		return slices.Clone(d.inputs)
	}
	return nil
}

// IsCoordinate reports whether the input is x, y or z, which need no column.
func (i Input) IsCoordinate() bool { return i.axis() >= 0 }

func (i Input) axis() int { return slices.Index([]string{"x", "y", "z"}, i.Name) }

// givenInput is an input in one run.
type givenInput struct {
	name   string
	axis   int       // or -1
	values []float64 // by station number; nil if there are none
}

// inputs finds the protocol's inputs among the columns, for n stations.
func (o Options) inputs(n int) (given []givenInput, err error) {
	for _, input := range Inputs(o.Protocol) {
		g := givenInput{name: input.Name, axis: input.axis()}
		if i := slices.IndexFunc(o.Columns, func(c Column) bool { return c.Name == input.Name }); i >= 0 {
			g.values = o.Columns[i].Values
		}
		switch missing := slices.IndexFunc(g.values, math.IsNaN); {
		case input.IsCoordinate():
		case g.values == nil && !input.Optional:
			return nil, usage.Errorf("%s needs a position file with the column %q", o.Protocol, input.Name)
		case g.values != nil && len(g.values) != n:
			return nil, usage.Errorf("%d stations have %d values of %q", n, len(g.values), input.Name)
		case missing >= 0 && !input.Optional:
			return nil, usage.Errorf("%s needs the input %q for every station, and station %d has none", o.Protocol, input.Name, missing)
		}
		given = append(given, g)
	}
	return given, nil
}

// Setup is what all stations know alike.
type Setup struct {
	Nu            int64              // an upper bound on the number of stations
	DiameterBound int                // and one on the diameter
	Parameters    map[string]float64 // the protocol's, by name; not to be changed
	DegreeBound   int                // an upper bound on the most neighbors of any station; at least 1
	Model         kernel.Model       // the radio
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
	declared := Parameters(o.Protocol)
	for _, name := range slices.Sorted(maps.Keys(o.Parameters)) {
		i := slices.IndexFunc(declared, func(p Parameter) bool { return p.Name == name })
		if i < 0 {
			return usage.Errorf("%s has no parameter %q", o.Protocol, name)
		}
		if err := declared[i].validate(o.Parameters[name]); err != nil {
			return err
		}
	}
	return nil
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
