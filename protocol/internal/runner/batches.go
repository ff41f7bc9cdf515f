package runner

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
)

// These set the speed alone.
const (
	// chunk is how many stations are handled between two waits for memory. They fit the fastest cache.
	chunk = 256
	// A batch is the chunks that are handled while the effects of the batch before are applied.
	chunksPerBatch = 16
	batch          = chunk * chunksPerBatch
)

// MostEffects is how many Effects a host has.
const MostEffects = 2 * chunksPerBatch

// call runs one handler for the stations in [from, to) of some list.
type call func(e *Effects, from, to int)

// callAll handles a list of n stations, and applies the effects in the list's order.
func (h *Host) callAll(n int, handle call) {
	if n < batch/2 || h.Pool.Size() == 1 {
		for from := 0; from < n; from += chunk {
			handle(&h.effects[0], from, min(from+chunk, n))
			h.apply(&h.effects[0])
		}
		return
	}
	fresh, waiting := h.effects[:chunksPerBatch], h.effects[chunksPerBatch:]
	for from := 0; from < n; from += batch {
		h.overlap(waiting, min(chunksPerBatch, (n-from+chunk-1)/chunk), func(i int) {
			handle(&fresh[i], from+i*chunk, min(from+(i+1)*chunk, n))
		})
		fresh, waiting = waiting, fresh
	}
	h.applyAll(waiting)
}

func (h *Host) applyAll(effects []Effects) {
	for i := range effects {
		h.apply(&effects[i])
	}
}

// overlap handles some chunks while one worker applies earlier effects. Handlers that are not parallel
// stay in order and on the caller's goroutine.
func (h *Host) overlap(waiting []Effects, chunks int, handle func(chunk int)) {
	var next atomic.Int64
	var applied atomic.Bool
	var failure atomic.Pointer[string]
	handleRest := func() {
		defer func() { // a panic must not leave the pool amid a loop, nor end the program from a helper
			if cause := recover(); cause != nil {
				failure.CompareAndSwap(nil, new(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
				next.Store(int64(chunks))
			}
		}()
		for i := int(next.Add(1)) - 1; i < chunks; i = int(next.Add(1)) - 1 {
			handle(i)
		}
	}
	h.Pool.Each(min(h.Pool.Size(), 1+chunks), func(worker, _ int) {
		if worker == 0 {
			handleRest()
		}
		if !applied.Swap(true) {
			h.applyAll(waiting)
		}
		if h.handlers.Parallel {
			handleRest()
		}
	})
	if handleRest(); failure.Load() != nil { // the helpers may have taken every item
		panic(*failure.Load())
	}
}
