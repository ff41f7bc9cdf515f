package runner

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// These set the speed alone.
const (
	// chunk is how many stations' effects are handed over at once. They fit the fastest cache.
	chunk = 256
	// Parallel handlers may be heavy, so a short list of theirs is cut into smaller chunks.
	leastChunk, chunksWanted = 16, 16
	// A list of fewer chunks stays with one worker.
	fewestChunks  = 4
	pollsPerYield = 1 << 10
)

// MostEffects is how many Effects a host has, and so how many chunks may wait to be applied.
const MostEffects = 32

// call runs one handler for the stations in [from, to) of some list.
type call func(e *Effects, from, to int)

// pipeline handles the chunks of a list while one worker at a time applies their effects, in order.
// Handlers that are not parallel stay in order and on the caller's goroutine.
type pipeline struct {
	host    *Host
	handle  call
	n, size int
	chunks  int64
	own     func()
	help    func(worker, item int)
	failure atomic.Pointer[string]

	taken, applied counter
	helpers        counter              // that have joined
	handled        [MostEffects]counter // by Effects: 1 more than the chunk that waits in it, or 0
}

type counter struct {
	_ [56]byte
	atomic.Int64
}

// callAll handles a list of n stations, and applies the effects in the list's order.
func (h *Host) callAll(n int, handle call) {
	size := chunk
	if h.handlers.Parallel {
		size = min(max(n/chunksWanted, leastChunk), chunk)
	}
	if n < fewestChunks*size || h.Pool.Size() == 1 {
		for from := 0; from < n; from += chunk {
			handle(&h.effects[0], from, min(from+chunk, n))
			h.apply(&h.effects[0])
		}
		return
	}
	p := &h.pipeline
	if p.host == nil {
		p.host, p.own, p.help = h, func() { p.work(0) }, func(worker, _ int) { p.work(worker) }
	}
	p.handle, p.n, p.size, p.chunks = handle, n, size, int64((n+size-1)/size)
	p.taken.Store(0)
	p.applied.Store(0)
	p.helpers.Store(0)
	if h.Pool.Beside(p.own, p.help); p.failure.Load() != nil {
		panic(*p.failure.Load())
	}
}

// work returns once all is applied. The first helper would rather apply and all others handle, so that
// what each needs stays in one cache.
func (p *pipeline) work(worker int) {
	defer func() { // a panic must not leave the pool amid a loop, nor end the program from a helper
		if cause := recover(); cause != nil {
			p.failure.CompareAndSwap(nil, new(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
		}
	}()
	applier, handler := worker > 0 && p.helpers.Add(1) == 1, worker == 0 || p.host.handlers.Parallel
	for polls := 1; (applier || handler) && p.applied.Load() < p.chunks && p.failure.Load() == nil; polls++ {
		switch {
		case applier && p.applyNext():
		case handler && p.handleNext():
		case p.helpers.Load() == 0 && p.applyNext():
		case polls%pollsPerYield == 0:
			runtime.Gosched()
		}
	}
}

func (p *pipeline) handleNext() bool {
	next := p.taken.Load()
	if next == p.chunks || next == p.applied.Load()+MostEffects || !p.taken.CompareAndSwap(next, next+1) {
		return false
	}
	p.handle(&p.host.effects[next%MostEffects], int(next)*p.size, min(int(next+1)*p.size, p.n))
	p.handled[next%MostEffects].Store(next + 1)
	return true
}

func (p *pipeline) applyNext() bool {
	next := p.applied.Load()
	if p.handled[next%MostEffects].Load() != next+1 || !p.handled[next%MostEffects].CompareAndSwap(next+1, 0) {
		return false
	}
	p.host.apply(&p.host.effects[next%MostEffects])
	p.applied.Store(next + 1)
	return true
}
