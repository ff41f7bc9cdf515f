package kernel

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/medium"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Options choose how rounds are computed. None of them changes a result.
type Options struct {
	Workers   int    // 0 means one for each core
	SIMD      string // "auto" or "", "avx512", "avx2", "neon" or "off"
	Reference bool   // all pairs in float64, without shortcuts
}

// Validate reports why the options cannot be used on this machine, if so.
func (o Options) Validate() error { return setup.Options(o).Validate() }

// Resolver resolves rounds among one set of stations. Without moves, channels and jammers, it allocates nothing
// for a round once it has seen one as large. Its methods must not be called concurrently.
type Resolver struct {
	core       *dispatch.Resolver
	medium     *medium.Medium // answers in the slots of core
	everyone   *kd.Set
	tuner      tuner
	jamming    jamming
	sending    []uint64 // a bit per station, all clear between calls
	slots      []int32
	sorter     walk.Sorter
	receptions []Reception
	powers     []float64 // by slot
	levels     []int16
	calls      int64
	links      linkQueries
}

// NewResolver indexes the points, which it does not keep. Close the resolver to end its workers.
func NewResolver(points spatial.Points, model Model, options Options) (*Resolver, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	core, err := setup.Open(points, model.law(), setup.Options(options))
	if err != nil {
		return nil, err
	}
	return &Resolver{
		core: core, medium: medium.New(core, options.Reference, nil), everyone: core.FullSet(),
		sending: make([]uint64, (points.Len()+63)/64), links: linkQueries{reference: options.Reference},
	}, nil
}

// Move gives all stations new positions, which it does not keep. Later rounds and queries are those of a new
// resolver there, but the count of rounds goes on. Short steps cost far less than a new resolver.
func (r *Resolver) Move(points spatial.Points) error {
	r.core.Pool.Label("move")
	return r.medium.Move(points)
}

// Close ends the resolver's workers.
func (r *Resolver) Close() { r.core.Pool.Close() }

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

// ResolveRound is Resolve for a round with its own powers, channels, jammers and draws.
func (r *Resolver) ResolveRound(round Round) ([]Reception, error) {
	answers, err := r.resolve(round, rule.Question{Asks: rule.Who})
	if err != nil {
		return nil, err
	}
	r.receptions = r.receptions[:0]
	for _, p := range r.sorter.Sort(r.core.Tree, answers) {
		r.receptions = append(r.receptions, Reception{int(p.Station), int(r.core.StationAt[p.Sender()])})
	}
	return r.receptions, nil
}

// CountRound returns the number of receptions that ResolveRound would.
func (r *Resolver) CountRound(round Round) (int, error) {
	answers, err := r.resolve(round, rule.Question{Asks: rule.Whether})
	return walk.Count(answers), err
}

// Levels returns each station's total received power in whole decibels over the noise, which is
// ⌊10·log10(1 + β·Σ g)⌋ for the senders' mean gains g, up to MostLevel. A sender has NoLevel.
// The result is valid until the next call.
func (r *Resolver) Levels(round Round) ([]int16, error) {
	if r.core.Law.NoNoise {
		return nil, errNoLevels
	}
	answers, err := r.resolve(round, rule.Question{Asks: rule.Level, Least: 1})
	if err != nil {
		return nil, err
	}
	if r.levels == nil {
		r.levels = make([]int16, r.core.Len())
	}
	levels, stationAt := r.levels, r.core.StationAt
	clear(levels)
	for slot, level := range walk.All(answers) {
		levels[stationAt[slot]] = int16(level)
	}
	for _, station := range round.Senders {
		if !round.isSilent(station) {
			levels[station] = NoLevel
		}
	}
	for station, channel := range round.Channels {
		if channel == NoChannel {
			levels[station] = NoLevel
		}
	}
	return levels, nil
}

// resolve asks all stations a question about a round.
func (r *Resolver) resolve(round Round, question rule.Question) (answers []walk.Answers, err error) {
	r.core.Pool.Label("round")
	asked := medium.Round{Round: walk.Round{Question: question, Listeners: r.everyone, Draws: rule.Draws(round.Seed, round.Number)}}
	if asked.Senders, err = r.slotsOf(round.Senders); err != nil {
		return nil, err
	}
	if err := round.check(r.core.Len()); err != nil {
		return nil, err
	}
	if asked.Senders, asked.Powers, err = r.powersBySlot(round, asked.Senders); err != nil {
		return nil, err
	}
	if asked.Jamming = r.jam(round); round.Channels != nil {
		r.tuner.tune(&asked, round.Channels, r.core)
	}
	return r.medium.Resolve(asked), nil
}

// jam gives the medium a round's jammers, and returns the numbers of those that send.
func (r *Resolver) jam(round Round) []int32 {
	if r.jamming.draw(round); len(round.Jammers) > 0 { // old ones may stay, in silence
		r.medium.SetJammers(r.jamming.jammers)
	}
	return r.jamming.sending
}

// powersBySlot drops the silent senders from the slots. The powers are nil if all others have the nominal one.
func (r *Resolver) powersBySlot(round Round, slots []int32) (sending []int32, powers []float64, err error) {
	if round.Powers == nil {
		return slots, nil, nil
	}
	if r.powers == nil {
		r.powers = make([]float64, len(r.core.StationAt))
	}
	sending = slots[:0]
	for i, station := range round.Senders {
		power := round.Powers[station]
		if !isPower(power) {
			return nil, nil, badPower(station, power)
		}
		if power == 0 {
			continue
		}
		if r.powers[slots[i]], sending = power, append(sending, slots[i]); power != 1 {
			powers = r.powers
		}
	}
	return sending, powers, nil
}

// lookUpAscending is slotsOf for senders in ascending order, as most lists are. So short a loop overlaps its cache misses.
func lookUpAscending(slots []int32, senders []int, slotOf []int32) (ok bool) {
	last, slots := -1, slots[:len(senders)]
	for i, station := range senders {
		if station <= last || uint(station) >= uint(len(slotOf)) {
			return false
		}
		slots[i], last = slotOf[station], station
	}
	return true
}

func (r *Resolver) slotsOf(senders []int) ([]int32, error) {
	slotOf := r.core.SlotOf
	r.slots = slices.Grow(r.slots[:0], len(senders))[:len(senders)]
	if lookUpAscending(r.slots, senders, slotOf) {
		return r.slots, nil
	}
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
