package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/machine"
	"github.com/sinrsim/sinrsim/internal/study/slurm"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

// submit sends Slurm the jobs that are neither done nor in its queue.
func (s *sweeper) submit(ctx context.Context, jobs []sweep.Job) error {
	if err := slurm.Available(); err != nil {
		return err
	}
	if err := s.Start(ctx, s.mixBuilds); err != nil {
		return err
	}
	unlock, err := s.Lock(ctx, "submit", "another process is submitting")
	if err != nil {
		return err
	}
	defer unlock()

	// The queue is read first: a task that ends between the two reads then shows in both, not
	// in neither. Its error matters only if something is missing.
	_, queued, queueErr := slurm.Queue(ctx, s.Dir)
	records, err := s.Records()
	if err != nil {
		return err
	}
	missing := records.Missing(jobs, s.retry)
	if len(missing) == 0 {
		fmt.Fprintln(s.stderr, "nothing to submit")
		return s.finish(ctx)
	}
	if queueErr != nil {
		return queueErr
	}
	todo := slices.DeleteFunc(slices.Clone(missing), func(job sweep.Job) bool { return queued[job.ID] })
	rest := fmt.Sprintf("%d already done, %d already queued", len(jobs)-len(missing), len(missing)-len(todo))
	if len(todo) == 0 {
		_, err := fmt.Fprintf(s.stdout, "nothing to submit: %s\n", rest)
		return err
	}
	command, err := s.taskCommand(todo)
	if err != nil {
		return err
	}
	if err := s.KeepInputs(ctx, todo); err != nil {
		return err
	}
	shards := make([][]string, min(s.shards, len(todo)))
	for i, shard := range sweep.Shards(todo, len(shards)) {
		for _, job := range shard {
			shards[i] = append(shards[i], job.ID)
		}
	}
	s.slurm.Cores, s.slurm.Megabytes = s.limits.Cores, (int64(s.limits.Memory)+1<<20-1)>>20
	job, err := slurm.Submit(ctx, s.Dir, shards, command, s.slurm)
	if err == nil {
		_, err = fmt.Fprintf(s.stdout, "submitted job %s: %d runs in %d tasks; %s\n", job, len(todo), len(shards), rest)
	}
	return err
}

// taskCommand returns the command that runs a task, but for the task's list at its end.
func (s *sweeper) taskCommand(todo []sweep.Job) ([]string, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	if strings.Contains(program, "go-build") {
		s.Warn("the tasks will call " + program + ", which go run may delete; build the program first")
	}
	dir, err := filepath.Abs(s.Dir)
	if err != nil {
		return nil, err
	}
	command := []string{program, "sweep", "--out", dir, "--timeout", s.limits.Timeout.String(), "--workers", strconv.Itoa(s.limits.Cores)}
	if s.limits.Memory > 0 {
		budget := taskBudget(s.limits.Memory)
		if err := sweep.CheckMemory(todo, budget); err != nil {
			return nil, err
		}
		command = append(command, "--memory", fmt.Sprintf("%dK", budget>>10+1))
	}
	if s.retry {
		command = append(command, "--retry")
	}
	if s.inProcess {
		command = append(command, "--in-process")
	}
	return append(command, "--task"), nil
}

// taskBudget is less than the task's limit, at which Slurm kills it.
func taskBudget(limit sweep.Bytes) sweep.Bytes { return limit / 8 * 7 }

// runTask does one task of a job array, by the spec that the folder records.
func (s *sweeper) runTask(ctx context.Context, sim sweep.Simulator, warn func(string)) (err error) {
	if s.Sweep, err = sweep.Open(sim, s.out, warn); err != nil {
		return err
	}
	ids, err := slurm.ReadTask(s.task)
	if err != nil {
		return err
	}
	jobs, err := s.Join(ctx, ids)
	if err != nil {
		return err
	}
	// Not every cluster confines a task to its cores, and --sbatch can ask for less than the flags.
	if given, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE")); given > 0 {
		s.limits.Cores = min(given, cmp.Or(s.limits.Cores, runtime.GOMAXPROCS(0)))
	}
	s.limits.Memory = min(s.limits.Memory, taskBudget(sweep.Bytes(machine.Memory())))
	return s.execute(ctx, jobs)
}
