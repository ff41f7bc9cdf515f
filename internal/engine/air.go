package engine

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kd"
	"github.com/sinrsim/sinrsim/internal/random"
	"github.com/sinrsim/sinrsim/internal/sinr"
)

// Air plays spread rounds one by one, while stations change how they send and whether they listen.
// Results depend on the order of those changes, so callers make them in an order that does not
// depend on the index.
type Air struct {
	// Rhythm, if set, multiplies every probability in a round by a factor in [0, 1].
	Rhythm func(round int64) float64

	e         *Engine
	listeners *kd.Set
	groups    []*group
	groupOf   map[groupKey]int16
	seats     []seat    // by station
	thinning  []float64 // by station: its probability over its ceiling, in a thinned group
	sending   int

	blocks  []block
	senders []int32
	heard   []sinr.Pair
	draw    func(worker, item int)
}

// Each of the first exactGroups probabilities has a group. Later ones share a group for each power
// of two and are thinned, so a round's cost stays bounded however many probabilities there are.
const exactGroups = 48

type groupKey struct {
	probability float64
	thinned     bool
}

type group struct {
	groupKey
	coin  random.Coin
	slots []int32
}

type seat struct {
	group int16 // from 1; 0 means silent
	place int32
}

// block is one share of a round's draw.
type block struct {
	group   *group
	coin    random.Coin
	draws   random.Stream
	index   int
	senders []int32
	_       [72]byte
}

// NewAir returns an air in which nobody sends and everybody listens.
func (e *Engine) NewAir() *Air {
	a := &Air{e: e, listeners: e.tree.FullSet(), groupOf: map[groupKey]int16{}, seats: make([]seat, e.tree.Len())}
	a.draw = a.drawBlock
	return a
}

// Listen sets whether a station gets what it hears.
func (a *Air) Listen(station int32, listen bool) {
	if slot := a.e.tree.SlotOf[station]; listen {
		a.listeners.Add(slot)
	} else {
		a.listeners.Remove(slot)
	}
}

// Send sets a station's probability of sending in each round, between 0 and 1.
func (a *Air) Send(station int32, probability float64) {
	tree := a.e.tree
	if old := a.seats[station]; old.group != 0 {
		g := a.groups[old.group-1]
		if !g.thinned && g.probability == probability {
			return
		}
		last := g.slots[len(g.slots)-1]
		g.slots[old.place], g.slots = last, g.slots[:len(g.slots)-1]
		a.seats[tree.StationAt[last]].place = old.place
		a.seats[station] = seat{}
		a.sending--
	}
	if probability > 0 {
		number := a.groupFor(station, probability)
		g := a.groups[number-1]
		a.seats[station] = seat{number, int32(len(g.slots))}
		g.slots = append(g.slots, tree.SlotOf[station])
		a.sending++
	}
}

func (a *Air) groupFor(station int32, probability float64) int16 {
	for i, g := range a.groups[:min(len(a.groups), 4)] { // spares most protocols the map
		if g.probability == probability {
			return int16(i + 1)
		}
	}
	key := groupKey{probability, false}
	if a.groupOf[key] == 0 && len(a.groups) >= exactGroups {
		_, exponent := math.Frexp(probability)
		key = groupKey{math.Ldexp(1, min(exponent, 0)), true}
		if a.thinning == nil {
			a.thinning = make([]float64, len(a.seats))
		}
		a.thinning[station] = probability / key.probability
	}
	if a.groupOf[key] == 0 {
		a.groups = append(a.groups, &group{groupKey: key, coin: random.NewCoin(key.probability)})
		a.groupOf[key] = int16(len(a.groups))
	}
	return a.groupOf[key]
}

// Silent reports whether every station's probability is 0.
func (a *Air) Silent() bool { return a.sending == 0 }

// Play plays rounds until a listener hears or the given round has been played. It returns the last
// round's receptions by listeners, in the order of the receivers, valid until the next call.
func (a *Air) Play(until int64) []sinr.Pair {
	e := a.e
	e.Pool.Label(Spread.String())
	if a.Silent() {
		e.Wait(Spread, max(0, until-e.Round))
	}
	for e.Round < until && e.allowed(1) == 1 {
		if heard := a.playRound(a.drawRound(e.Round + 1)); len(heard) > 0 {
			return heard
		}
	}
	return nil
}

func (a *Air) playRound(senders []int32) []sinr.Pair {
	e := a.e
	if e.exhaustive {
		a.heard = a.heard[:0]
		for _, p := range e.playExhaustively(Spread, senders) {
			if a.listeners.Has(e.tree.SlotOf[p.Receiver()]) {
				a.heard = append(a.heard, p)
			}
		}
		return a.heard
	}
	e.advance(Spread, 1)
	if e.Transmissions += int64(len(senders)); len(senders) == 0 {
		return nil
	}
	return e.sorter.Sort(e.tree, e.Resolver.Resolve(sinr.Round{Senders: senders, Listeners: a.listeners}))
}

// fewestSharedDraws is the expected number of senders from which workers share a draw.
const fewestSharedDraws = 256

func (a *Air) drawRound(round int64) []int32 {
	factor, draws := 1.0, a.e.draws.With(uint64(round))
	if a.Rhythm != nil {
		factor = a.Rhythm(round)
	}
	count, expected := 0, 0.0
	for number, g := range a.groups {
		coin := g.coin
		if factor != 1 && len(g.slots) > 0 {
			coin = random.NewCoin(g.probability * factor)
		}
		expected += g.probability * factor * float64(len(g.slots))
		for index := range blocksIn(len(g.slots)) {
			if count == len(a.blocks) {
				a.blocks = append(a.blocks, block{})
			}
			b := &a.blocks[count]
			b.group, b.coin, b.draws, b.index = g, coin, draws.With(uint64(number)), index
			count++
		}
	}
	if expected >= fewestSharedDraws {
		a.e.Pool.Each(count, a.draw)
	} else {
		for item := range count {
			a.drawBlock(0, item)
		}
	}
	a.senders = a.senders[:0]
	for i := range count {
		a.senders = append(a.senders, a.blocks[i].senders...)
	}
	return a.senders
}

func (a *Air) drawBlock(_, item int) {
	b := &a.blocks[item]
	places := drawBlock(b.senders[:0], b.coin, b.draws, b.index, len(b.group.slots))
	for i, place := range places {
		places[i] = b.group.slots[place]
	}
	if b.senders = places; !b.group.thinned {
		return
	}
	b.senders = places[:0]
	thin := b.draws.With(^uint64(b.index))
	for _, slot := range places {
		if thin.Float64() < a.thinning[a.e.tree.StationAt[slot]] {
			b.senders = append(b.senders, slot)
		}
	}
}
