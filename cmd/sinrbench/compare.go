package main

import (
	"fmt"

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
It exits with status 1 if a benchmark got significantly slower by more than the threshold.`,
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
	cmd.Flags().BoolVar(&files, "files", false, "BASE and HEAD are files of results; run nothing")
	for _, flag := range []string{"package", "benchtime", "out", "scenes", "count"} {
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
	return sides, o.Rule.Validate()
}

func (o *options) measureSides(cmd *cobra.Command, refs []string) (sides [2]*results.Set, err error) {
	if err := o.checkSampling(); err != nil {
		return sides, err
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
	for i, name := range []string{"base.txt", "head.txt"} {
		if err := o.save(name, measured[i].Text); err != nil {
			return sides, err
		}
		if sides[i], err = results.Read(commits[i].String(), measured[i].Text); err != nil {
			return sides, err
		}
	}
	fmt.Fprintln(o.Progress, "the samples are in", o.out)
	return sides, nil
}

func (o *options) judge(cmd *cobra.Command, sides [2]*results.Set) error {
	report, err := compare.Sets(sides[0], sides[1], o.Rule)
	if err != nil {
		return err
	}
	if err := report.Write(cmd.OutOrStdout()); err != nil {
		return err
	}
	if report.Count(compare.Noisy) > 0 {
		shell.Warn(cmd.ErrOrStderr(), "noise could hide a slowdown: take more samples, or use a quieter machine")
	}
	if report.Count(compare.Rose) > 0 {
		return shell.ErrFailed
	}
	if report.Count(compare.TooFew) > 0 {
		return usage.Errorf("some benchmarks have too few samples for p to reach %g: take more, or raise --alpha", o.Alpha)
	}
	return nil
}
