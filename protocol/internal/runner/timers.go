package runner

import (
	"container/heap"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
)

// timers holds at most one timer for each station. Replaced timers stay queued and are skipped.
//
// Most stations never replace a running timer. Their one entry in a queue says it all, so they cost two
// bits, which stay in the cache.
type timers struct {
	slots   int
	marks   []marks // by slot/64
	at      []int64 // by slot, if it has ever replaced a timer: when its timer runs out
	running int
	queued  map[int64]*queue
	rounds  roundHeap  // the keys of queued
	recent  [64]*queue // by round; spares most calls the map
	ended   []int32
	spare   []int32 // the memory of the last queue that was due
}

type marks struct{ running, replaced uint64 }

// queue has the stations whose timers were set for one round.
type queue struct {
	round    int64
	stations []int32
}

// apply ends the timers of some stations that due has returned, and sets those that handlers have asked for.
func (t *timers) apply(expired []int32, asked *batches[int64], now int64) {
	renewing := asked.stations
	if t.at != nil {
		renewing = nil
	} else if i := slices.IndexFunc(asked.list, func(b batch[int64]) bool { return b.value <= 0 }); i >= 0 {
		renewing = renewing[:asked.list[i].first]
	}
	renewed := t.expire(expired, renewing)
	for i, b := range asked.list {
		stations := asked.of(i)
		t.set(stations, min(max(renewed-b.first, 0), len(stations)), now, b.value)
	}
}

// expire clears the marks that due leaves unless timers have been replaced. Most stations at once start another
// timer, so it spares the first few of those, as far as they come in the same order, and counts them.
func (t *timers) expire(expired, renewing []int32) (renewed int) {
	if slices.Equal(expired, renewing) {
		return len(expired)
	}
	for _, v := range expired {
		if renewed < len(renewing) && renewing[renewed] == v {
			renewed++
		} else {
			t.marks[v>>6].running &^= 1 << (v & 63)
		}
	}
	return renewed
}

// set replaces the timers of some stations, of which the first few are marked already. With 0 rounds or
// fewer they have none.
func (t *timers) set(stations []int32, renewed int, now, after int64) {
	if t.marks == nil {
		t.marks, t.queued = make([]marks, (t.slots+63)/64), map[int64]*queue{}
	}
	round := now + min(max(after, 0), Longest)
	for _, v := range stations[renewed:] {
		m, bit := &t.marks[v>>6], uint64(1)<<(v&63)
		if (m.running|m.replaced)&bit != 0 {
			t.replace(v, round)
		}
		if after > 0 {
			m.running |= bit
		}
	}
	if after <= 0 {
		return
	}
	q := t.recent[round&63]
	if q == nil || q.round != round {
		q = t.queueFor(round)
	}
	t.running, q.stations = t.running+len(stations), append(huge.Grow(q.stations, len(stations)), stations...)
}

// replace ends any timer of a station's, and records when its next one runs out.
func (t *timers) replace(v int32, round int64) {
	if t.at == nil {
		t.at = huge.Make[int64](t.slots)
	}
	m, bit := &t.marks[v>>6], uint64(1)<<(v&63)
	if m.running&bit != 0 {
		t.running--
	}
	m.running, m.replaced, t.at[v] = m.running&^bit, m.replaced|bit, round
}

func (t *timers) queueFor(round int64) *queue {
	q := t.queued[round]
	if q == nil {
		q, t.spare = &queue{round, t.spare}, nil
		t.queued[round] = q
		heap.Push(&t.rounds, round)
	}
	t.recent[round&63] = q
	return q
}

// next returns the first round in which a timer may run out, and whether any is running.
func (t *timers) next() (round int64, running bool) {
	if len(t.rounds) == 0 {
		return math.MaxInt64, false
	}
	return t.rounds[0], t.running > 0
}

// queuedFor returns the stations whose timers run out in a round, among others whose timers were replaced.
func (t *timers) queuedFor(round int64) []int32 {
	if q := t.queued[round]; q != nil {
		return q.stations
	}
	return nil
}

// due ends the timers that run out now, and returns their stations in the order in which they were set.
// The result is valid until the next call, and is to be passed to apply.
func (t *timers) due(now int64) []int32 {
	if len(t.rounds) == 0 || t.rounds[0] != now {
		return nil
	}
	q := t.queued[heap.Pop(&t.rounds).(int64)]
	delete(t.queued, now)
	if t.spare, t.ended, q.stations = t.ended[:0], q.stations, nil; t.at != nil {
		all := t.ended
		t.ended = t.ended[:0]
		for _, v := range all {
			if m, bit := &t.marks[v>>6], uint64(1)<<(v&63); m.running&bit != 0 && (m.replaced&bit == 0 || t.at[v] == now) {
				m.running, t.ended = m.running&^bit, append(t.ended, v)
			}
		}
	}
	t.running -= len(t.ended)
	return t.ended
}

type roundHeap []int64

func (h roundHeap) Len() int           { return len(h) }
func (h roundHeap) Less(i, j int) bool { return h[i] < h[j] }
func (h roundHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *roundHeap) Push(round any)    { *h = append(*h, round.(int64)) }

func (h *roundHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
