package walk

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Judge gives a round's listeners the reference's answer. It is the last stage of every walk, and each
// worker has its own. The earlier stages take their Query from it.
type Judge struct {
	tree  *kd.Tree
	round *Round
	all   rule.Arrivals // has no senders until a listener needs them
	order []int64       // each sender's station, and in the low half its slot
}

// NewJudge returns a judge for a network.
func NewJudge(n Network) Judge { return Judge{tree: n.Tree, all: rule.Arrivals{Law: n.Law}} }

// Begin turns to a round.
func (j *Judge) Begin(round *Round) { j.round, j.all.Slots = round, j.all.Slots[:0] }

// Query returns the round's question for the listener in a slot.
func (j *Judge) Query(slot int32) rule.Query {
	q := rule.Query{Question: j.round.Question, Senders: len(j.round.Senders)}
	if j.all.Law.Fading {
		q.Draw = rule.Draw(j.round.Draws, j.tree.StationAt[slot])
	}
	return q
}

// Answer returns the reference's answer for the listener in a slot. It measures every sender.
func (j *Judge) Answer(slot int32) int32 {
	if len(j.all.Slots) == 0 {
		j.listSenders()
	}
	j.all.Measure(j.tree.At(slot))
	return j.all.Answer(j.Query(slot))
}

// listSenders lists them in station order, in which the reference adds their gains.
func (j *Judge) listSenders() {
	a := &j.all
	j.order = slices.Grow(j.order[:0], len(j.round.Senders))
	for _, slot := range j.round.Senders {
		j.order = append(j.order, int64(j.tree.StationAt[slot])<<32|int64(slot))
	}
	slices.Sort(j.order)
	a.Slots, a.At = slices.Grow(a.Slots, len(j.order)), slices.Grow(a.At[:0], len(j.order))
	for _, key := range j.order {
		a.Slots, a.At = append(a.Slots, int32(key)), append(a.At, j.tree.At(int32(key)))
	}
	a.Powers = j.round.PowersOf(a.Powers, a.Slots)
}
