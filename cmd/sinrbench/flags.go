package main

import (
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/harness/perf/compare"
	"github.com/sinrsim/sinrsim/internal/harness/perf/suite"
)

// options are the flags that the commands share.
type options struct {
	suite.Plan
	compare.Rule
	maxCount int
	out      string
}

func (o *options) addRunFlags(cmd *cobra.Command, benchtime string) {
	flags := cmd.Flags()
	flags.StringVar(&o.Package, "package", "./bench", "the `folder` of the benchmarks, from the root of the repository")
	flags.StringVar(&o.Benchtime, "benchtime", benchtime, "the length of one run: a `duration`, or iterations such as 5x")
	flags.StringVar(&o.out, "out", "out/bench/"+cmd.Name(), "the `folder` to write to")
}

func (o *options) addSamplingFlags(cmd *cobra.Command, count int) {
	o.addRunFlags(cmd, "1s")
	flags := cmd.Flags()
	flags.StringVar(&o.Scenes, "scenes", ".", "a scene's name, or a `regexp` as for go test -bench")
	flags.IntVar(&o.Count, "count", count, "samples of each benchmark at each commit")
	flags.Float64Var(&o.Threshold, "threshold", 10, "the smallest change that counts, in `percent`")
	flags.Float64Var(&o.Alpha, "alpha", 0.01, "the largest significant `p`-value")
	flags.StringSliceVar(&o.Ignore, "ignore", nil, "pool the samples under \"key: value\" lines with these `keys`")
}

func (o *options) checkSampling() error {
	if err := o.Rule.Validate(); err != nil {
		return err
	}
	need := compare.MinSamples
	for !o.CanTell(need, need) {
		need++
	}
	if o.Count < need {
		return usage.Errorf("--count must be at least %d, for a 95%% interval and for p to reach %g", need, o.Alpha)
	}
	return nil
}

// open checks what would otherwise fail only after long work, and opens the repository.
func (o *options) open(cmd *cobra.Command) (*suite.Repo, error) {
	digits, counted := strings.CutSuffix(o.Benchtime, "x")
	iterations, _ := strconv.Atoi(digits)
	if length, _ := time.ParseDuration(o.Benchtime); length <= 0 && (!counted || iterations <= 0) {
		return nil, usage.Errorf("--benchtime must be like 2s or 5x, not %q", o.Benchtime)
	}
	repo, err := suite.Open(cmd.Context())
	if err != nil {
		return nil, err
	}
	if err := makeWritable(o.out); err != nil {
		repo.Close()
		return nil, err
	}
	o.Progress = cmd.ErrOrStderr()
	return repo, nil
}

func makeWritable(folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return usage.Errorf("cannot write to --out: %w", err)
	}
	probe, err := outfile.Create(filepath.Join(folder, "probe"))
	if err == nil {
		probe.Discard()
	}
	return err
}

func (o *options) save(name, text string) error {
	return outfile.Write(filepath.Join(o.out, name), func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
