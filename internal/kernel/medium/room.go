package medium

import (
	"math/bits"
	"slices"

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

	// In the slots of the index that answers:
	round              walk.Round
	senders            []int32
	sending, listeners kd.Set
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

func (r *room) begin(tree *kd.Tree) {
	r.senders = r.senders[:0]
	r.sending.Reset(tree)
	r.listeners.Reset(tree)
}

// answerInPlace answers a part on the live index.
func (r *room) answerInPlace(part int) {
	m := r.medium
	r.begin(m.live.Tree)
	for _, slots := range [...][]int32{m.parts.members(part).Slots, m.parts.every.Slots} {
		for _, slot := range slots {
			if r.listeners.Add(slot); m.sending.Has(slot) {
				r.senders = append(r.senders, slot)
				r.sending.Add(slot)
			}
		}
	}
	slices.Sort(r.senders)
	m.answerInPlace(r.senders, &r.sending, &r.listeners)
}

// answer adds a part's answers in seats.
func (r *room) answer(part int, to *walk.Answers) {
	m, e := r.medium, &r.excerpt
	e.Take(m.live.Tree, m.parts.members(part), m.parts.every, r.network.Pool)
	r.begin(&e.Tree)
	r.listeners.SetTiles(0, e.Occupied)
	if m.weighs {
		r.powers = resized(r.powers, len(e.Tags))
	}
	for tile, occupied := range e.Occupied {
		var sends uint64
		tags := e.Tags[tile*kd.Lanes:][:bits.OnesCount64(occupied)]
		for lane, tag := range slices.Backward(tags) {
			sends, tags[lane] = 2*sends+uint64(tag&1), tag>>1 // which leaves the seat
		}
		r.sending.SetTile(int32(tile), sends)
		for slot := range kd.Slots(int32(tile), sends) {
			if r.senders = append(r.senders, slot); m.weighs {
				r.powers[slot] = m.powerAt(e.Tags[slot])
			}
		}
	}
	r.round = m.ask(r.senders, &r.sending, &r.listeners, r.powers)
	m.deliver(to, r.resolve(), r.round.Asks, e.Tags)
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
