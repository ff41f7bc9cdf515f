package protocol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/kernel/sinr"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/kernel"
)

// openEndedRounds ends a protocol that has no end of its own.
const openEndedRounds = 10_000_000

// run is one run in progress. Within it a station v goes by its slot in the index, because a round
// touches stations that are near each other. Whatever has an order takes it from the stations'
// numbers, so that the index has no say.
type run struct {
	*engine.Engine
	schedule
	net      *Network
	options  Options
	measures Measures
	n        int
	everyone []int32 // in the order of their numbers
	slots    int
	source   int32
	table    StationTable // by slot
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
	r := &run{net: n, options: o, measures: measures, n: n.space.Len()}
	r.everyone, r.slots, r.source = n.space.SlotOf, len(n.space.StationAt), n.space.SlotOf[measures.Source]
	nu := max(o.Nu, int64(r.n))
	constants := o.Constants.WithDefaults(n.model, n.model.Metric.GrowthDimension(n.dim), nu)
	if r.schedule, err = newSchedule(constants, nu, cmp.Or(o.DiameterBound, measures.DiameterMax, 1)); err != nil {
		return nil, err
	}
	r.out = &Outcome{Nu: r.nu, DiameterBound: r.diameter, Window: r.window, Constants: constants, Parameters: o.parameters()}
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
			o.Progress(Progress{stage.String(), r.Round, informed})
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
				traced.Heard = append(traced.Heard, kernel.Reception{Receiver: int(p.Station), Sender: r.number(p.Sender)})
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
	t := &r.table
	out.Stations = StationTable{inOrder(r, t.Color), inOrder(r, t.InformedRound), inOrder(r, t.Input), inOrder(r, t.Decision), inOrder(r, t.Decided)}
	return out
}

func (r *run) number(v int32) int { return int(r.net.space.StationAt[v]) }

// inOrder turns values by slot into values by station number.
func inOrder[T any](r *run, bySlot []T) []T {
	if bySlot == nil {
		return nil
	}
	ordered := huge.Make[T](r.n)
	r.net.pool.Spans(r.n, 1<<15, func(_, from, to int) {
		for i, v := range r.everyone[from:to] {
			ordered[from+i] = bySlot[v]
		}
	})
	return ordered
}

// isJudged is the simulator's knowledge, like all that judges. No station acts on it.
func (r *run) isJudged(v int32) bool { return r.net.component.Has(v) }

// judged yields the source's component in the index's order.
func (r *run) judged() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for tile, lanes := range r.net.component.Tiles() {
			for v := range kd.Slots(tile, lanes) {
				if !yield(v) {
					return
				}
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
			r.out.Culprits = append(r.out.Culprits, r.number(v))
		}
	}
	if slices.Sort(r.out.Culprits); len(r.out.Culprits) > 0 {
		r.out.Failure = fmt.Sprintf("%d of %d stations %s", len(r.out.Culprits), r.measures.Reachable, fault)
	}
}
