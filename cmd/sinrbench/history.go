package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/harness/perf/history"
	"github.com/sinrsim/sinrsim/internal/harness/perf/suite"
)

type historyOptions struct {
	options
	limit  int
	format string
}

func historyCommand() *cobra.Command {
	var o historyOptions
	cmd := &cobra.Command{
		Use:   "history FROM [TO]",
		Short: "Measure the commits from FROM to TO (default HEAD), plot them and name the steps",
		Example: `  sinrbench history HEAD~5 --scenes standard
  sinrbench history HEAD~20 HEAD~10 --scenes Vector --limit 4 --format png`,
		Args: cobra.RangeArgs(1, 2),
		RunE: o.run,
	}
	o.addSamplingFlags(cmd, 6)
	cmd.Flags().IntVar(&o.limit, "limit", 20, "the most commits to measure, evenly spaced")
	cmd.Flags().StringVar(&o.format, "format", "svg", "of the plots: png, svg or pdf")
	o.KeepGoing = true
	return cmd
}

func (o *historyOptions) run(cmd *cobra.Command, refs []string) error {
	if o.limit < 2 {
		return usage.Errorf("--limit must be at least 2, not %d", o.limit)
	}
	if !slices.Contains([]string{"png", "svg", "pdf"}, o.format) {
		return usage.Errorf("--format must be png, svg or pdf, not %q", o.format)
	}
	if err := o.checkSampling(); err != nil {
		return err
	}
	repo, err := o.open(cmd)
	if err != nil {
		return err
	}
	defer repo.Close()
	var ends [2]suite.Commit
	for i, ref := range append(refs, "HEAD")[:2] {
		if ends[i], err = repo.Resolve(cmd.Context(), ref); err != nil {
			return err
		}
	}
	commits, err := repo.Range(cmd.Context(), ends[0], ends[1])
	if err != nil {
		return err
	}
	measured, err := repo.Measure(cmd.Context(), history.Thin(commits, o.limit), o.Plan)
	if err != nil {
		return err
	}
	for _, m := range measured {
		if m.Err == nil {
			if err := o.save(m.Commit.Short()+".txt", m.Text); err != nil {
				return err
			}
		}
	}
	h, err := history.New(commits, measured, o.Rule)
	if err != nil {
		return err
	}
	for _, series := range h.Series {
		path := filepath.Join(o.out, suite.FileName(series.Name)+"."+o.format)
		if err := outfile.Write(path, func(w io.Writer) error { return h.Plot(w, o.format, series) }); err != nil {
			return err
		}
	}
	fmt.Fprintln(o.Progress, "the plots and samples are in", o.out)
	return h.Write(cmd.OutOrStdout())
}
