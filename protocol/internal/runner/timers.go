package runner

import (
	"container/heap"
	"iter"
	"math"
)

// timers holds at most one timer for each station. Replaced timers stay queued and are skipped.
type timers struct {
	slots   int
	at      []int64 // by slot: when its timer runs out, or 0
	running int
	queued  map[int64][]int32
	rounds  roundHeap // the keys of queued
}

func (t *timers) set(v int32, now, after int64) {
	if t.at == nil {
		t.at, t.queued = make([]int64, t.slots), map[int64][]int32{}
	}
	if t.at[v] != 0 {
		t.at[v], t.running = 0, t.running-1
	}
	if after <= 0 {
		return
	}
	round := now + min(after, Longest)
	if t.queued[round] == nil {
		heap.Push(&t.rounds, round)
	}
	t.at[v], t.running, t.queued[round] = round, t.running+1, append(t.queued[round], v)
}

// next returns the first round in which a timer may run out, and whether any is running.
func (t *timers) next() (round int64, running bool) {
	if len(t.rounds) == 0 {
		return math.MaxInt64, false
	}
	return t.rounds[0], t.running > 0
}

// due yields the stations whose timers run out now, in the order in which they were set.
func (t *timers) due(now int64) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		if len(t.rounds) == 0 || t.rounds[0] != now {
			return
		}
		stations := t.queued[heap.Pop(&t.rounds).(int64)]
		delete(t.queued, now)
		for _, v := range stations {
			if t.at[v] != now {
				continue
			}
			if t.set(v, now, 0); !yield(v) {
				return
			}
		}
	}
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
