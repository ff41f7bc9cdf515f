package bench

import (
	"maps"
	"math"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// Spec says what to simulate. Start from DefaultSpec. The fields are the flags of 'sinrsim run',
// and AddAllFlags has their help texts.
type Spec struct {
	// Where the stations are: in File, or else in a generated layout.
	File, Format, Columns string
	Layout                string
	N, Dim, Hops          int
	Density, Ratio        float64
	LayoutSeed            *uint64 // nil means Seed
	Jitter                float64 // in the file's units

	// How far they reach: Range in the file's units, or AutoRange, or what follows from Power and Noise.
	Range        float64 // 0 means 1, which a file of latitudes and longitudes does not accept
	Power, Noise float64 // mW
	LossRatio    float64 // of the path loss at one meter: 1e4 is 40 dB

	Alpha, Beta, Epsilon float64
	Metric               spatial.Metric // a Torus without a period takes the layout's or Period
	Period               spatial.Point  // in the file's units

	Protocol      string
	Seed          uint64
	Source        string // a station's id
	MaxRounds     int64
	Nu            int64
	DiameterBound int
	Constants     protocol.Constants
	Audit         bool
	Wake          string
	WakeFile      string
	InputsFile    string
	MaxInput      uint64 // 0 means the largest in InputsFile, or else the default
	RetireAfter   int
	AlohaP        float64
	Parameters    map[string]float64 // of registered protocols, by name

	kernel.Options

	DegreeBound int
	// Points, if set, are the content of File, which then only names them. Jitter moves them in place.
	Points *spatial.Points

	PowerColumn string  // of File; absolute powers are taken against Power
	PowerSpread float64 // dB; drawn with the layout's seed, around the nominal power or PowerColumn's
	Fading      kernel.Fading

	Groups                   string // of a trap
	Every                    int
	ConstantSet              string
	KnockoutP, KnockoutEpoch float64
	ToTheEnd                 bool

	// What changes from round to round. Movement is drawn with the layout's seed, and the rest with Seed.
	Mobility            string             // none, waypoint, direction or trace; "" means none
	Speed               *mobility.Interval // in the file's units per round
	Pause               mobility.Interval  // in rounds
	MoveEvery           int64              // 0 means 1
	RoundTime           float64            // in seconds, or in the unit of a trace's times
	Events, Jammers     string             // files
	StopRate, StartRate float64

	wakeGiven bool // so even the default Wake applies to a registered protocol
}

// AutoRange as a Spec's Range asks for the smallest range that connects the communication graph.
const AutoRange = -1

// DefaultSpec returns the spec of 'sinrsim run' without flags.
func DefaultSpec() Spec {
	l, m, o := layout.DefaultSpec(), kernel.DefaultModel(), protocol.DefaultOptions()
	return Spec{
		Layout: l.Kind, N: l.N, Dim: l.Dim, Hops: l.Hops, Density: l.Density,
		LossRatio: 1e4, // free space at 2.4 GHz
		Alpha:     m.Alpha, Beta: m.Beta, Epsilon: m.Epsilon, Metric: m.Metric,
		Protocol: o.Protocol, Seed: o.Seed, Wake: o.Wake, RetireAfter: o.RetireAfter, ConstantSet: protocol.DefaultConstants,
		Options: kernel.Options{SIMD: "auto"}, Mobility: "none", MoveEvery: 1,
	}
}

// Validate reports what is wrong with the spec, as far as that shows without reading a file.
func (s Spec) Validate() error {
	for _, check := range []func() error{s.Model().Validate, s.Options.Validate, s.options().Validate, s.validateStations, s.validateReach, s.validatePowers, s.validateMovement} {
		if err := check(); err != nil {
			return err
		}
	}
	switch {
	case s.WakeFile != "" && !s.takesWakings():
		return usage.Errorf("--wake-file is for wakeup, wakeup-colored, alert, consensus and your own protocols, not for %s", s.protocolName())
	case s.InputsFile != "" && s.builtIn() != "consensus":
		return usage.Errorf("--inputs-file is for consensus, not for %s", s.protocolName())
	}
	return nil
}

func (s Spec) validateStations() error {
	_, torus := s.Metric.(spatial.Torus)
	switch d := DefaultSpec(); {
	case !(s.Jitter >= 0 && s.Jitter <= spatial.MaxCoordinate):
		return usage.Errorf("--jitter must be a distance of 0 or more, not %g", s.Jitter)
	case !torus && s.Period != spatial.Point{}:
		return usage.Errorf("--period needs --metric torus")
	case s.Points != nil && (s.File == "" || s.Format != "" || s.Columns != ""):
		return usage.Errorf("points that are given as numbers need a name, and take no --format or --columns")
	case s.File != "" && (s.Layout != d.Layout || s.N != d.N || s.Dim != d.Dim || s.Hops != d.Hops || s.Density != d.Density || s.Ratio != 0 || s.Groups != "" || s.Every != 0):
		return usage.Errorf("the stations come from %s, so --layout, --n, --dim, --density, --hops, --ratio, --groups and --every do not apply", s.File)
	case s.File == "" && (s.Format != "" || s.Columns != ""):
		return usage.Errorf("--format and --columns describe a position file, and none is given")
	case s.File == "" && s.N > spatial.MaxStations:
		return usage.Errorf("%.3g stations would need about %s of memory; the limit is %d stations", float64(s.N), amount(s.bytesFor(s.N, s.Dim)), spatial.MaxStations)
	case s.File == "":
		if err := s.layout().Validate(); err != nil {
			return err
		}
	}
	if torus && s.period() == (spatial.Point{}) {
		return usage.Errorf("--metric torus needs the length after which space wraps, such as --period 100 or --period 100x50")
	}
	return nil
}

func (s Spec) validateReach() error {
	switch {
	case s.Range != AutoRange && !(s.Range >= 0 && s.Range <= math.MaxFloat64):
		return usage.Errorf("--range must be a positive number or auto, not %g", s.Range)
	case s.Power == 0 && s.Noise != 0, s.Power != 0 && s.Noise == 0 && s.PowerColumn == "":
		return usage.Errorf("--power and --noise go together")
	case s.Noise != 0 && s.Range != 0:
		return usage.Errorf("give either --range, or --power and --noise")
	case s.Noise != 0 && !(s.radioRange() > 0 && s.radioRange() <= math.MaxFloat64):
		return usage.Errorf("--power, --noise and --loss give the range %g, which cannot be used", s.radioRange())
	}
	return nil
}

// builtIn returns the protocol's name, or "" for a registered one, which may have a built-in's name.
func (s Spec) builtIn() string {
	if protocol.Describe(s.Protocol).Registered {
		return ""
	}
	return s.Protocol
}

// protocolName names the protocol in a message that also names built-in ones.
func (s Spec) protocolName() string {
	if s.builtIn() == "" {
		return "this program's own " + s.Protocol
	}
	return s.Protocol
}

// Model returns the radio model. A torus gets its period, in ranges, only in a Site.
func (s Spec) Model() kernel.Model {
	m := kernel.Model{Alpha: s.Alpha, Beta: s.Beta, Epsilon: s.Epsilon, Metric: s.Metric, Fading: s.Fading}
	if m.Metric == nil {
		m.Metric = spatial.Euclidean{}
	}
	return m
}

func (s Spec) layout() layout.Spec {
	l := layout.Spec{Kind: s.Layout, N: s.N, Dim: s.Dim, Density: s.Density, Hops: s.Hops, Ratio: s.Ratio, Epsilon: s.Epsilon, Seed: s.Seed, Workers: s.Workers}
	l.Groups, l.Every = s.Groups, s.Every
	if s.LayoutSeed != nil {
		l.Seed = *s.LayoutSeed
	}
	return l
}

// options returns the protocol's options, but for those that need the stations.
func (s Spec) options() protocol.Options {
	o := protocol.DefaultOptions()
	o.Protocol, o.Seed, o.MaxRounds, o.Nu, o.DiameterBound = s.Protocol, s.Seed, s.MaxRounds, s.Nu, s.DiameterBound
	o.Constants, o.Audit, o.Wake, o.RetireAfter, o.AlohaP = s.Constants, s.Audit, s.Wake, s.RetireAfter, s.AlohaP
	o.Parameters, o.DegreeBound = maps.Clone(s.Parameters), s.DegreeBound
	o.ConstantSet, o.KnockoutP, o.KnockoutEpoch, o.ToTheEnd = s.ConstantSet, s.KnockoutP, s.KnockoutEpoch, s.ToTheEnd
	o.Changes.StopRate, o.Changes.StartRate = s.StopRate, s.StartRate
	o.StartOnWake = s.wakeGiven || s.Wake != DefaultSpec().Wake || s.WakeFile != ""
	maps.DeleteFunc(o.Parameters, func(name string, _ float64) bool { return s.isAnothers(name) })
	if s.MaxInput != 0 {
		o.MaxInput = s.MaxInput
	}
	return o
}
