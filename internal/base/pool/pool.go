// Package pool shares loops among a fixed set of workers. A round can take only microseconds, so
// idle workers spin briefly before they sleep, and a loop allocates nothing.
package pool

import (
	"context"
	"runtime"
	"runtime/pprof"
	"sync/atomic"
)

// Pool runs one loop at a time. The goroutine that calls Each is worker 0.
type Pool struct {
	workers []worker
	body    func(worker, item int)
	stage   context.Context // carries the profiler's label
	label   string
	stages  map[string]context.Context
	_       [64]byte
	// state is loop<<32 | open | helpers inside. The caller waits only for helpers that have
	// joined, so a helper without a core delays nothing.
	state  atomic.Uint64
	closed atomic.Bool
	_      [64]byte
}

// worker owns a contiguous share of a loop, which keeps neighboring items in one cache.
type worker struct {
	next   atomic.Int64
	end    int64
	asleep atomic.Bool
	wake   chan struct{}
	_      [96]byte
}

const (
	open = 1 << 31
	// A helper polls about 100 µs before it sleeps, and offers its core now and then.
	pollsBeforeSleep = 1 << 18
	pollsPerYield    = 1 << 13
)

// New starts a pool of the given size, or of one worker per core if size is 0.
func New(size int) *Pool {
	if size <= 0 {
		size = runtime.GOMAXPROCS(0)
	}
	p := &Pool{workers: make([]worker, size), stage: context.Background(), stages: map[string]context.Context{}}
	for w := 1; w < size; w++ {
		p.workers[w].wake = make(chan struct{}, 1)
		go p.help(w)
	}
	return p
}

// Size returns the number of workers.
func (p *Pool) Size() int { return len(p.workers) }

// Label has profiles count what the caller and the workers do from now on towards a stage.
func (p *Pool) Label(stage string) {
	if stage == p.label { // a spread says so in every round
		return
	}
	if p.label = stage; p.stages[stage] == nil {
		p.stages[stage] = pprof.WithLabels(context.Background(), pprof.Labels("stage", stage))
	}
	p.stage = p.stages[stage]
	pprof.SetGoroutineLabels(p.stage)
}

// Close ends the workers. Later loops run on the caller alone.
func (p *Pool) Close() {
	p.closed.Store(true)
	p.wakeSleepers()
}

// Each calls body once for each item in [0, n) and returns when all calls have. No two calls with
// the same worker overlap.
func (p *Pool) Each(n int, body func(worker, item int)) {
	if n <= 1 || len(p.workers) == 1 {
		for item := range n {
			body(0, item)
		}
		return
	}
	p.begin(n, body)
	p.drain(0)
	p.end()
}

// Beside calls own, and meanwhile lets the workers that are free call help, perhaps more than once. It
// returns when all calls have. No helper may come, so own must be able to do all the work.
func (p *Pool) Beside(own func(), help func(worker, item int)) {
	p.begin(len(p.workers), help)
	own()
	p.end()
}

func (p *Pool) begin(n int, body func(worker, item int)) {
	p.body = body
	for w := range p.workers {
		p.workers[w].next.Store(int64(n * w / len(p.workers)))
		p.workers[w].end = int64(n * (w + 1) / len(p.workers))
	}
	p.state.Add(1<<32 | open)
	p.wakeSleepers()
}

func (p *Pool) end() {
	p.state.And(^uint64(open))
	for polls := 1; uint32(p.state.Load()) != 0; polls++ {
		if polls%pollsPerYield == 0 {
			runtime.Gosched()
		}
	}
}

// Spans calls body for consecutive spans of [0, n), each at most size long.
func (p *Pool) Spans(n, size int, body func(worker, from, to int)) {
	p.Each((n+size-1)/size, func(worker, span int) { body(worker, span*size, min(n, (span+1)*size)) })
}

func (p *Pool) wakeSleepers() {
	for w := 1; w < len(p.workers); w++ {
		if h := &p.workers[w]; h.asleep.Load() {
			select {
			case h.wake <- struct{}{}:
			default:
			}
		}
	}
}

// drain does the worker's own share, then what is left of the others'.
func (p *Pool) drain(w int) {
	for k := range p.workers {
		share := &p.workers[(w+k)%len(p.workers)]
		for share.next.Load() < share.end {
			if item := share.next.Add(1) - 1; item < share.end {
				p.body(w, int(item))
			}
		}
	}
}

func (p *Pool) help(w int) {
	me := &p.workers[w]
	var seen uint64
	for polls := 1; !p.closed.Load(); polls++ {
		state := p.state.Load()
		switch {
		case state>>32 != seen && state&open == 0:
			seen, polls = state>>32, 0
		case state>>32 != seen:
			if p.state.CompareAndSwap(state, state+1) {
				pprof.SetGoroutineLabels(p.stage)
				p.drain(w)
				p.state.Add(^uint64(0))
				seen, polls = state>>32, 0
			}
		case polls >= pollsBeforeSleep:
			me.asleep.Store(true)
			if p.state.Load()>>32 == seen && !p.closed.Load() {
				<-me.wake
			}
			me.asleep.Store(false)
			polls = 0
		case polls%pollsPerYield == 0:
			runtime.Gosched()
		}
	}
}
