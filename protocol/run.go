package protocol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// openEndedRounds ends a protocol that has no end of its own.
const openEndedRounds = 10_000_000

// run is a run of the runner's, between the public options and the public outcome.
type run struct {
	*runner.Run
	options       Options
	inputs        []givenInput
	out           *Outcome
	message       func(v int32) any // what a station of a registered protocol sends
	extras        []string          // what its stations could do that the paper's cannot
	traced        TracedRound       // the last round with a sender, if there is a trace or an observer
	stops, starts int64
}

// Run runs a protocol. A protocol that fails is an Outcome, not an error.
func (n *Network) Run(ctx context.Context, o Options) (*Outcome, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if err := o.validateFor(n.space.Len()); err != nil {
		return nil, err
	}
	inputs, err := o.inputs(n.space.Len())
	if err != nil {
		return nil, err
	}
	measures, err := n.Measure(ctx, o.Source)
	if err != nil {
		return nil, err
	}
	nu := max(o.Nu, int64(n.space.Len()))
	constants := o.Constants.WithSet(o.ConstantSet, n.model, n.model.Metric.GrowthDimension(n.dim), nu)
	schedule, err := runner.NewSchedule(runner.Constants(constants), nu, cmp.Or(o.DiameterBound, measures.DiameterMax, 1))
	if err != nil {
		return nil, err
	}
	r := &run{
		Run:     &runner.Run{Schedule: schedule, Options: o.forRunner()},
		options: o,
		inputs:  inputs,
		out:     &Outcome{Nu: nu, DiameterBound: schedule.Diameter, Window: schedule.Window, Constants: constants, Parameters: o.parameters(), DegreeBound: o.DegreeBound},
	}
	protocol := lookup(o.Protocol)
	n.resolver.ForgetPaths()
	r.play(ctx, n, protocol)
	n.fastest, n.slowest = r.Taken()

	if r.Err != nil && !errors.Is(r.Err, engine.ErrRoundLimit) {
		return nil, r.Err
	}
	if o.Audit && r.Out.Audit == nil {
		r.AuditColoring()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	out := r.finish()
	if protocol.colors {
		err = r.addSchedule(n, protocol)
	}
	if err != nil {
		return nil, err
	}
	return out, nil
}

// play plays a protocol from the network's last source.
func (r *run) play(ctx context.Context, n *Network, protocol *definition) {
	if r.Network = n.forRunner(*n.measures); protocol.Sourceless || r.options.Changes.moves() {
		r.Component, r.Reachable = n.space.FullSet(), r.N
	}
	r.Engine, r.Options.OnEvent = engine.New(ctx, r.engineConfig(n, protocol)), r.noteEvent
	r.Begin()
	protocol.play(r)
}

// addSchedule adds to the outcome what only the paper's protocols have.
func (r *run) addSchedule(n *Network, protocol *definition) error {
	o, out := r.options, r.out
	out.ConstantSet, out.Quitters = cmp.Or(o.ConstantSet, DefaultConstants), new(r.Quitters())
	if r.Err != nil { // the round limit
		return nil
	}
	if broken := !out.Success || out.Audit != nil && !out.Audit.Holds; broken && o.ConstantSet != SafeConstants && o.Protocol != "sbroadcast-uncolored" {
		out.Hint = "some layouts defeat the default constants; try --constants safe"
	}
	if !out.Success && (out.Judged != nil || r.Jammers != nil) {
		// A longer spread helps only if somebody has the news and somebody else is at fault.
		if out.Hint = ""; out.Informed > 0 && out.Culprits != nil && o.Protocol != "coloring" {
			out.Hint = "the schedule is made for the static network of round 1; a larger --a or --diameter-bound lengthens it"
		}
	} else if r.Round < r.LastStart() {
		out.Hint = fmt.Sprintf("the schedule was over before the last start, after round %d, so later stations are not judged", r.LastStart())
	}
	whole := r.Run
	if out.Success && !protocol.endsItself {
		if !o.ToTheEnd {
			return nil
		}
		// The same draws again, so that going on changes nothing else in the outcome.
		again := &run{Run: &runner.Run{Schedule: r.Schedule, Options: r.Options}, options: o}
		again.Options.Unwatched, again.options.Trace, again.options.OnEvent = true, nil, nil
		again.play(r.Context(), n, protocol)
		whole = again.Run
	}
	if whole.Err == nil {
		out.EndRounds, out.EndTransmissions = new(whole.Round), new(whole.Transmissions)
	} else if !errors.Is(whole.Err, engine.ErrRoundLimit) {
		return whole.Err
	}
	return nil
}

func (n *Network) forRunner(m Measures) runner.Network {
	return runner.Network{
		Model: n.model, Space: n.space, N: n.space.Len(), Dim: n.dim, Everyone: n.space.SlotOf, Slots: len(n.space.StationAt),
		Source: n.space.SlotOf[m.Source], Component: n.component, Reachable: m.Reachable, MaxDegree: m.MaxDegree,
	}
}

// bySlot returns powers as the engine takes them.
func (n *Network) bySlot(powers []float64) []float64 {
	if !slices.ContainsFunc(powers, func(power float64) bool { return power != 1 }) {
		return nil
	}
	bySlot := huge.Make[float64](len(n.space.StationAt))
	n.pool.Spans(len(powers), 1<<15, func(_, from, to int) {
		for i, v := range n.space.SlotOf[from:to] {
			bySlot[v] = powers[from+i]
		}
	})
	return bySlot
}

func (o Options) forRunner() runner.Options {
	return runner.Options{
		Wake: o.Wake, WakeTimes: o.WakeTimes, Inputs: o.Inputs, MaxInput: o.MaxInput, RetireAfter: o.RetireAfter,
		AlohaP: o.AlohaP, KnockoutP: o.KnockoutP, KnockoutEpoch: o.KnockoutEpoch,
	}
}

func (r *run) engineConfig(n *Network, protocol *definition) engine.Config {
	o := r.options
	c := engine.Config{Resolver: n.resolver, Reference: n.reference, Seed: o.Seed, MaxRounds: o.MaxRounds, Powers: n.bySlot(o.Powers)}
	if c.Changes = r.changes(); c.MaxRounds == 0 && !protocol.colors {
		c.MaxRounds = openEndedRounds
	} else if c.MaxRounds == 0 && protocol.rekindles && o.Changes.StartRate > 0 && c.Roster != nil {
		c.MaxRounds = r.ColoringRounds() + openEndedRounds
	}
	if o.Progress != nil {
		c.Progress = func(stage engine.Stage) { o.Progress(Progress{stage.String(), r.Round, r.Informed()}) }
	}
	if trace := o.Trace; trace != nil || protocol.observed {
		c.Trace = func(round int64, stage engine.Stage, sent []int32, heard []walk.Reply) error {
			if r.noteRound(round, stage, sent, heard); trace == nil {
				return nil
			}
			err := trace(r.traced)
			if protocol.observed && errors.Is(err, ErrStopTracing) { // the observer still needs the rounds
				trace, err = nil, nil
			}
			return err
		}
	}
	return c
}

func (r *run) noteRound(round int64, stage engine.Stage, sent []int32, heard []walk.Reply) {
	t := &r.traced
	*t = TracedRound{round, stage.String(), t.Sent[:0], t.Heard[:0], t.Messages[:0], t.Powers[:0], t.Channels[:0], t.Jamming[:0]}
	for _, jammer := range r.Jamming() {
		t.Jamming = append(t.Jamming, int(jammer))
	}
	for _, station := range sent {
		t.Sent = append(t.Sent, int(station))
		if r.Powers != nil {
			t.Powers = append(t.Powers, r.Powers[r.Everyone[station]])
		}
		if r.Channels != nil {
			t.Channels = append(t.Channels, int(r.Channels[r.Everyone[station]]))
		}
		if r.message != nil {
			t.Messages = append(t.Messages, r.message(r.Everyone[station]))
		}
	}
	for _, p := range heard {
		t.Heard = append(t.Heard, kernel.Reception{Receiver: int(p.Station), Sender: r.Number(p.Sender())})
	}
}

func (r *run) finish() *Outcome {
	out, result := r.out, &r.Out
	out.Failure, out.Culprits, out.Informed = result.Failure, result.Culprits, result.Informed
	out.AtLimit = result.AtLimit
	out.SlotRounds, out.FirstWake, out.InputBits = result.SlotRounds, result.FirstWake, result.InputBits
	out.Decision, out.Leader, out.Audit = (*Value)(result.Decision), result.Leader, (*Audit)(result.Audit)
	if out.Outside = r.outside(); out.Audit != nil {
		out.Audit.Outside = out.Outside
	}
	if r.Reachable == 0 && out.Failure == "" && !lookup(r.options.Protocol).Judged {
		out.Failure = "no station that had the task still runs"
	}
	if r.Err != nil {
		limit := fmt.Sprintf("the limit of %d rounds was reached", r.MaxRounds)
		if out.Failure != "" {
			limit += ", and " + out.Failure
		}
		out.Failure = limit
	}
	if out.Success = out.Failure == ""; !out.Success {
		out.Achieved = ""
	}
	out.Rounds, out.Transmissions = r.Round, r.Transmissions
	if out.FirstWake != nil {
		out.RoundsSinceWake = new(max(0, out.Rounds-*out.FirstWake))
	}
	out.ColoringRounds = r.Rounds[engine.Density] + r.Rounds[engine.Playoff]
	out.SpreadRounds, out.IdleRounds = r.Rounds[engine.Spread], r.Rounds[engine.Idle]
	r.Release()
	t := &r.Table
	out.Stations = StationTable{
		Color: runner.InOrder(r.Run, t.Color), InformedRound: runner.InOrder(r.Run, t.InformedRound),
		Input: r.valuesInOrder(t.Input), Decision: r.valuesInOrder(t.Decision), Decided: runner.InOrder(r.Run, t.Decided),
		Outputs: out.Stations.Outputs,
	}
	r.reportChanges()
	return out
}

// outside lists what the run had that the paper's model lacks.
func (r *run) outside() string {
	var extras []string
	note := func(had bool, extra string) {
		if had {
			extras = append(extras, extra)
		}
	}
	c := r.options.Changes
	note(r.Powers != nil, "powers other than the nominal")
	note(r.Resolver.Law.Fading, "fading")
	note(r.Paths != nil, "movement")
	note(len(c.Events)+len(c.Presence) > 0 || c.StopRate > 0, "stations that stop or start")
	note(r.Jammers != nil, "jammers")
	note(r.Channels != nil, "channels")
	return strings.Join(append(extras, r.extras...), ", ")
}

func (r *run) valuesInOrder(bySlot []runner.Value) []Value {
	if bySlot == nil {
		return nil
	}
	defer huge.Release(bySlot)
	ordered := huge.Make[Value](r.N)
	for i, v := range r.Everyone {
		ordered[i] = Value(bySlot[v])
	}
	return ordered
}
