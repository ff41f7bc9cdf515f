package kd

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/random"
)

// partition moves the items below pivot to the front and returns their number. It swaps every
// item, because a branch on random coordinates costs more than the swap.
func partition(items []item, axis int, pivot float64) int {
	below := 0
	for i := range items {
		step := 0
		if items[i].at[axis] < pivot {
			step = 1
		}
		items[i], items[below] = items[below], items[i]
		below += step
	}
	return below
}

// selectFirst moves the k items that are lowest on the axis to the front.
func selectFirst(items []item, axis, k int) {
	var draws random.Stream
	for k > 0 && k < len(items) {
		// The cut is mostly near one end, so the pivot is the most extreme of a few samples.
		sample := func() float64 { return items[draws.Below(uint64(len(items)))].at[axis] }
		pivot := sample()
		for range min(len(items)/(2*k), 32) {
			pivot = min(pivot, sample())
		}
		for range min(len(items)/(2*(len(items)-k)), 32) {
			pivot = max(pivot, sample())
		}
		below := partition(items, axis, pivot)
		if below == 0 {
			if below = partition(items, axis, math.Nextafter(pivot, math.Inf(1))); k <= below {
				return // the cut falls among equal items
			}
		}
		if k < below {
			items = items[:below]
		} else {
			items, k = items[below:], k-below
		}
	}
}
