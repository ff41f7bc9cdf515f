package engine

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Air plays spread rounds one by one, while stations change how they send and whether they listen.
// Results depend on the order of those changes, so callers make them in an order that does not
// depend on the index.
type Air struct {
	// Rhythm, if set, multiplies every probability in a round by a factor in [0, 1].
	Rhythm func(round int64) float64
	// Sent has the senders of the last round of the last Play, in any order. It is not to be changed.
	Sent []int32
	// Sensed has those whom that round woke, in the order of their numbers.
	Sensed []Reading

	e         *Engine
	listeners *kd.Set
	cohorts   []*cohort
	cohortOf  map[cohortKey]*cohort
	recent    [1 << recentBits]*cohort // by a hash of the probability; spares most calls the map
	seating
	thinning []float64 // by slot: its probability over its ceiling, in a thinned cohort
	sending  *kd.Set
	senders  int      // its size
	sensors  *sensors // nil until somebody senses

	draw  roundDraw
	heard []walk.Reply
	ahead lookahead
}

// Each of the first exactCohorts probabilities has a cohort. Later ones share a cohort for each power
// of two and are thinned, so a round's cost stays bounded however many probabilities there are.
const exactCohorts = 48

const recentBits = 8

type cohortKey struct {
	probability float64
	thinned     bool
}

type cohort struct {
	cohortKey
	firstSeat seat
	coin      random.Coin
	slots     []int32
	seated    int // how many of the first slots have their seat recorded
	// settled is how many of the first slots are as they were at the last look ahead.
	settled int
	// growth is a moving average of the members gained in a round, and counted is their number then.
	growth  float64
	counted int
}

// grow takes larger steps than append, and leaves no garbage.
func (g *cohort) grow(most int) {
	old := g.slots
	g.slots = append(huge.Make[int32](min(4*len(old)+16, most))[:0], old...)
	huge.Release(old)
}

// NewAir returns an air in which nobody sends and every station that runs listens.
func (e *Engine) NewAir() *Air {
	a := &Air{e: e, listeners: e.tree.NewSet(), sending: e.tree.NewSet(), cohortOf: map[cohortKey]*cohort{}}
	a.listeners.CopyFrom(e.running)
	a.placeBits = uint(bits.Len(uint(e.tree.Len() - 1)))
	a.draw.init(a)
	a.ahead.init(a)
	return a
}

// Release gives the air's memory back. The air is not to be used afterwards.
func (a *Air) Release() {
	huge.Release(a.seats)
	for _, g := range a.cohorts {
		huge.Release(g.slots)
	}
}

// Listen sets whether a station gets what it hears.
func (a *Air) Listen(slot int32, listen bool) {
	if listen {
		a.ahead.forgetUnless(a.listeners.Has(slot))
		a.listeners.Add(slot)
	} else {
		a.listeners.Remove(slot)
	}
}

// SetPower sets a station's power, as a ratio to the nominal one that the kernel allows.
func (a *Air) SetPower(slot int32, power float64) {
	e := a.e
	if e.Powers == nil {
		if power == 1 {
			return
		}
		e.Powers = huge.Make[float64](len(e.tree.StationAt))
		for i := range e.Powers {
			e.Powers[i] = 1
		}
	}
	if e.Powers[slot] != power {
		e.Powers[slot], e.tally = power, nil // whose sieve knows the old reaches
		a.ahead.noteRetuned(slot)
	}
}

// SetChannel sets the channel on which a station sends or listens, from 0 on.
func (a *Air) SetChannel(slot, channel int32) {
	e := a.e
	if e.Channels == nil {
		if channel == 0 {
			return
		}
		e.Channels = huge.Make[int32](len(e.tree.StationAt))
		e.useMedium()
	}
	e.Channels[slot] = channel
}

// Send sets a station's probability of sending in each round, between 0 and 1.
func (a *Air) Send(slot int32, probability float64) {
	moves := a.sending.Has(slot)
	if moves && !a.leave(slot, probability) {
		return
	}
	if !(probability > 0) {
		if moves {
			a.sending.Remove(slot)
			a.senders--
		}
		return
	}
	g := a.recent[hashOf(probability)]
	if g == nil || g.probability != probability {
		g = a.cohortFor(slot, probability)
	}
	place := len(g.slots)
	if place == cap(g.slots) {
		g.grow(a.e.tree.Len())
	}
	g.slots = append(g.slots, slot)
	if moves { // so all seats are recorded, and it may well move again
		a.seats[slot], g.seated = g.firstSeat+seat(place), place+1
		return
	}
	a.senders++
	if a.sending.Add(slot); g.seated == place {
		a.unseated = append(a.unseated, g)
	}
}

// leave takes a sender out of its cohort, unless that is the one for its new probability.
func (a *Air) leave(slot int32, probability float64) (left bool) {
	if len(a.unseated) > 0 {
		a.recordSeats()
	}
	g, place := a.find(slot)
	if !g.thinned && g.probability == probability {
		return false
	}
	last := len(g.slots) - 1
	g.slots[place], a.seats[g.slots[last]] = g.slots[last], a.seats[slot]
	g.slots, g.seated, g.settled = g.slots[:last], last, min(g.settled, place)
	a.ahead.note(g.probability)
	return true
}

func hashOf(probability float64) uint64 {
	return math.Float64bits(probability) * 0x9e3779b97f4a7c15 >> (64 - recentBits)
}

func (a *Air) cohortFor(slot int32, probability float64) *cohort {
	key := cohortKey{probability, false}
	g := a.cohortOf[key]
	if g == nil && len(a.cohorts) >= exactCohorts {
		_, exponent := math.Frexp(probability)
		key = cohortKey{math.Ldexp(1, min(exponent, 0)), true}
		if a.thinning == nil {
			a.thinning = make([]float64, len(a.e.tree.StationAt))
		}
		g, a.thinning[slot] = a.cohortOf[key], probability/key.probability
	}
	if g == nil {
		g = &cohort{cohortKey: key, firstSeat: seat(len(a.cohorts)) << a.placeBits, coin: a.e.coinOf(key.probability)}
		a.cohortOf[key], a.cohorts = g, append(a.cohorts, g)
	}
	if !g.thinned {
		a.recent[hashOf(probability)] = g
	}
	return g
}

// Silence sets every station's probability to 0.
func (a *Air) Silence() {
	for _, g := range a.cohorts {
		g.slots, g.seated, g.settled = g.slots[:0], 0, 0
	}
	a.unseated, a.senders = a.unseated[:0], 0
	a.sending.Clear()
	a.ahead.forgetUnless(false)
}

// Silent reports whether every station's probability is 0.
func (a *Air) Silent() bool { return a.senders == 0 }

// Idle reports whether rounds would pass without any station noticing.
func (a *Air) Idle() bool { return a.Silent() && (len(a.e.Jammers) == 0 || !a.anySensor()) }

// Quiet reports whether neither a station nor a jammer sent in the last round of the last Play.
func (a *Air) Quiet() bool { return len(a.Sent) == 0 && len(a.e.Jamming()) == 0 }

// Play plays rounds until a listener hears, a level wakes somebody, a stop or start is due, or the given
// round has been played. It returns the last round's receptions by listeners, in the order of the receivers,
// valid until the next call.
func (a *Air) Play(until int64) []walk.Reply {
	e := a.e
	e.Pool.Label(Spread.String())
	until = e.Round + e.unchanged(max(0, until-e.Round))
	if a.Sent, a.Sensed, a.draw.ordered = nil, a.Sensed[:0], nil; a.Idle() {
		e.advance(Spread, e.allowed(until-e.Round))
	}
	for e.Round < until && e.allowed(1) == 1 {
		heard := a.playRound()
		if a.sensors != nil {
			a.sense()
		}
		if len(heard) > 0 || len(a.Sensed) > 0 {
			return heard
		}
	}
	return nil
}

func (a *Air) playRound() []walk.Reply {
	e := a.e
	if e.exhaustive {
		a.Sent = a.draw.shared(e.Round + 1)
		return a.byListeners(e.playExhaustively(Spread, a.Sent))
	}
	e.advance(Spread, 1)
	if known := a.ahead.recall(e.Round); known != nil {
		a.Sent, a.draw.ordered = known.senders, nil
		e.Transmissions += int64(len(known.senders))
		return a.byListeners(known.pairs)
	}
	senders := a.draw.shared(e.Round)
	a.Sent = senders
	if e.Transmissions += int64(len(senders)); len(senders) == 0 {
		return nil
	}
	round := e.roundOf(e.Round, senders, a.listeners)
	round.Sending, round.InOrder = a.draw.ordered, a.draw.ordered != nil
	return e.sorter.Sort(e.tree, e.resolve(round))
}

func (a *Air) byListeners(pairs []walk.Reply) []walk.Reply {
	a.heard = a.heard[:0]
	for _, p := range pairs {
		if a.listeners.Has(p.Receiver) {
			a.heard = append(a.heard, p)
		}
	}
	return a.heard
}
