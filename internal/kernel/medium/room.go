package medium

import (
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/setup"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// room answers one part of a round after another, on an index of the part's members alone.
type room struct {
	medium   *Medium
	excerpt  kd.Excerpt
	network  walk.Network
	resolver *dispatch.Resolver // nil until a part needs one
	judge    walk.Judge
	judged   [1]walk.Answers
	retired  record

	members []int32 // in live slots
	// In the slots of the index that answers:
	round              walk.Round
	senders            []int32
	sending, listeners kd.Set
	seatAt             []int32
	powers             []float64
	_                  [64]byte
}

// room returns a worker's room, or past the last worker the one that all share.
func (m *Medium) room(worker int) *room {
	r := m.rooms[worker]
	if r == nil || r.excerpt.Axes != m.live.Axes {
		if r = (&room{medium: m, network: m.first.Network}); m.rooms[worker] != nil {
			r.retired = m.rooms[worker].record()
		}
		if r.network.Tree, r.excerpt.Axes = &r.excerpt.Tree, m.live.Axes; worker < m.first.Pool.Size() {
			r.network.Pool = pool.New(1)
		}
		r.judge, m.rooms[worker] = walk.NewJudge(r.network), r
	}
	return r
}

func (r *room) record() record {
	all := r.retired
	all.add(r.resolver)
	return all
}

// gather returns a part's members with the jammers of every channel, sorted.
func (r *room) gather(part int) []int32 {
	members, every := r.medium.parts.members(part), r.medium.parts.every
	if len(every) == 0 {
		return members
	}
	r.members = r.members[:0]
	for _, jammer := range every {
		before, _ := slices.BinarySearch(members, jammer)
		r.members, members = append(append(r.members, members[:before]...), jammer), members[before:]
	}
	r.members = append(r.members, members...)
	return r.members
}

func (r *room) begin(tree *kd.Tree) {
	r.senders = r.senders[:0]
	r.sending.Reset(tree)
	r.listeners.Reset(tree)
}

// answerInPlace answers a part on the live index.
func (r *room) answerInPlace(part int) {
	r.begin(r.medium.live.Tree)
	for _, slot := range r.gather(part) {
		if r.listeners.Add(slot); r.medium.sending.Has(slot) {
			r.senders = append(r.senders, slot)
			r.sending.Add(slot)
		}
	}
	r.medium.answerInPlace(r.senders, &r.sending, &r.listeners)
}

// answer adds a part's answers in seats.
func (r *room) answer(part int, to *walk.Answers) {
	m, e := r.medium, &r.excerpt
	e.Take(m.live.Tree, r.gather(part), m.positions(), r.network.Pool)
	r.begin(&e.Tree)
	r.listeners.SetTiles(0, e.Occupied)
	if r.seatAt = resized(r.seatAt, len(e.Origin)); m.weighs {
		r.powers = resized(r.powers, len(e.Origin))
	}
	for slot, origin := range e.Origin {
		r.seatAt[slot] = m.seatAt[origin]
	}
	for tile, occupied := range e.Occupied {
		var lanes uint64
		for _, origin := range slices.Backward(e.Origin[tile*kd.Lanes:][:bits.OnesCount64(occupied)]) {
			lanes = 2*lanes + bitwise.Bit(m.sending.Has(origin))
		}
		r.sending.SetTile(int32(tile), lanes)
		r.senders = slices.AppendSeq(r.senders, kd.Slots(int32(tile), lanes))
	}
	for i := 0; m.weighs && i < len(r.senders); i++ {
		r.powers[r.senders[i]] = m.powers[e.Origin[r.senders[i]]]
	}
	r.round = m.ask(r.senders, &r.sending, &r.listeners, r.powers)
	m.deliver(to, r.resolve(), r.round.Asks, r.seatAt)
}

func (r *room) resolve() []walk.Answers {
	switch senders := int64(len(r.senders)); {
	case senders*(int64(r.excerpt.Len())-senders) <= fewPairs:
		r.judged[0].Reset()
		r.judge.Begin(&r.round)
		for tile := range r.excerpt.Tiles() {
			r.judged[0].AddEach(&r.round, int32(tile), r.judge.Answer)
		}
		return r.judged[:]
	case r.resolver == nil:
		r.resolver = setup.On(r.network, false)
	default:
		r.resolver = r.retired.refit(r.resolver, false)
	}
	return r.resolver.Resolve(r.round)
}
