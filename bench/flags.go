package bench

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial/layout"
	"github.com/sinrsim/sinrsim/spatial/position"
)

// The flag annotation "group" parts a spec's flags, so that a command can take some and title them.
const groupAnnotation = "group"

// firstFlags are those of the first release. A program may define a flag of any other name after it
// has called AddFlags, and pflag panics if the name is taken, so this list never grows.
var firstFlags = strings.Fields(`layout n density hops dim ratio seed layout-seed format columns jitter
	range power noise loss alpha beta epsilon metric period protocol source max-rounds nu diameter-bound
	audit wake wake-file inputs-file max-input retire-after aloha-p
	C1 c0 c1 c2 c3 c-prime c-eps p-max K a workers simd reference`)

// AddAllFlags binds a flag to each field of the spec but File and Points, with the field's value as its default,
// and one to each parameter of a registered protocol. Each has the annotation "group": stations,
// radio, movement, failures, protocol, constants or computing.
//
// A flag that the set has already wins, so define your own first. A parameter wins over a field.
func (s *Spec) AddAllFlags(flags *pflag.FlagSet) {
	s.addFlags(flags, func(string) bool { return true })
}

// AddFlags is AddAllFlags without the fields that came after the first release, so that a program can
// define its own flags afterwards.
func (s *Spec) AddFlags(flags *pflag.FlagSet) {
	s.addFlags(flags, func(name string) bool { return slices.Contains(firstFlags, name) })
}

func (s *Spec) addFlags(flags *pflag.FlagSet, wanted func(name string) bool) {
	parameters := s.parameterFlags()
	for _, group := range []struct {
		name string
		add  func(*pflag.FlagSet)
	}{
		{"stations", s.addStationFlags}, {"radio", s.addRadioFlags}, {"movement", s.addMovementFlags}, {"failures", s.addFailureFlags},
		{"protocol", s.addProtocolFlags}, {"constants", s.addConstantFlags}, {"computing", s.addComputingFlags},
	} {
		add := func(f *pflag.Flag) {
			if flags.Lookup(f.Name) == nil {
				f.Annotations = map[string][]string{groupAnnotation: {group.name}}
				flags.AddFlag(f)
			}
		}
		fields := unsortedFlags()
		group.add(fields)
		fields.VisitAll(func(f *pflag.Flag) {
			if wanted(f.Name) && parameters.Lookup(f.Name) == nil {
				add(f)
			}
		})
		if group.name == "protocol" {
			parameters.VisitAll(add)
		}
	}
}

func unsortedFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	return flags
}

func (s *Spec) parameterFlags() *pflag.FlagSet {
	flags := unsortedFlags()
	for _, name := range protocol.Names() {
		for _, p := range protocol.Parameters(name) {
			if flags.Lookup(p.Name) == nil { // "a" and "a-b" may both have "a-b-c"
				flags.Var(parameterValue{&s.Parameters, p}, p.Name, p.Usage())
			}
		}
	}
	return flags
}

func (s *Spec) addStationFlags(f *pflag.FlagSet) {
	f.StringVar(&s.Layout, "layout", s.Layout, "the `kind` to generate: "+strings.Join(layout.Kinds(), ", "))
	f.Var(count(&s.N), "n", "the number of stations, such as 5000 or 1e6")
	f.Var(number(&s.Density), "density", "mean stations per unit ball (uniform, lattice, clusters)")
	f.Var(count(&s.Hops), "hops", "length in hops (strip, chain, knots, trap)")
	f.Var(count(&s.Dim), "dim", "dimension: 1, 2 or 3")
	f.Var(positive(&s.Ratio), "ratio", "each gap of a chain over the one before (default 1/2, or the least that float64 holds)")
	f.StringVar(&s.Groups, "groups", s.Groups, "a trap's `groups`, such as 'share=1,x=-0.3 share=32,x=-0.9,y=0.4,r=0.01'")
	f.Var(count(&s.Every), "every", "a trap has its groups at every so many relays (default 6)")
	f.Var(count(&s.Seed), "seed", "fixes the layout and every draw")
	f.Var(optionalSeed{&s.LayoutSeed}, "layout-seed", "fixes the layout alone (default --seed)")
	f.StringVar(&s.Format, "format", s.Format, "the file's `format`, if it is not to be recognized: "+strings.Join(position.Formats(), ", "))
	f.StringVar(&s.Columns, "columns", s.Columns, "the file's `columns`, by name or by number from 1: x,y or id=name,lat=3,lon=2")
	f.Var(number(&s.Jitter), "jitter", "move each station at random by up to this much, in the file's units")
}

func (s *Spec) addRadioFlags(f *pflag.FlagSet) {
	f.Var(rangeValue(&s.Range), "range", "how far a lone sender is heard, in the file's units; auto is the least that connects the graph, whose edges reach 1-epsilon of it (default 1)")
	f.Var(powerValue(&s.Power), "power", "the nominal transmit power, such as 0dBm or 1mW; with --noise it replaces --range, and the file's units are meters")
	f.Var(powerValue(&s.Noise), "noise", "noise power, such as -95dBm")
	f.Var(lossValue(&s.LossRatio), "loss", "with --power: path loss at one meter")
	f.Var(number(&s.Alpha), "alpha", "path-loss exponent")
	f.Var(ratioValue(&s.Beta), "beta", "least SINR that is heard, as a ratio or such as 6dB")
	f.Var(number(&s.Epsilon), "epsilon", "the communication graph joins stations within 1-epsilon ranges")
	f.Var(metricValue(&s.Metric), "metric", "euclidean, torus, manhattan or chebyshev")
	f.Var(periodValue(&s.Period), "period", "a torus' sides in the file's units, such as 100 or 100x50 (default the layout's)")
	f.StringVar(&s.PowerColumn, "power-column", s.PowerColumn, "the file's `column` of powers: ratios to the nominal one, or in dB, dBm, mW or W; the last three need --power")
	f.Var(spreadValue(&s.PowerSpread), "power-spread", "draw each station's power uniformly in dB, over this width around the nominal one")
	f.Var(fadingValue(&s.Fading), "fading", "none, or rayleigh: each link's gain varies at random from round to round")
}

func (s *Spec) addMovementFlags(f *pflag.FlagSet) {
	f.StringVar(&s.Mobility, "mobility", s.Mobility, "the `kind` of movement: none, waypoint, direction, or trace, which plays the position file")
	f.Var(speedValue(&s.Speed), "speed", "the length that a station goes in a round, in the file's units: 0.01, or 0.005..0.02 for a uniform draw")
	f.Var(pauseValue(&s.Pause), "pause", "the rounds that a station rests between two legs: 100, or 0..200 for a uniform draw")
	f.Var(positiveCount(&s.MoveEvery), "move-every", "positions change only after every so many rounds, to where the paths are by then")
	f.Var(timeValue(&s.RoundTime), "round-time", "the time of a trace that one round takes, such as 1ms or 2s")
}

func (s *Spec) addFailureFlags(f *pflag.FlagSet) {
	f.StringVar(&s.Events, "events", s.Events, "a `file` with lines id,round,event; the event stop or start takes effect after that round")
	f.Var(number(&s.StopRate), "stop-rate", "each round's chance that a running station stops")
	f.Var(number(&s.StartRate), "start-rate", "each round's chance that a stopped station starts afresh")
	f.StringVar(&s.Jammers, "jammers", s.Jammers, "a position `file` of jammers, with the optional columns power, duty and channel")
}

func (s *Spec) addProtocolFlags(f *pflag.FlagSet) {
	f.StringVar(&s.Protocol, "protocol", s.Protocol, "the `name`: "+strings.Join(protocol.Names(), ", "))
	f.StringVar(&s.Source, "source", s.Source, "the source's `id` (default the first station of the largest component)")
	f.Var(count(&s.MaxRounds), "max-rounds", "fail after this many rounds (default the schedule's end, or 1e7 without one)")
	f.Var(count(&s.Nu), "nu", "the stations' estimate of n (default n)")
	f.Var(count(&s.DiameterBound), "diameter-bound", "what the stations take for D (default the measured one)")
	f.Var(count(&s.DegreeBound), "degree-bound", "what the stations of your own protocol take for the largest degree (default the measured one)")
	f.BoolVar(&s.Audit, "audit", s.Audit, "measure the paper's two lemmas on the coloring")
	f.Var(wakeValue{s}, "wake", "the `adversary` that wakes stations or raises alerts: one, all, random, late or none; without it, all stations of your own protocol start at once")
	f.StringVar(&s.WakeFile, "wake-file", s.WakeFile, "in place of --wake: a `file` with lines id,round")
	f.StringVar(&s.InputsFile, "inputs-file", s.InputsFile, "consensus inputs: a `file` with lines id,value (default random)")
	f.Var(positiveCount(&s.MaxInput), "max-input", "x: consensus inputs lie in 0..x (default 1e6, or the file's largest)")
	f.Var(count(&s.RetireAfter), "retire-after", "phases in which a station of nosbroadcast-retire takes part")
	f.Var(positive(&s.AlohaP), "aloha-p", "aloha's probability (default 1/largest degree)")
	f.Var(positive(&s.KnockoutP), "knockout-p", "knockout's probability (default 1/4)")
	f.Var(positive(&s.KnockoutEpoch), "knockout-epoch", "knockout's epoch lasts this times log nu rounds (default 4)")
	f.BoolVar(&s.ToTheEnd, "to-the-end", s.ToTheEnd, "also count rounds and transmissions to the end of the schedule, past the end of the task")
}

func (s *Spec) addConstantFlags(f *pflag.FlagSet) {
	c := &s.Constants
	f.StringVar(&s.ConstantSet, "constants", s.ConstantSet, "the `set` that the flags below change: default, or safe, which is slower and withstands hostile layouts")
	f.Var(positive(&c.C1), "C1", "the first probability is C1/(2 nu)")
	f.Var(positive(&c.DensityLength), "c0", "DensityTest lasts c0 log nu rounds")
	f.Var(positive(&c.DensityNeed), "c1", "and is passed by hearing in c1 log nu")
	f.Var(positive(&c.PlayoffLength), "c2", "Playoff lasts c2 log nu rounds")
	f.Var(positive(&c.PlayoffNeed), "c3", "and is passed by hearing in c3 log nu")
	f.Var(count(&c.Repeats), "c-prime", "pairs of tests between two doublings")
	f.Var(positive(&c.PlayoffBoost), "c-eps", "Playoff's probability over DensityTest's")
	f.Var(positive(&c.PMax), "p-max", "doubling ends at this probability, such as 1/1024")
	f.Var(positive(&c.K), "K", "color p spreads with probability K p/log nu")
	f.Var(positive(&c.A), "a", "a window lasts a ln nu log nu/(2 p-max K) rounds")
}

func (s *Spec) addComputingFlags(f *pflag.FlagSet) {
	f.Var(count(&s.Workers), "workers", "threads (default all cores)")
	f.StringVar(&s.SIMD, "simd", s.SIMD, "instruction `set`: auto, avx512, avx2, neon or off")
	f.BoolVar(&s.Reference, "reference", s.Reference, "all pairs in float64 and no shortcuts: slow, with the same result")
}
