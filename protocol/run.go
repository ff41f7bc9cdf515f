package protocol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/sinrsim/sinrsim/internal/engine"
	"github.com/sinrsim/sinrsim/internal/sinr"
	"github.com/sinrsim/sinrsim/kernel"
)

// openEndedRounds ends a protocol that has no end of its own.
const openEndedRounds = 10_000_000

// run is one run in progress.
type run struct {
	*engine.Engine
	schedule
	net      *Network
	options  Options
	measures Measures
	n        int
	source   int32
	out      *Outcome
	current  *news // what Progress reports on
}

// Run runs a protocol. A protocol that fails is an Outcome, not an error.
func (n *Network) Run(ctx context.Context, o Options) (*Outcome, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if err := o.validateFor(n.space.Len()); err != nil {
		return nil, err
	}
	measures, err := n.Measure(ctx, o.Source)
	if err != nil {
		return nil, err
	}
	r := &run{net: n, options: o, measures: measures, n: n.space.Len(), source: int32(measures.Source)}
	constants := o.Constants.WithDefaults(n.model, n.model.Metric.GrowthDimension(n.dim))
	if r.schedule, err = newSchedule(constants, max(o.Nu, int64(r.n)), cmp.Or(o.DiameterBound, measures.DiameterMax, 1)); err != nil {
		return nil, err
	}
	r.out = &Outcome{Nu: r.nu, DiameterBound: r.diameter, Window: r.window, Constants: constants}
	protocol := lookup(o.Protocol)
	r.Engine = engine.New(ctx, r.engineConfig(protocol))

	protocol.play(r)

	if r.Err != nil && !errors.Is(r.Err, engine.ErrRoundLimit) {
		return nil, r.Err
	}
	if o.Audit && r.out.Audit == nil {
		r.audit()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return r.finish(), nil
}

func (r *run) engineConfig(protocol *definition) engine.Config {
	o := r.options
	c := engine.Config{Resolver: r.net.resolver, Pool: r.net.pool, Seed: o.Seed, MaxRounds: o.MaxRounds}
	if c.MaxRounds == 0 && !protocol.colors {
		c.MaxRounds = openEndedRounds
	}
	if o.Progress != nil {
		c.Progress = func(stage engine.Stage) {
			informed := 0
			if r.current != nil {
				informed = len(r.current.holders)
			}
			o.Progress(stage.String(), r.Round, informed)
		}
	}
	if o.Trace != nil {
		var traced TracedRound
		c.Trace = func(round int64, stage engine.Stage, sent []int32, heard []sinr.Pair) error {
			traced = TracedRound{round, stage.String(), traced.Sent[:0], traced.Heard[:0]}
			for _, station := range sent {
				traced.Sent = append(traced.Sent, int(station))
			}
			for _, p := range heard {
				traced.Heard = append(traced.Heard, kernel.Reception{Receiver: int(p.Receiver()), Sender: int(p.Sender())})
			}
			return o.Trace(traced)
		}
	}
	return c
}

func (r *run) finish() *Outcome {
	out := r.out
	if r.Err != nil {
		limit := fmt.Sprintf("the limit of %d rounds was reached", r.MaxRounds)
		if out.Failure != "" {
			limit += ", and " + out.Failure
		}
		out.Failure = limit
	}
	out.Success = out.Failure == ""
	out.Rounds, out.Transmissions = r.Round, r.Transmissions
	out.ColoringRounds = r.Rounds[engine.Density] + r.Rounds[engine.Playoff]
	out.SpreadRounds, out.IdleRounds = r.Rounds[engine.Spread], r.Rounds[engine.Idle]
	return out
}

func (r *run) everyone() []int32 {
	stations := make([]int32, r.n)
	for v := range stations {
		stations[v] = int32(v)
	}
	return stations
}

// isJudged is the simulator's knowledge, like all that judges. No station acts on it.
func (r *run) isJudged(v int32) bool { return r.net.component.Has(r.net.space.SlotOf[v]) }

func (r *run) judged() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for v := range int32(r.n) {
			if r.isJudged(v) && !yield(v) {
				return
			}
		}
	}
}

// blame fails the run if any judged station is at fault, unless it has failed already.
func (r *run) blame(fault string, atFault func(v int32) bool) {
	if r.out.Failure != "" {
		return
	}
	for v := range r.judged() {
		if atFault(v) {
			r.out.Culprits = append(r.out.Culprits, int(v))
		}
	}
	if len(r.out.Culprits) > 0 {
		r.out.Failure = fmt.Sprintf("%d of %d stations %s", len(r.out.Culprits), r.measures.Reachable, fault)
	}
}
