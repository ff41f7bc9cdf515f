package kd

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

// items holds the stations while they are sorted into tiles, one array for each axis.
type items struct {
	axes     [][]float64
	dim      int
	fill     int
	stations []int32

	// For a tree of balls, which is cut along one more axis:
	metric spatial.Metric
	worst  []float64 // a lower bound on the radius of a part's ball around each item
}

// span is a stretch of the items.
type span struct{ from, to int }

func (s span) len() int { return s.to - s.from }

func (it *items) enclose(s span) (b Box) {
	for axis, values := range it.axes {
		b.Low[axis], b.High[axis] = extremes(values[s.from:s.to])
	}
	return b
}

// extremes has no branch that a short list would miss. Numbers of one sign order as their bits do, or the other way round.
func extremes(values []float64) (low, high float64) {
	least, most, rest := uint64(math.MaxUint64), uint64(0), values
	for ; len(rest) >= 4; rest = rest[4:] {
		a, b, c, d := math.Float64bits(rest[0]), math.Float64bits(rest[1]), math.Float64bits(rest[2]), math.Float64bits(rest[3])
		least, most = min(least, min(min(a, b), min(c, d))), max(most, max(max(a, b), max(c, d)))
	}
	for _, x := range rest {
		least, most = min(least, math.Float64bits(x)), max(most, math.Float64bits(x))
	}
	switch {
	case most>>63 == 0:
		return math.Float64frombits(least), math.Float64frombits(most)
	case least>>63 == 1:
		return math.Float64frombits(most), math.Float64frombits(least)
	}
	for _, x := range values {
		if x > high {
			high = x
		}
	}
	return math.Float64frombits(most), high
}

// partition moves the items below pivot to the front and returns where they end. It lists the
// misplaced ones before it swaps them, because a branch on random coordinates costs more.
func (it *items) partition(s span, axis int, pivot float64) (end int) {
	keys := it.axes[axis]
	end = s.from + countBelow(keys[s.from:s.to], pivot)
	var lists [2][listLength]int32
	var early, late []int32
	for left, right := s.from, end; ; {
		for ; len(early) == 0 && left < end; left += listLength {
			early = list(&lists[0], keys[:end], left, pivot, 1)
		}
		if len(early) == 0 {
			return end
		}
		for ; len(late) == 0; right += listLength {
			late = list(&lists[1], keys[:s.to], right, pivot, 0)
		}
		n := min(len(early), len(late))
		for _, values := range it.axes {
			swap(values, early[:n], late)
		}
		swap(it.stations, early[:n], late)
		early, late = early[n:], late[n:]
	}
}

const listLength = 64

func isBelow(x, pivot float64) (yes int) {
	if x < pivot {
		yes = 1
	}
	return yes
}

func countBelow(keys []float64, pivot float64) (count int) {
	for _, x := range keys {
		count += isBelow(x, pivot)
	}
	return count
}

// list returns the places, among the next keys, at which isBelow is not as wanted. It collects them as bits
// first, which is faster than a store for each key to a place that depends on all keys before it.
func list(places *[listLength]int32, keys []float64, from int, pivot float64, wanted int) []int32 {
	keys = keys[from:min(len(keys), from+listLength)]
	var misplaced uint64
	for i := len(keys) - 1; i >= 0; i-- {
		misplaced = 2*misplaced + uint64(isBelow(keys[i], pivot)^wanted)
	}
	found := places[:bits.OnesCount64(misplaced)]
	for i := range found {
		found[i] = int32(from + bits.TrailingZeros64(misplaced))
		misplaced &= misplaced - 1
	}
	return found
}

func swap[T any](values []T, these, those []int32) {
	those = those[:len(these)]
	for i, this := range these {
		values[this], values[those[i]] = values[those[i]], values[this]
	}
}

// selectFirst moves the items that are lowest on the axis to the places before cut.
func (it *items) selectFirst(s span, axis, cut int) {
	var draws random.Stream
	for cut > s.from && cut < s.to {
		// The cut is mostly near one end, so the pivot is the most extreme of a few samples.
		sample := func() float64 { return it.axes[axis][s.from+int(draws.Below(uint64(s.len())))] }
		pivot := sample()
		for range min(s.len()/(2*(cut-s.from)), 32) {
			pivot = min(pivot, sample())
		}
		for range min(s.len()/(2*(s.to-cut)), 32) {
			pivot = max(pivot, sample())
		}
		end := it.partition(s, axis, pivot)
		if end == s.from {
			if end = it.partition(s, axis, math.Nextafter(pivot, math.Inf(1))); cut <= end {
				return // the cut falls among equal items
			}
		}
		if cut < end {
			s.to = end
		} else {
			s.from = end
		}
	}
}
