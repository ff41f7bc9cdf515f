package suite

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
)

// Plan says what to measure.
type Plan struct {
	Package   string // a folder, from the root of the repository
	Scenes    string // a scene's name, or a pattern for go test's -bench
	Count     int    // samples of each benchmark
	Benchtime string
	KeepGoing bool // past a commit that does not build, or whose benchmarks fail
	Progress  io.Writer
}

// Measurement is the outcome for one commit.
type Measurement struct {
	Commit Commit
	Text   string // in Go's benchmark format
	Err    error  // why there is no text; only with KeepGoing
	Code   string // equal where the program and its files are

	binary Binary
	names  []string
}

// Measure builds every commit and then samples them in turns, one benchmark at a time and in
// alternating order, so that a drift in the machine's speed falls on all of them alike.
func (r *Repo) Measure(ctx context.Context, commits []Commit, plan Plan) ([]*Measurement, error) {
	var all []*Measurement
	var names []string
	for _, c := range commits {
		fmt.Fprintf(plan.Progress, "building %s\n", c)
		m := &Measurement{Commit: c, Text: header(c)}
		// Without -trimpath, the folder of a build would shift the binary's layout.
		if m.binary, m.Err = r.Build(ctx, c, plan.Package, "-trimpath", "-buildvcs=false"); m.Err == nil {
			m.Code = m.binary.digest()
			m.Text += results.CodePrefix + m.Code + "\n"
			m.names, m.Err = m.binary.List(ctx, plan.Scenes)
		}
		if err := plan.verdict(ctx, m); err != nil {
			return nil, err
		}
		for _, name := range m.names {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		all = append(all, m)
	}
	if len(names) == 0 {
		if last := all[len(all)-1]; last.Err != nil {
			return nil, usage.Errorf("%s %w", last.Commit, last.Err)
		}
		return nil, usage.Errorf("no benchmark in %s matches %q", plan.Package, plan.Scenes)
	}
	if len(all) > 1 && all[0].Code != "" && !slices.ContainsFunc(all, func(m *Measurement) bool { return m.Code != all[0].Code }) {
		fmt.Fprintln(plan.Progress, "all these builds are the same code")
	}
	return all, plan.Sample(ctx, all, names, 0, plan.Count)
}

// Sample brings the named benchmarks of some measurements from one count of samples up to another.
func (p Plan) Sample(ctx context.Context, all []*Measurement, names []string, from, to int) error {
	turns := slices.Clone(all)
	if from%2 == 1 {
		slices.Reverse(turns)
	}
	for sample := from; sample < to; sample++ {
		fmt.Fprintf(p.Progress, "sample %d of %d\n", sample+1, to)
		for _, name := range names {
			for _, m := range turns {
				if m.Err == nil && slices.Contains(m.names, name) {
					m.sample(ctx, name, p.Benchtime)
					if err := p.verdict(ctx, m); err != nil {
						return err
					}
				}
			}
		}
		slices.Reverse(turns)
	}
	return nil
}

func (m *Measurement) sample(ctx context.Context, name, benchtime string) {
	text, err := m.binary.Run(ctx, name, benchtime)
	if m.Text, m.Err = results.Append(m.Text, text), err; err != nil {
		m.Text = ""
	}
}

// verdict returns the error that ends the whole measurement, if any.
func (p Plan) verdict(ctx context.Context, m *Measurement) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if m.Err != nil && !p.KeepGoing {
		return usage.Errorf("%s %w", m.Commit, m.Err)
	}
	return nil
}

// header records the commit as a comment: benchstat would not set files side by side if it were a key.
func header(c Commit) string { return fmt.Sprintf("# %s\n%s", c, results.SettingsLine()) }
