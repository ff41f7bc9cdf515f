package bench

import (
	"context"
	"fmt"
	"time"

	"github.com/sinrsim/sinrsim/protocol"
)

// Hooks follow a run. Any may be nil.
type Hooks struct {
	Warn func(text string)
	// Loaded is called once the stations are known, before the first round.
	Loaded func(*Site)
	// Progress is called when the stages "loading" and "measuring" begin, and then as protocol.Options says.
	Progress func(protocol.Progress)
	Trace    func(protocol.TracedRound) error
	// TraceUpTo, if above 0, spares a network of more stations the trace and its cost.
	TraceUpTo int
	// Event is protocol.Options.OnEvent.
	Event func(protocol.Event)
}

func (h Hooks) begin(stage string) {
	if h.Progress != nil {
		h.Progress(protocol.Progress{Stage: stage})
	}
}

func (h Hooks) warn(texts []string) {
	for _, text := range texts {
		if h.Warn != nil {
			h.Warn(text)
		}
	}
}

// Run runs one spec. A protocol that fails is a Result, not an error.
func Run(ctx context.Context, s Spec, hooks Hooks) (*Result, error) {
	start := time.Now()
	site, options, err := s.prepare(ctx, hooks)
	if err != nil {
		return nil, err
	}
	if err := s.takeColumns(site, &options, hooks); err != nil {
		return nil, err
	}
	hooks.warn(site.modelWarnings())
	network, description, err := site.measure(ctx, options.Source, hooks)
	if err != nil {
		return nil, err
	}
	defer network.Close()
	options.Source, options.Trace, options.Progress = description.Source, hooks.Trace, hooks.Progress
	options.Powers, options.Changes, options.OnEvent = site.Powers, site.Changes, hooks.Event
	hooks.warn(site.changeWarnings(description.Source))
	if hooks.TraceUpTo > 0 && description.N > hooks.TraceUpTo {
		options.Trace = nil
	}
	options.Constants = options.Constants.WithSet(s.ConstantSet, site.Model, site.GrowthDimension, max(s.Nu, int64(description.N)))
	outcome, err := network.Run(ctx, options)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Protocol: s.Protocol, Seed: s.Seed, LayoutSeed: s.layout().Seed, Description: description, Outcome: *outcome,
		Seconds: time.Since(start).Seconds(), Version: Version(),
	}
	r.Path, r.SIMD = network.Path()
	r.nameStations()
	return r, nil
}

// Inspect measures a spec's network without running a protocol.
func Inspect(ctx context.Context, s Spec, hooks Hooks) (*Inspection, error) {
	site, options, err := s.prepare(ctx, hooks)
	if err != nil {
		return nil, err
	}
	network, description, err := site.measure(ctx, options.Source, hooks)
	if err != nil {
		return nil, err
	}
	network.Close()
	connecting, err := site.ConnectingRange(ctx)
	return &Inspection{description, connecting, Version()}, err
}

// prepare reads all input, so that a mistake shows before any long work.
func (s Spec) prepare(ctx context.Context, hooks Hooks) (*Site, protocol.Options, error) {
	hooks.begin("loading")
	options := s.options()
	site, err := s.Load(ctx)
	if err != nil {
		return nil, options, err
	}
	if err := s.readWakeTimes(site, &options); err != nil {
		return nil, options, err
	}
	if options.Source == protocol.DefaultSource && site.Changes.Presence != nil {
		options.Source = site.firstPresent()
	}
	if err := s.readInputs(site, &options); err != nil {
		return nil, options, err
	}
	if s.Source != "" {
		if options.Source, err = site.Find(s.Source); err != nil {
			return nil, options, fmt.Errorf("--source: %w", err)
		}
	}
	hooks.warn(site.File.Warnings)
	hooks.warn(s.unusedByProtocol())
	if hooks.Loaded != nil {
		hooks.Loaded(site)
	}
	return site, options, nil
}

func (s *Site) measure(ctx context.Context, source int, hooks Hooks) (*protocol.Network, Description, error) {
	hooks.begin("measuring")
	network, err := protocol.NewNetwork(s.Points, s.Model, s.spec.Options)
	if err != nil {
		return nil, Description{}, err
	}
	measures, err := network.Measure(ctx, source)
	if err == nil && hooks.Warn != nil {
		err = s.warnOfGraph(ctx, measures, hooks.Warn)
	}
	if err != nil {
		network.Close()
		return nil, Description{}, err
	}
	return network, Description{
		Input: s.File.Summary, N: s.Points.Len(), Dim: s.Points.Dim(), GrowthDimension: s.GrowthDimension, Metric: s.Model.Metric.Name(),
		Range: s.Range, Alpha: s.Model.Alpha, Beta: s.Model.Beta, Epsilon: s.Model.Epsilon,
		SourceID: s.id(measures.Source), Measures: measures, Radio: s.radio(), Site: s,
		Mobility: s.movement(), Jammers: len(s.Changes.Jammers),
	}, nil
}
