package pointsum

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// These set the speed alone.
const (
	// A pass lets one node have the allowance over this. Few come near it, and a miss only costs a pass.
	// Senders that fill space have so many times more nodes at one distance.
	nodesPerAllowance, moreInSpace = 64, 5
	// So with the rounding, if the loop may sum all senders, and if not.
	roundingsIfLoose, roundingsIfTight = 16, 512
	mostPasses                         = 12
)

// link is a sum that is wanted at a station.
type link struct {
	index  int32 // in the query
	slot   int32
	signal wide // the gain from its sender; 1 if it has none
	fade   float64
	// Its stretch of the changes.
	firstChange, endChange int32

	low, high float64 // the sum lies between these, unless they are NaN
	onSpot    bool    // a sender that it leaves out is at the distance 0

	allowance float64 // the error that the next pass aims for
	caution   float64 // below 1 once a pass has missed its aim
	limit     slack
}

// change says that a link takes a sender's gain times a factor: 0 for its own two stations.
type change struct {
	place, lane int32
	factor      float64
}

func (l *link) middle() float64 { return (l.low + l.high) / 2 }
func (l *link) error() float64  { return (l.high - l.low) / 2 }

func (l *link) narrow(low, high float64, onSpot bool) {
	l.low, l.high, l.onSpot = max(l.low, low), min(l.high, high), onSpot
}

// task is a worker's memory for answering some links that lie together.
type task struct {
	pass
	terms    []wide
	stations []int
	_        [64]byte
}

// answer answers a branch of the query's links. What it finds does not depend on other branches, and so
// not on the number of workers.
func (t *task) answer(q *query, b branch) {
	t.links, t.changes, t.byPairs = resized(t.links, b.len()), t.changes[:0], q.byPairs
	t.prepare(q, b)
	t.keepOpen(func(l *link) (done bool) {
		if l.signal.m == 0 {
			q.plain(l, nil)
		} else if q.reference {
			t.answerPlainly(q, l, q.inStationOrder())
		}
		return l.signal.m == 0 || q.reference
	})
	for passes := 1; len(t.links) > 0; passes++ {
		t.slots, t.places = t.slots[:0], t.places[:0]
		for i := range t.links {
			t.slots, t.places = append(t.slots, t.links[i].slot), append(t.places, t.At(t.links[i].slot))
		}
		t.run(branch{0, len(t.links), b.first, b.end})
		t.keepOpen(func(l *link) bool { return t.judge(q, l, passes == mostPasses) })
	}
}

// keepOpen drops the links that a function answers.
func (t *task) keepOpen(answer func(*link) (done bool)) {
	open := 0
	for i := range t.links {
		if !answer(&t.links[i]) {
			t.links[open] = t.links[i]
			open++
		}
	}
	t.links = t.links[:open]
}

// prepare sets the links up for a first pass, which takes every node that it can, and so learns about what the sums are.
func (t *task) prepare(q *query, b branch) {
	// Each of these loops misses the cache once for a link, and is short so that the misses overlap.
	var senders [linksPerTask]int32
	var slots [linksPerTask]int32
	var powers [linksPerTask]float64
	for i := range t.links {
		senders[i] = int32(q.senderOf(q.order.number(b.from + i)))
	}
	for i, sender := range senders[:len(t.links)] {
		if sender >= 0 {
			slots[i], powers[i] = t.SlotOf[sender], q.power(int(sender))
		}
	}
	endless := math.Inf(1)
	for i := range t.links {
		l := &t.links[i]
		*l = link{
			index: int32(q.order.number(b.from + i)), slot: q.slots[b.from+i], signal: wide{m: 1}, firstChange: int32(len(t.changes)),
			high: endless, allowance: endless, caution: 1, limit: slack{endless, endless, endless},
		}
		t.change(l.slot, 0)
		own := 1.0
		for _, f := range q.factorsAt(int(t.StationAt[l.slot])) {
			if f.Sender == int(senders[i]) {
				own = f.Times
			} else {
				t.change(t.SlotOf[f.Sender], f.Times)
			}
		}
		if senders[i] >= 0 {
			t.change(slots[i], 0)
			l.signal = gainOf(powers[i], own, math.Abs(t.Metric.Distance(t.At(l.slot), t.At(slots[i]))), t.alpha)
		}
		l.endChange, l.fade = int32(len(t.changes)), q.fade(l)
	}
}

func (t *task) change(slot int32, factor float64) {
	if place := t.place(slot); place >= 0 {
		t.changes = append(t.changes, change{place: place, factor: factor})
	}
}

// judge answers a link after a pass, or sets its limits for the next.
func (t *task) judge(q *query, l *link, lastChance bool) (done bool) {
	switch {
	case l.onSpot && !l.signal.isOnSpot():
		q.plain(l, []wide{{1, onSpot}})
		return true
	case l.onSpot: // beside such a signal, no other sender counts
		spot := kd.PointBox(t.At(l.slot))
		t.stations = t.appendTouching(t.stations[:0], &spot, 0)
		slices.Sort(t.stations)
		t.answerPlainly(q, l, t.stations)
		return true
	case !(l.low <= l.high && l.high < 0x1p1000):
		t.answerPlainly(q, l, q.inStationOrder())
		return true
	case l.signal.isOnSpot():
		q.plain(l, nil)
		return true
	}
	allowance, done := q.settle(l)
	if done {
		return true
	}
	if lastChance || l.error() < 4*(t.fine*l.high+underflow) {
		t.answerPlainly(q, l, q.inStationOrder())
		return true
	}
	if miss := l.error() / l.allowance; miss > 1 {
		l.caution /= min(2*miss*math.Sqrt(miss), 1024)
	}
	l.allowance = larger(allowance, l.error()*0x1p-32)
	aim, roundings := l.allowance*l.caution, float64(roundingsIfTight)
	if t.rough(math.MaxInt)*l.low < 0.7*aim {
		roundings = roundingsIfLoose
	}
	l.limit = slack{aim / (nodesPerAllowance * t.crowding), aim / roundings, math.Inf(1)}
	if l.fade > 0 {
		l.limit.squares = 4 * l.limit.truncation / l.fade // it errs to one side, by half of the fade times the squares
	}
	return false
}

// appendTouching appends the stations in those leaves under a node that touch a box.
func (t *task) appendTouching(stations []int, box *kd.Box, id int32) []int {
	switch n := &t.nodes[id]; {
	case t.measure(box, &n.Box).gap > 0:
	case n.isLeaf():
		for _, slot := range t.senders.slots[n.from:n.to] {
			stations = append(stations, int(t.StationAt[slot]))
		}
	default:
		stations = t.appendTouching(t.appendTouching(stations, box, n.left), box, n.right)
	}
	return stations
}

// answerPlainly is the reference, given all senders in station order.
func (t *task) answerPlainly(q *query, l *link, senders []int) {
	receiver, sender := int(t.StationAt[l.slot]), q.senderOf(int(l.index))
	at, factors := t.At(l.slot), q.factorsAt(receiver)
	t.terms = t.terms[:0]
	for _, station := range senders {
		factor := 1.0
		for ; len(factors) > 0 && factors[0].Sender <= station; factors = factors[1:] {
			if factors[0].Sender == station {
				factor = factors[0].Times
			}
		}
		if station != receiver && station != sender {
			d := math.Abs(t.Metric.Distance(at, t.At(t.SlotOf[station])))
			t.terms = append(t.terms, gainOf(q.power(station), factor, d, t.alpha))
		}
	}
	q.plain(l, t.terms)
}
