package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Limits is what a sweep may use.
type Limits struct {
	Cores  int
	Memory Bytes
	// Timeout, unless 0, replaces the spec's.
	Timeout time.Duration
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
// that, from any goroutine.
func (s *Sweep) Execute(ctx context.Context, jobs []Job, limits Limits, ended func(Job, Status)) error {
	if err := CheckMemory(jobs, limits.Memory); err != nil {
		return err
	}
	log := &journal{dir: filepath.Join(s.Dir, journalDir)}
	group, running := errgroup.WithContext(ctx)
	go func() {
		for tick := time.Tick(time.Second); running.Err() == nil; <-tick {
			log.sync()
		}
	}()
	cores, memory := semaphore.NewWeighted(int64(limits.Cores)), semaphore.NewWeighted(int64(limits.Memory))
	jobs = costliestFirst(jobs)
	left := TotalCost(jobs)
	for _, job := range jobs {
		workers := limits.workers(job, left)
		left -= job.Cost
		if running.Err() != nil || cores.Acquire(running, int64(workers)) != nil || memory.Acquire(running, job.Bytes) != nil {
			break
		}
		group.Go(func() error {
			defer cores.Release(int64(workers))
			defer memory.Release(job.Bytes)
			record := s.attempt(running, job, workers, cmp.Or(limits.Timeout, job.Timeout))
			if !record.Status.finished() && running.Err() != nil {
				return nil // interrupted, so still to do
			}
			if err := log.append(record); err != nil {
				return err
			}
			ended(job, record.Status)
			return nil
		})
	}
	if err := cmp.Or(group.Wait(), log.close()); err != nil {
		return fmt.Errorf("%w; finished runs are kept, and the same command resumes", err)
	}
	return ctx.Err()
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

func (s *Sweep) attempt(ctx context.Context, job Job, workers int, timeout time.Duration) (r Record) {
	r = Record{ID: job.ID, Build: s.sim.Build(), Status: Error}
	defer func() {
		// A bug in one protocol must not stop every resumption at the same run.
		if problem := recover(); problem != nil {
			r.Error = fmt.Sprint("panic: ", problem)
		}
		r.Ended = time.Now().UTC()
	}()
	if timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	var warnings []string
	result, success, err := s.sim.Run(ctx, job.Run, workers, func(text string) { warnings = append(warnings, text) })
	r.Warning = strings.Join(warnings, table.ListSeparator)
	if err == nil {
		r.Result, err = json.Marshal(result)
	}
	switch {
	case err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded):
		r.Status, r.Error = Timeout, fmt.Sprint("stopped after ", timeout)
	case err != nil:
		r.Error = err.Error()
	case success:
		r.Status = OK
	default:
		r.Status = Failed
	}
	return r
}
