package sweep

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Limits is what a sweep may use.
type Limits struct {
	Cores  int
	Memory Bytes
	// Timeout, unless 0, replaces the spec's.
	Timeout time.Duration
	// ChildArgs is a command line that leads this program to Serve. Runs are done in such
	// processes, or without it in this one.
	ChildArgs []string
}

// CheckMemory returns an error if a job does not fit the budget even alone.
func CheckMemory(jobs []Job, budget Bytes) error {
	for _, job := range jobs {
		if Bytes(job.Bytes) > budget {
			return usage.Errorf("the run %s needs about %s of memory, but the budget is %s; raise --memory or leave the run out", job.Point, Bytes(job.Bytes), budget)
		}
	}
	return nil
}

// Execute does the jobs, the costliest first, and records each as it ends. It calls ended after
// that, from any goroutine. A job that exceeds the budget is recorded as an error.
func (s *Sweep) Execute(ctx context.Context, jobs []Job, limits Limits, ended func(Job, Status)) error {
	if err := s.KeepInputs(ctx, jobs); err != nil {
		return err
	}
	defer s.markWorking()()
	log := &journal{dir: filepath.Join(s.Dir, journalDir)}
	syncing, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		for tick := time.Tick(time.Second); syncing.Err() == nil; <-tick {
			log.sync()
		}
	}()
	record := func(job Job, r Record) error {
		r.ID, r.Build, r.Code, r.Ended = job.ID, s.sim.Build(), s.sim.Code(), time.Now().UTC()
		err := s.vouch(job.Run, &r)
		if err == nil {
			err = log.append(r)
		}
		if err == nil {
			ended(job, r.Status)
		}
		return err
	}
	// Short of memory, the system may kill any run, so that run gets a second try, alone.
	var mu sync.Mutex
	var again []Job
	err := s.schedule(ctx, jobs, limits, func(job Job, r Record, killed bool) error {
		if !killed {
			return record(job, r)
		}
		mu.Lock()
		defer mu.Unlock()
		job.Bytes = int64(limits.Memory)
		again = append(again, job)
		return nil
	})
	if err == nil {
		err = s.schedule(ctx, again, limits, func(job Job, r Record, killed bool) error {
			if killed {
				r.Error += ", also when it ran alone; it may need more memory"
			}
			return record(job, r)
		})
	}
	if err := cmp.Or(err, log.close()); err != nil {
		return fmt.Errorf("%w; finished runs are kept, and the same command resumes", err)
	}
	if ctx.Err() == nil {
		s.warnOfChangedInputs()
	}
	return ctx.Err()
}

// schedule does as many jobs side by side as the limits allow.
func (s *Sweep) schedule(ctx context.Context, jobs []Job, limits Limits, ended func(job Job, r Record, killed bool) error) error {
	crew := &crew{sim: s.sim, warn: s.Warn, args: limits.ChildArgs}
	defer crew.close()
	group, running := errgroup.WithContext(ctx)
	cores, memory := semaphore.NewWeighted(int64(limits.Cores)), semaphore.NewWeighted(int64(limits.Memory))
	jobs = costliestFirst(jobs)
	left := TotalCost(jobs)
	for _, job := range jobs {
		budget, costLeft := int64(limits.Memory), left
		if left -= job.Cost; job.Bytes > budget {
			refusal := fmt.Errorf("needs about %s of memory, but the budget was %s; raise --memory, with --retry", Bytes(job.Bytes), limits.Memory)
			group.Go(func() error { return ended(job, failure(refusal), false) })
			continue
		}
		workers := limits.workers(job, costLeft)
		if running.Err() != nil || cores.Acquire(running, int64(workers)) != nil || memory.Acquire(running, job.Bytes) != nil {
			break
		}
		group.Go(func() error {
			defer cores.Release(int64(workers))
			defer memory.Release(job.Bytes)
			r, killed := crew.do(running, attempt{
				Run: s.withCopies(job.Run), Workers: workers, Timeout: cmp.Or(limits.Timeout, job.Timeout),
				Need: job.Bytes, Share: budget / int64(limits.Cores) * int64(workers), Budget: budget,
			})
			if !r.Status.finished() && running.Err() != nil {
				return nil // interrupted, so still to do
			}
			return ended(job, r, killed)
		})
	}
	return group.Wait()
}

// workers gives a job one core, as separate runs scale best, unless its share of the memory or
// of the work that is left would leave other cores idle.
func (l Limits) workers(job Job, costLeft float64) int {
	if asked, err := strconv.Atoi(job.Value(plan.WorkersKey)); err == nil && asked > 0 {
		return min(asked, l.Cores)
	}
	sideBySide := float64(int64(l.Memory) / max(job.Bytes, 1))
	share := max(1/sideBySide, job.Cost/max(costLeft, job.Cost))
	return max(1, int(math.Floor(share*float64(l.Cores)+1e-6)))
}
