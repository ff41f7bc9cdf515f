package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/slurm"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

// sweeper is the sweep command: its flags, and then the sweep.
type sweeper struct {
	out, shard, task                  string
	dryRun, retry, mixBuilds, toSlurm bool
	inProcess                         bool
	limits                            sweep.Limits
	shards                            int
	sbatch                            []string
	slurm                             slurm.Options

	*sweep.Sweep
	stdout, stderr io.Writer
}

func sweepCommand(sim sweep.Simulator) *cobra.Command {
	var s sweeper
	cmd := &cobra.Command{
		Use:   "sweep SPEC.toml --out DIR",
		Short: "Do the runs that a spec lists, here or on Slurm, and resume where it stopped",
		Long: `Do the runs that a spec lists, and write DIR/runs.csv with a row for each.

The spec's keys are run's flags. A [[runs]] table asks for every combination of the values
in its lists, each with as many seeds as it says:

  [[runs]]
  protocol = ["sbroadcast", "aloha"]
  n = [1e3, 1e4, 1e5]
  density = 200
  seeds = 10

The same command resumes after any interruption, and does only what is new if the spec has
grown. A run that fails or times out is a row marked so, and does not change the exit status.`,
		Example: `  sinrsim sweep study.toml --dry-run
  sinrsim sweep study.toml --out out --timeout 10m
  sinrsim sweep study.toml --out out --shard 2/4
  sinrsim sweep study.toml --out out --slurm --partition cpu --time 2:00:00 --memory 8G`,
		Args: func(cmd *cobra.Command, args []string) error {
			if s.task != "" {
				return cobra.NoArgs(cmd, args)
			}
			return cobra.ExactArgs(1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			s.stdout, s.stderr = cmd.OutOrStdout(), cmd.ErrOrStderr()
			if err := s.checkFlags(cmd.Flags()); err != nil {
				return err
			}
			if line := childArgs(); line != nil && !s.inProcess {
				s.limits.ChildArgs = line
				// This process then holds only lists, and needs less room for garbage.
				defer debug.SetGCPercent(debug.SetGCPercent(50))
			}
			if s.task != "" {
				return s.runTask(cmd.Context(), sim, sweepWarner(cmd))
			}
			if s.Sweep, err = sweep.New(sim, args[0], s.out, sweepWarner(cmd)); err != nil {
				return err
			}
			return s.run(cmd.Context())
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&s.out, "out", "", "the `folder` for the results")
	flags.BoolVar(&s.dryRun, "dry-run", false, "list the runs, and do none")
	flags.IntVar(&s.limits.Cores, "workers", 0, "cores to use, or to ask for in each Slurm task (default: all; Slurm's own)")
	flags.Var(&s.limits.Memory, "memory", "memory budget, or each Slurm task's, such as 8G (default: 3/4 of what there is)")
	flags.DurationVar(&s.limits.Timeout, "timeout", 0, "stop a run after this long, such as 10m (default: the spec's timeout)")
	flags.BoolVar(&s.retry, "retry", false, "do again the runs that timed out or ended with an error")
	flags.BoolVar(&s.mixBuilds, "mix-builds", false, "add to a folder that has results of another build")
	flags.BoolVar(&s.inProcess, "in-process", false, "do the runs in this process, as for a debugger; a crash in one then ends the sweep")
	flags.StringVar(&s.shard, "shard", "", "do only part `i/n` of the runs, i from 1 to n")
	flags.BoolVar(&s.toSlurm, "slurm", false, "submit what is missing as a Slurm job array")
	flags.IntVar(&s.shards, "shards", 64, "the most tasks in the job array")
	flags.StringVar(&s.slurm.Partition, "partition", "", "Slurm's partition")
	flags.StringVar(&s.slurm.Time, "time", "", "each Slurm task's time limit, as sbatch takes it, such as 2:00:00")
	flags.StringArrayVar(&s.sbatch, "sbatch", nil, "one more `option` for sbatch, as in --sbatch=--account=lab; may be repeated")
	flags.StringVar(&s.task, "task", "", "what a Slurm task runs: the file that lists its runs")
	cobra.CheckErr(flags.MarkHidden("task"))
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "mem" { // sbatch's spelling
			return "memory"
		}
		return pflag.NormalizedName(name)
	})
	return cmd
}

func (s *sweeper) checkFlags(flags *pflag.FlagSet) error {
	for _, name := range []string{"shards", "partition", "time", "sbatch"} {
		if flags.Changed(name) && !s.toSlurm {
			return usage.Errorf("--%s needs --slurm", name)
		}
	}
	if err := s.slurm.Add(s.sbatch); err != nil {
		return err
	}
	if tasks := s.slurm.Tasks; tasks > 0 && (!flags.Changed("shards") || tasks < s.shards) {
		s.shards = tasks
	}
	switch {
	case s.out == "" && !s.dryRun:
		return usage.Errorf("--out must name a folder for the results")
	case s.toSlurm && s.shard != "":
		return usage.Errorf("--slurm makes its own shards; give their number with --shards, not --shard")
	case s.limits.Cores < 0 || s.limits.Cores > 1<<16:
		return usage.Errorf("--workers must be between 1 and 65536")
	case s.limits.Timeout < 0:
		return usage.Errorf("--timeout cannot be negative")
	case s.shards < 1:
		return usage.Errorf("--shards must be at least 1")
	}
	return nil
}

func (s *sweeper) run(ctx context.Context) error {
	jobs, err := s.Jobs()
	if err != nil {
		return err
	}
	lock := "all"
	if s.shard != "" {
		before, after, _ := strings.Cut(s.shard, "/")
		i, _ := strconv.Atoi(before)
		n, _ := strconv.Atoi(after)
		if i < 1 || i > n || n > 1e6 {
			return usage.Errorf("--shard takes i/n with i from 1 to n, such as 2/4, not %q", s.shard)
		}
		jobs, lock = sweep.Shards(jobs, n)[i-1], fmt.Sprintf("shard-%d-of-%d", i, n)
	}
	if s.dryRun {
		return s.list(jobs)
	}
	if s.toSlurm {
		return s.submit(ctx, jobs)
	}
	if err := s.Start(ctx, s.mixBuilds); err != nil {
		return err
	}
	unlock, err := s.Lock(ctx, lock, "another process is doing these runs")
	if err != nil {
		return err
	}
	defer unlock()
	return s.execute(ctx, jobs)
}

// execute does those of the jobs that have no record yet, and writes runs.csv.
func (s *sweeper) execute(ctx context.Context, jobs []sweep.Job) error {
	records, err := s.Records()
	if err != nil {
		return err
	}
	todo := records.Missing(jobs, s.retry)
	s.limits.Cores = cmp.Or(s.limits.Cores, runtime.GOMAXPROCS(0))
	s.limits.Memory = cmp.Or(s.limits.Memory, sweep.DefaultMemory())
	// Nobody watches a task, so there a run that is too large becomes a row that says so.
	if err := sweep.CheckMemory(todo, s.limits.Memory); err != nil && s.task == "" {
		return err
	}
	fmt.Fprintf(s.stderr, "%d runs to do, %d already done\n", len(todo), len(jobs)-len(todo))

	// For runs in this process, the collector must free one's memory before the next ones take it.
	unlimited := debug.SetMemoryLimit(int64(s.limits.Memory) + sweepOverhead(len(s.Plan.Runs)))
	progress := newSweepProgress(s.stderr, todo)
	err = s.Execute(ctx, todo, s.limits, progress.ended)
	progress.close()
	debug.SetMemoryLimit(unlimited)
	if ctx.Err() != nil {
		fmt.Fprint(s.stderr, "\nthe finished runs are kept, and the same command does the rest")
		// A courtesy, if there is time before the exit: the journal has the rows either way.
		s.Collect(context.WithoutCancel(ctx))
	}
	if err != nil {
		return err
	}
	return s.finish(ctx)
}

// sweepOverhead is the memory that the program and its lists of runs take beside the budget.
func sweepOverhead(runs int) int64 { return 64<<20 + int64(runs)<<11 }

func (s *sweeper) finish(ctx context.Context) error {
	records, err := s.Collect(ctx)
	if err != nil {
		return err
	}
	if text := records.Warnings(s.Plan); text != "" {
		s.Warn(text)
	}
	counts := records.Count(s.Plan, "", nil)
	if counts.Timeout+counts.Error > 0 {
		s.Warn("some runs have no result; the error column says why, and --retry does them again")
	}
	_, err = fmt.Fprintf(s.stdout, "%s\n%s\n", counts, filepath.Join(s.Dir, sweep.CSVName))
	return err
}

func (s *sweeper) list(jobs []sweep.Job) error {
	records, err := s.Records()
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(s.stdout)
	w := tabwriter.NewWriter(buffered, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "run_id\tstatus\trepetition\tseed\tlayout_seed\tmemory\tcost\tsettings")
	for _, job := range jobs {
		fmt.Fprintf(w, "%s\t%s\t%d\t%d\t%d\t%s\t%.3g\t%s\n", job.ID, cmp.Or(records[job.ID].Status, "missing"), job.Repetition, job.Seed, job.LayoutSeed, sweep.Bytes(job.Bytes), job.Cost, job.Point)
	}
	w.Flush()
	if err := buffered.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(s.stderr, "%d runs, %d to do\n", len(jobs), len(records.Missing(jobs, s.retry)))
	return nil
}
