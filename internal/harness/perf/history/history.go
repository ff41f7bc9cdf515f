// Package history follows benchmarks through a range of commits, and finds where they stepped.
package history

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/harness/perf/compare"
	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
	"github.com/sinrsim/sinrsim/internal/harness/perf/suite"
)

// History is one series for each benchmark.
type History struct {
	Series []Series

	commits []suite.Commit
	broken  []*suite.Measurement
	cpu     string
}

// Series is one benchmark's times, at the commits that have them.
type Series struct {
	Name   string
	points []point
	steps  []step
	noisy  int // pairs of neighbors between which noise could hide a step
}

type point struct {
	commit int // an index into History.commits
	times  []float64
}

// step is a change between two neighboring points.
type step struct {
	from, to int // commits
	compare.Change
}

// Thin returns at most limit commits, evenly spaced and with both ends.
func Thin(commits []suite.Commit, limit int) []suite.Commit {
	if len(commits) <= limit {
		return commits
	}
	picked := make([]suite.Commit, limit)
	for k := range picked {
		picked[k] = commits[k*(len(commits)-1)/(limit-1)]
	}
	return picked
}

// New finds the steps in the measurements of some of the commits, both in order.
func New(commits []suite.Commit, measured []*suite.Measurement, rule compare.Rule) (*History, error) {
	h := &History{commits: commits}
	var sets []*results.Set
	var places []int
	for _, m := range measured {
		if m.Err != nil {
			h.broken = append(h.broken, m)
			continue
		}
		set, err := results.Read(m.Commit.Short(), m.Text)
		if err != nil {
			return nil, err
		}
		h.cpu = cmp.Or(set.Machine.CPU, h.cpu)
		sets, places = append(sets, set), append(places, slices.Index(commits, m.Commit))
	}
	for _, metric := range results.Align(sets, rule.Ignore) {
		if metric.Unit != results.Time {
			continue
		}
		series := Series{Name: metric.Title()}
		for i, times := range metric.Samples {
			if times != nil {
				series.add(point{places[i], times}, rule)
			}
		}
		h.Series = append(h.Series, series)
	}
	if len(h.Series) == 0 && len(h.broken) > 0 {
		return nil, usage.Errorf("no commit could be measured: %s %w", h.broken[0].Commit, h.broken[0].Err)
	}
	return h, nil
}

func (s *Series) add(p point, rule compare.Rule) {
	if len(s.points) > 0 {
		before := s.points[len(s.points)-1]
		switch change := rule.Judge(before.times, p.times); change.Verdict {
		case compare.Rose, compare.Fell:
			s.steps = append(s.steps, step{before.commit, p.commit, change})
		case compare.Noisy, compare.TooFew:
			s.noisy++
		}
	}
	s.points = append(s.points, p)
}

// Write prints each benchmark's steps. The change from end to end shows a creep that has none.
func (h *History) Write(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, s := range h.Series {
		if len(s.points) == 1 {
			fmt.Fprintf(table, "%s: measured only at %s\n", s.Name, h.commits[s.points[0].commit])
			continue
		}
		first, last := compare.Summarize(s.points[0].times).Center, compare.Summarize(s.points[len(s.points)-1].times).Center
		fmt.Fprintf(table, "%s: %s to %s (%+.1f%%) over %d measured commits\n",
			s.Name, compare.FormatTime(first), compare.FormatTime(last), 100*(last/first-1), len(s.points))
		for _, st := range s.steps {
			where := "at " + h.commits[st.to].String()
			if suspects := st.to - st.from; suspects > 1 {
				where = fmt.Sprintf("in one of the %d commits %s..%s", suspects, h.commits[st.from].Short(), h.commits[st.to].Short())
			}
			fmt.Fprintf(table, "  %+.1f%%\tp %s\t%s\n", st.Percent, compare.FormatP(st.P), where)
		}
		if s.noisy > 0 {
			fmt.Fprintf(table, "  noise could hide a step in %d of %d places: raise --count\n", s.noisy, len(s.points)-1)
		} else if len(s.steps) == 0 {
			fmt.Fprintln(table, "  no step")
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for _, m := range h.broken {
		if _, err := fmt.Fprintf(w, "not measured: %s %v\n", m.Commit, m.Err); err != nil {
			return err
		}
	}
	return nil
}
