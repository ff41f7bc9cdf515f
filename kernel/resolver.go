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
	space := kd.Space{Tree: kd.Build(points, workers), Metric: model.law().Metric, SIMD: level}
	return &Resolver{
		core: sinr.New(space, model.law(), options.Reference, workers), pool: workers,
		everyone: space.FullSet(), sending: make([]uint64, (points.Len()+63)/64),
	}, nil
}

// Close ends the resolver's workers.
func (r *Resolver) Close() { r.pool.Close() }

// Resolve returns the receptions of a round, ordered by receiver. The senders are distinct station
// numbers in any order. The result is valid until the next call.
func (r *Resolver) Resolve(senders []int) ([]Reception, error) {
	heard, err := r.resolve(senders, false)
	if err != nil {
		return nil, err
	}
	r.receptions = r.receptions[:0]
	for _, p := range r.sorter.Sort(r.core.Space.Tree, heard) {
		r.receptions = append(r.receptions, Reception{int(p.Station), int(r.core.Space.StationAt[p.Sender])})
	}
	return r.receptions, nil
}

// Count returns the number of receptions that Resolve would.
func (r *Resolver) Count(senders []int) (int, error) {
	heard, err := r.resolve(senders, true)
	count := 0
	for i := range heard {
		count += heard[i].Count()
	}
	return count, err
}

func (r *Resolver) resolve(senders []int, anonymous bool) ([]sinr.Heard, error) {
	r.pool.Label("round")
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
	return r.core.Resolve(sinr.Round{Senders: r.slots, Listeners: r.everyone, Anonymous: anonymous}), nil
}
