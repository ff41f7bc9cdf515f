// Package engine runs rounds at a cost that follows events, not stations. It draws senders by
// skipping, resolves only the listeners that matter, and counts the rounds in which nothing can
// change without playing them.
//
// Stations go by their slots in the index of round 1, however the network [Changes].
//
// Draws are keyed by seed, round, cohort and block, so no shortcut and no worker changes them. With
// Config.Reference or a trace, the engine takes no shortcut and gets the same results.
package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// The ways in which a run ends in good order.
var (
	ErrRoundLimit = errors.New("the round limit was reached")
	ErrStopped    = errors.New("the round given to StopAfter was reached")
)

// ErrStopTracing, from Config.Trace, ends the trace and not the run.
var ErrStopTracing = errors.New("no more rounds are to be traced")

// Stage is what a round is spent on.
type Stage int

// The stages. Nobody sends while Idle.
const (
	Density Stage = iota
	Playoff
	Spread
	Idle
)

func (s Stage) String() string { return [...]string{"density", "playoff", "spread", "idle"}[s] }

// Config sets up an Engine.
type Config struct {
	Resolver  *dispatch.Resolver
	Reference bool // take no shortcut
	Seed      uint64
	MaxRounds int64 // 0 means no limit
	// Powers is by slot, or nil if all are nominal. The engine owns it.
	Powers []float64
	// Trace, if set, gets each round in which anybody sent, with its senders as sorted station
	// numbers and every reception. An error ends the run.
	Trace func(round int64, stage Stage, sent []int32, heard []walk.Reply) error
	// Progress, if set, is called now and then from the goroutine that drives the engine.
	Progress func(stage Stage)
	Changes
}

// Engine is the clock and the air of one run. Once Err is set, it plays no more rounds.
type Engine struct {
	Config
	Pool          *pool.Pool // the resolver's
	Round         int64      // the last round played
	Rounds        [Idle + 1]int64
	Transmissions int64
	Err           error

	ctx        context.Context
	tree       *kd.Tree
	draws      random.Stream
	stepper    random.Stepper
	exhaustive bool
	stopAfter  int64
	sorter     walk.Sorter
	sent       []int32
	tally      *tally
	testing    bool // the tally is at work
	order      *order
	changing
}

// New returns an engine before its first round.
func New(ctx context.Context, c Config) *Engine {
	if c.MaxRounds == 0 {
		c.MaxRounds = math.MaxInt64 / 2
	}
	tree := c.Resolver.Space.Tree
	e := &Engine{
		Config: c, Pool: c.Resolver.Pool, ctx: ctx, tree: tree, draws: random.New(c.Seed, "send"),
		stepper: simd.Stepper(c.Resolver.SIMD), stopAfter: math.MaxInt64, exhaustive: c.Trace != nil || c.Reference,
	}
	e.initChanges()
	return e
}

// Context returns the run's context.
func (e *Engine) Context() context.Context { return e.ctx }

// Wait lets rounds pass in which nobody sends.
func (e *Engine) Wait(stage Stage, rounds int64) {
	for end := e.Round + rounds; ; {
		e.advance(stage, e.allowed(e.unchanged(end-e.Round)))
		if e.Settle(); e.Round == end || e.Err != nil {
			return
		}
	}
}

// StopAfter ends the run after a round in which its task is known to be done.
func (e *Engine) StopAfter(round int64) { e.stopAfter = round }

// allowed returns how many of the wanted rounds may be played, and sets Err if not all.
func (e *Engine) allowed(wanted int64) int64 {
	if e.Err == nil {
		e.Err = e.ctx.Err()
	}
	if e.Err != nil {
		return 0
	}
	left := max(0, min(e.MaxRounds, e.stopAfter)-e.Round)
	if wanted <= left {
		return wanted
	}
	if e.Err = ErrRoundLimit; e.stopAfter <= e.MaxRounds {
		e.Err = ErrStopped
	}
	return left
}

// interrupted reports whether even the allowed rounds are to be dropped.
func (e *Engine) interrupted() bool {
	if err := e.ctx.Err(); err != nil {
		e.Err = err
	}
	return e.Err != nil && e.Err != ErrRoundLimit && e.Err != ErrStopped
}

func (e *Engine) advance(stage Stage, rounds int64) {
	e.Round += rounds
	e.Rounds[stage] += rounds
	if e.Progress != nil && (rounds > 1 || e.Round%64 == 0) {
		e.Progress(stage)
	}
}

// roundOf returns a round as the resolver takes it, asking who hears whom. Its fading follows from the seed and its number alone.
func (e *Engine) roundOf(number int64, senders []int32, listeners *kd.Set) walk.Round {
	round := walk.Round{Senders: senders, Listeners: listeners, Powers: e.Powers}
	if e.Resolver.Law.Fading {
		round.Draws = rule.Draws(e.Seed, number)
	}
	return round
}

// playExhaustively plays the next round for every station that runs, and traces it.
func (e *Engine) playExhaustively(stage Stage, senders []int32) []walk.Reply {
	e.advance(stage, 1)
	e.Transmissions += int64(len(senders))
	if len(senders) == 0 {
		return nil
	}
	heard := e.sorter.Sort(e.tree, e.resolve(e.roundOf(e.Round, senders, e.running)))
	if e.Trace != nil {
		e.sent = e.sent[:0]
		for _, slot := range senders {
			e.sent = append(e.sent, e.tree.StationAt[slot])
		}
		slices.Sort(e.sent)
		if err := e.Trace(e.Round, stage, e.sent, heard); errors.Is(err, ErrStopTracing) {
			e.Trace, e.exhaustive = nil, e.Reference
		} else if err != nil {
			e.Err = err
		}
	}
	return heard
}

func (e *Engine) coinOf(probability float64) random.Coin {
	return random.NewCoin(probability).By(e.stepper)
}

// blockSize is how many members of a cohort share one random stream in a round.
const blockSize = 1 << 16

// drawBlock appends the places, in a cohort of the given size, of one block's senders.
func drawBlock(places []int32, coin random.Coin, cohort random.Stream, block, size int) []int32 {
	return coin.Heads(places, cohort.With(uint64(block)), block*blockSize, min(size, (block+1)*blockSize))
}

// toSlots replaces places in a cohort by its members.
func toSlots(places, members []int32) {
	for i, place := range places {
		places[i] = members[place]
	}
}

func blocksIn(size int) int { return (size + blockSize - 1) / blockSize }
