package protocol

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Options set up one run. Start from DefaultOptions.
type Options struct {
	Protocol string
	Seed     uint64
	Source   int // a station number, or DefaultSource
	// MaxRounds ends the run as a failure. With 0, the paper's protocols run to the end of their
	// schedule, and all others for 10^7 rounds at most. With a StartRate, sbroadcast spreads for 10^7 at most.
	MaxRounds     int64
	Nu            int64     // the stations' estimate of their number; 0 means the true one
	DiameterBound int       // what the stations take for D; 0 means the measured upper bound
	Constants     Constants // those left at 0 are derived from the model
	Audit         bool      // measure the two lemmas on the coloring

	// Wake names the adversary that wakes stations, or raises alerts: "one", "all", "random", "late"
	// or "none". WakeTimes replaces it: for each station the rounds that pass first, or Never.
	Wake      string
	WakeTimes []int64
	// Inputs are the stations' values for consensus. If nil, they are drawn from 0..MaxInput.
	Inputs      []uint64
	MaxInput    uint64
	RetireAfter int                // the phases in which a station of nosbroadcast-retire takes part
	AlohaP      float64            // aloha's probability; 0 means 1/Δ
	Parameters  map[string]float64 // of a registered protocol, in place of their defaults

	// Trace, if set, gets every round in which anybody sent. Its error ends the run, unless that is
	// ErrStopTracing.
	Trace func(TracedRound) error
	// Progress, if set, is called many times a second while rounds are played.
	Progress func(Progress)

	// DegreeBound is what the stations of a registered protocol take for Δ; 0 means the measured one.
	DegreeBound int
	// Columns hold the Inputs of a registered protocol, by station number. Others are ignored.
	Columns []Column

	// ConstantSet is where the Constants that are left at 0 come from: "default", as with "", or "safe".
	ConstantSet string
	// KnockoutP is knockout's probability, and KnockoutEpoch its epoch in rounds over log ν; 0 means 1/4 and 4.
	KnockoutP, KnockoutEpoch float64
	// ToTheEnd fills in the Outcome's EndRounds and EndTransmissions, which may take a second run.
	ToTheEnd bool
	// Powers are the stations' ratios to the nominal power, by station number, from 1e-15 to 1e15. If nil,
	// all are 1. The communication graph stays that of the nominal power.
	Powers []float64

	// Changes moves, stops, starts and jams the stations. With Paths, all of them have the task, whatever
	// the components of round 1.
	Changes Changes
	// OnEvent, if set, gets each stop and start as it takes effect, beginning with a stop after round 0
	// for each station that does not run in round 1.
	OnEvent func(Event)
	// StartOnWake applies Wake and WakeTimes to a registered protocol. A station with a waking does not run
	// before it. Any other sleeps: its Start is called when it first hears, before Hear.
	StartOnWake bool
}

// Progress says how far a run has come.
type Progress struct {
	Stage    string // "density", "playoff", "spread" or "idle"
	Round    int64
	Informed int
}

// Never stands in for a round that does not come.
const Never = -1

// TracedRound is all that happened in one round. Its slices are valid during the call alone.
type TracedRound struct {
	Round int64
	Stage string // "density", "playoff" or "spread"
	Sent  []int
	Heard []kernel.Reception // by any station that ran, whether it cared or not
	// Messages has the message of each station in Sent, if the protocol is a registered one.
	Messages []any
	// Powers has the power of each station in Sent. It is empty until some station has other than the nominal.
	Powers []float64
	// Channels has the channel of each station in Sent. It is empty until some station has left channel 0.
	Channels []int
	// Jamming has the jammers that sent, by their places in the run's Changes.
	Jamming []int
}

// ErrStopTracing, from Options.Trace, ends the trace. The run goes on, and takes its shortcuts again.
var ErrStopTracing = engine.ErrStopTracing

// DefaultOptions returns the options of one sbroadcast.
func DefaultOptions() Options {
	return Options{Protocol: "sbroadcast", Seed: 1, Source: DefaultSource, Wake: "random", MaxInput: 1_000_000, RetireAfter: 1}
}

// maxNu keeps ν³ within 128 bits.
const maxNu = 1 << 42

// Validate reports what is wrong with the options, as far as that shows without a network.
func (o Options) Validate() error {
	switch {
	case lookup(o.Protocol) == nil:
		return usage.Errorf("--protocol must be one of %s, not %q", strings.Join(Names(), ", "), o.Protocol)
	case o.MaxRounds < 0 || o.MaxRounds > runner.Longest:
		return usage.Errorf("--max-rounds must be between 1 and 2^52, or 0 for the protocol's own end, not %d", o.MaxRounds)
	case o.Nu < 0 || o.Nu > maxNu:
		return usage.Errorf("--nu must be between the number of stations and 2^42, not %d", o.Nu)
	case o.DiameterBound < 0 || o.DiameterBound > math.MaxInt32:
		return usage.Errorf("--diameter-bound must be between 1 and %d, not %d", math.MaxInt32, o.DiameterBound)
	case o.DegreeBound < 0 || o.DegreeBound > math.MaxInt32:
		return usage.Errorf("--degree-bound must be between 1 and %d, not %d", math.MaxInt32, o.DegreeBound)
	case o.WakeTimes == nil && !slices.Contains(runner.Adversaries, o.Wake):
		return usage.Errorf("--wake must be one of %s, not %q", strings.Join(runner.Adversaries, ", "), o.Wake)
	case o.WakeTimes == nil && o.Wake == "none" && o.needsWaking():
		return usage.Errorf("%s needs a station that wakes; --wake none is for the built-in alert", o.Protocol)
	case o.RetireAfter < 1:
		return usage.Errorf("--retire-after must be at least 1, not %d", o.RetireAfter)
	case !(o.AlohaP >= 0 && o.AlohaP <= 1):
		return usage.Errorf("--aloha-p must be a probability, not %g", o.AlohaP)
	case !(o.KnockoutP >= 0 && o.KnockoutP <= 1):
		return usage.Errorf("--knockout-p must be a probability, not %g", o.KnockoutP)
	case !(o.KnockoutEpoch >= 0 && o.KnockoutEpoch <= 1e9):
		return usage.Errorf("--knockout-epoch must be above 0 and at most 1e9, not %g", o.KnockoutEpoch)
	case !slices.Contains([]string{"", DefaultConstants, SafeConstants}, o.ConstantSet):
		return usage.Errorf("--constants must be %s or %s, not %q", DefaultConstants, SafeConstants, o.ConstantSet)
	case o.Audit && !lookup(o.Protocol).colors:
		return usage.Errorf("--audit measures a coloring, and %s makes none", o.Protocol)
	}
	return cmp.Or(o.Constants.validate(), o.validateParameters(), o.Changes.validate())
}

func (o Options) needsWaking() bool { return lookup(o.Protocol).needsWaking || o.startsLate() }

func (o Options) startsLate() bool { return o.StartOnWake && lookup(o.Protocol).Registered }

func (o Options) validateFor(n int) error {
	switch {
	case o.Nu != 0 && o.Nu < int64(n):
		return usage.Errorf("--nu %d is below the number of stations, %d; the model has ν ≥ n", o.Nu, n)
	case o.WakeTimes != nil && len(o.WakeTimes) != n:
		return usage.Errorf("%d stations have %d wake times", n, len(o.WakeTimes))
	case o.WakeTimes != nil && (slices.Min(o.WakeTimes) < Never || slices.Max(o.WakeTimes) > runner.Longest):
		return usage.Errorf("a wake time must be between 0 and 2^52")
	case o.WakeTimes != nil && slices.Max(o.WakeTimes) == Never && o.needsWaking():
		return usage.Errorf("%s needs a station that wakes, and none has a wake time", o.Protocol)
	case o.Inputs != nil && len(o.Inputs) != n:
		return usage.Errorf("%d stations have %d inputs", n, len(o.Inputs))
	case o.Inputs != nil && slices.Max(o.Inputs) > o.MaxInput:
		return usage.Errorf("the input %d is above --max-input %d", slices.Max(o.Inputs), o.MaxInput)
	case o.Powers != nil && len(o.Powers) != n:
		return usage.Errorf("%d stations have %d powers", n, len(o.Powers))
	}
	for station, power := range o.Powers {
		if !isPower(power) {
			return usage.Errorf("station %d has the power %g, %s", station, power, notAPower)
		}
	}
	return o.Changes.validateFor(n)
}

func isPower(ratio float64) bool { return ratio >= rule.LeastPower && ratio <= rule.MostPower }

const notAPower = "which is not a ratio to the nominal power from 1e-15 to 1e15"
