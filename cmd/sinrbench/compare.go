package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/harness/perf/compare"
	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
	"github.com/sinrsim/sinrsim/internal/harness/perf/suite"
)

func compareCommand() *cobra.Command {
	var o options
	var files bool
	cmd := &cobra.Command{
		Use:   "compare BASE [HEAD]",
		Short: "Compare the working tree, or the commit HEAD, with the commit BASE",
		Long: `Compare builds both sides without touching the working tree, and runs them in turns.
It exits with status 1 if a benchmark got slower by more than the threshold. One that is too
noisy to tell gets more samples, and if it stays so the status is 2.`,
		Example: `  sinrbench compare main --scenes standard
  sinrbench compare HEAD~1 HEAD --scenes 'Vector|Round'
  sinrbench compare --files out/bench/compare/base.txt out/bench/compare/head.txt`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			load := o.measureSides
			if files {
				load = o.readSides
			}
			sides, err := load(cmd, args)
			if err != nil {
				return err
			}
			return o.judge(cmd, sides)
		},
	}
	o.addSamplingFlags(cmd, 10)
	cmd.Flags().IntVar(&o.maxCount, "max-count", 0, "the most samples of a benchmark that is too noisy to tell (default 4 times --count)")
	cmd.Flags().BoolVar(&files, "files", false, "BASE and HEAD are files of results; run nothing")
	for _, flag := range []string{"package", "benchtime", "out", "scenes", "count", "max-count"} {
		cmd.MarkFlagsMutuallyExclusive("files", flag)
	}
	return cmd
}

func (o *options) readSides(cmd *cobra.Command, paths []string) (sides [2]*results.Set, err error) {
	if len(paths) != 2 {
		return sides, usage.Errorf("--files needs two files")
	}
	for i, path := range paths {
		if sides[i], err = results.ReadFile(path); err != nil {
			return sides, err
		}
	}
	if sides[0].Machine.CPU == "" && sides[1].Machine.CPU == "" {
		shell.Warn(cmd.ErrOrStderr(), "neither file names its CPU; the comparison holds only if it was the same")
	}
	for i, side := range sides {
		if side.Machine.Settings == "" && sides[1-i].Machine.Settings != "" {
			shell.Warn(cmd.ErrOrStderr(), side.Label+" has no settings line, and is taken to have the default settings")
		}
	}
	return sides, o.Rule.Validate()
}

func (o *options) measureSides(cmd *cobra.Command, refs []string) (sides [2]*results.Set, err error) {
	if err := o.checkSampling(); err != nil {
		return sides, err
	}
	if o.maxCount = cmp.Or(o.maxCount, 4*o.Count); o.maxCount < o.Count {
		return sides, usage.Errorf("--max-count must be at least --count, which is %d", o.Count)
	}
	repo, err := o.open(cmd)
	if err != nil {
		return sides, err
	}
	defer repo.Close()
	commits := make([]suite.Commit, 2)
	for i, ref := range refs {
		if commits[i], err = repo.Resolve(cmd.Context(), ref); err != nil {
			return sides, err
		}
	}
	measured, err := repo.Measure(cmd.Context(), commits, o.Plan)
	if err != nil {
		return sides, err
	}
	if sides, err = o.sampleUntilDecided(cmd.Context(), measured); err == nil {
		fmt.Fprintln(o.Progress, "the samples are in", o.out)
	}
	return sides, err
}

// sampleUntilDecided adds samples to the noisy benchmarks, --count at a time. It saves them as it
// goes, so that an interruption loses only the last batch.
func (o *options) sampleUntilDecided(ctx context.Context, measured []*suite.Measurement) (sides [2]*results.Set, err error) {
	for taken := o.Count; ; taken += o.Count {
		for i, name := range []string{"base.txt", "head.txt"} {
			if err := o.save(name, measured[i].Text); err != nil {
				return sides, err
			}
			if sides[i], err = results.Read(measured[i].Commit.String(), measured[i].Text); err != nil {
				return sides, err
			}
		}
		report, err := compare.Sets(sides[0], sides[1], o.Rule)
		if err != nil || report.Undecided() == 0 || taken >= o.maxCount {
			return sides, err
		}
		var noisy []string
		for _, change := range report.Times {
			if name := suite.BareName(change.Name); change.Verdict == compare.Noisy && !slices.Contains(noisy, name) {
				noisy = append(noisy, name)
			}
		}
		fmt.Fprintf(o.Progress, "too noisy to tell so far: %s\n", strings.Join(noisy, ", "))
		if err := o.Sample(ctx, measured, noisy, taken, min(taken+o.Count, o.maxCount)); err != nil {
			return sides, err
		}
	}
}

func (o *options) judge(cmd *cobra.Command, sides [2]*results.Set) error {
	report, err := compare.Sets(sides[0], sides[1], o.Rule)
	if err != nil {
		return err
	}
	if err := report.Write(cmd.OutOrStdout()); err != nil {
		return err
	}
	for _, key := range report.Unlike() {
		shell.Warn(cmd.ErrOrStderr(), fmt.Sprintf("the sides differ in their \"%s:\" lines, and are compared all the same", key))
	}
	if report.Count(compare.Rose) > 0 {
		return shell.ErrFailed
	}
	return report.Doubt()
}
