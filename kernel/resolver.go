package kernel

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/sinr"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Options choose how rounds are computed. None of them changes a result.
type Options struct {
	Workers   int    // 0 means one for each core
	SIMD      string // "auto" or "", "avx512", "avx2", "neon" or "off"
	Reference bool   // all pairs in float64, without shortcuts
}

const maxWorkers = 4096

// Validate reports why the options cannot be used on this machine, if so.
func (o Options) Validate() error {
	if o.Workers < 0 || o.Workers > maxWorkers {
		return usage.Errorf("--workers must be between 1 and %d, or 0 for all cores, not %d", maxWorkers, o.Workers)
	}
	_, err := simd.Choose(o.SIMD)
	return err
}

// Resolver resolves rounds on one layout. It allocates nothing once it has seen a round as large.
// Its methods must not be called concurrently.
type Resolver struct {
	core       *sinr.Resolver
	pool       *pool.Pool
	everyone   *kd.Set
	sending    []uint64 // a bit per station, all clear between calls
	slots      []int32
	sorter     sinr.Sorter
	receptions []Reception
	powers     []float64 // by slot
	levels     []int16
	calls      int64
}

// NewResolver indexes the points, which it does not keep. Close the resolver to end its workers.
func NewResolver(points spatial.Points, model Model, options Options) (*Resolver, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if err := validate(points, model); err != nil {
		return nil, err
	}
	level, _ := simd.Choose(options.SIMD)
	workers := pool.New(options.Workers)
	space := kd.Index(points, model.law().Metric, level, !options.Reference, workers)
	return &Resolver{
		core: sinr.New(space, model.law(), options.Reference, workers), pool: workers,
		everyone: space.FullSet(), sending: make([]uint64, (points.Len()+63)/64),
	}, nil
}

// Close ends the resolver's workers.
func (r *Resolver) Close() { r.pool.Close() }

// Resolve returns the receptions of a round at nominal powers, ordered by receiver. The senders are
// distinct station numbers in any order. The result is valid until the next call.
//
// Under fading, the calls of Resolve and Count are the rounds 1, 2, 3 and so on of seed 0.
func (r *Resolver) Resolve(senders []int) ([]Reception, error) {
	return r.ResolveRound(r.next(senders))
}

// Count returns the number of receptions that Resolve would.
func (r *Resolver) Count(senders []int) (int, error) { return r.CountRound(r.next(senders)) }

func (r *Resolver) next(senders []int) Round {
	r.calls++
	return Round{Senders: senders, Number: r.calls}
}

// ResolveRound is Resolve for a round with its own powers and draws.
func (r *Resolver) ResolveRound(round Round) ([]Reception, error) {
	heard, err := r.resolve(round, sinr.Round{})
	if err != nil {
		return nil, err
	}
	r.receptions = r.receptions[:0]
	for _, p := range r.sorter.Sort(r.core.Space.Tree, heard) {
		r.receptions = append(r.receptions, Reception{int(p.Station), int(r.core.Space.StationAt[p.Sender])})
	}
	return r.receptions, nil
}

// CountRound returns the number of receptions that ResolveRound would.
func (r *Resolver) CountRound(round Round) (int, error) {
	heard, err := r.resolve(round, sinr.Round{Anonymous: true})
	count := 0
	for i := range heard {
		count += heard[i].Count()
	}
	return count, err
}

// Levels returns each station's total received power in whole decibels over the noise, which is
// ⌊10·log10(1 + β·Σ g)⌋ for the senders' mean gains g, up to MostLevel. A sender has NoLevel.
// The result is valid until the next call.
func (r *Resolver) Levels(round Round) ([]int16, error) {
	heard, err := r.resolve(round, sinr.Round{Sense: 1})
	if err != nil {
		return nil, err
	}
	if r.levels == nil {
		r.levels = make([]int16, r.core.Space.Len())
	}
	levels, stationAt := r.levels, r.core.Space.StationAt
	clear(levels)
	for i := range heard {
		from := heard[i].From
		for _, hit := range heard[i].Hits {
			for slot := range kd.Slots(hit.Tile, hit.Lanes) {
				levels[stationAt[slot]], from = int16(from[0]), from[1:]
			}
		}
	}
	for _, station := range round.Senders {
		levels[station] = NoLevel
	}
	return levels, nil
}

// resolve completes a question with a round's senders, powers and draws, and asks it.
func (r *Resolver) resolve(round Round, question sinr.Round) (heard []sinr.Heard, err error) {
	r.pool.Label("round")
	if question.Senders, err = r.slotsOf(round.Senders); err != nil {
		return nil, err
	}
	if question.Powers, err = r.powersBySlot(round, question.Senders); err != nil {
		return nil, err
	}
	question.Listeners, question.Draws = r.everyone, sinr.Draws(round.Seed, round.Number)
	return r.core.Resolve(question), nil
}

// powersBySlot returns nil if all senders have the nominal power.
func (r *Resolver) powersBySlot(round Round, slots []int32) ([]float64, error) {
	if err := round.checkPowerCount(r.core.Space.Len()); err != nil || round.Powers == nil {
		return nil, err
	}
	if r.powers == nil {
		r.powers = make([]float64, len(r.core.Space.StationAt))
	}
	nominal := true
	for i, station := range round.Senders {
		power := round.Powers[station]
		if !(power >= LeastPower && power <= MostPower) {
			return nil, badPower(station, power)
		}
		r.powers[slots[i]], nominal = power, nominal && power == 1
	}
	if nominal {
		return nil, nil
	}
	return r.powers, nil
}

func (r *Resolver) slotsOf(senders []int) ([]int32, error) {
	slotOf := r.core.Space.SlotOf
	r.slots = slices.Grow(r.slots[:0], len(senders))[:len(senders)]
	valid := 0
	for _, station := range senders {
		if uint(station) >= uint(len(slotOf)) || r.sending[station>>6]>>(station&63)&1 != 0 {
			break
		}
		r.sending[station>>6] |= 1 << (station & 63)
		r.slots[valid] = slotOf[station]
		valid++
	}
	for _, station := range senders[:valid] {
		r.sending[station>>6] = 0
	}
	if valid < len(senders) {
		return nil, badSender(senders[valid], len(slotOf))
	}
	return r.slots, nil
}
