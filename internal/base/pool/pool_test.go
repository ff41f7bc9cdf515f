package pool

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestEachItemOnceAndNoWorkerTwiceAtOnce(t *testing.T) {
	for _, size := range []int{1, 2, 3, 8} {
		p, busy := New(size), make([]atomic.Bool, size)
		for loop := range 300 {
			if loop == 290 {
				p.Close()
			}
			calls := make([]int, loop*7%101)
			p.Spans(len(calls), 1+loop%5, func(worker, from, to int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d of %d is in two calls", worker, size)
				}
				for item := from; item < to; item++ {
					calls[item]++
				}
				busy[worker].Store(false)
			})
			if slices.ContainsFunc(calls, func(n int) bool { return n != 1 }) {
				t.Fatalf("%d workers made the calls %v", size, calls)
			}
		}
	}
}

func TestWorkersRunSideBySide(t *testing.T) {
	p, meeting := New(2), make(chan int)
	defer p.Close()
	var other int
	p.Each(2, func(worker, item int) {
		if item == 0 {
			other = <-meeting ^ worker
		} else {
			meeting <- worker
		}
	})
	if other != 1 {
		t.Error("both items ran on one worker")
	}
}

func TestBesideRunsOwnOnTheCallerAndWaitsForItsHelpers(t *testing.T) {
	p := New(3)
	defer p.Close()
	for range 50 {
		var came, left atomic.Int32
		p.Beside(func() {
			for came.Load() == 0 {
				runtime.Gosched()
			}
		}, func(worker, _ int) {
			if came.Add(1); worker == 0 {
				t.Error("the caller helps itself")
			}
			runtime.Gosched()
			left.Add(1)
		})
		if came.Load() != left.Load() {
			t.Fatal("a helper is still at work")
		}
	}
}
