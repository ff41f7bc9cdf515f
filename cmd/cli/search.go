package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/search"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

type searchFlags struct {
	spec         bench.Spec
	goal         string
	runs, checks int
	octaves      int
	json         bool
}

// searchReport has the flags that repeat the worst layout, and how it did.
type searchReport struct {
	Goal     string `json:"goal"`
	Protocol string `json:"protocol"`
	N        int    `json:"n"`
	Nu       int64  `json:"nu"`
	Hops     int    `json:"hops"`
	Every    int    `json:"every"`
	Groups   string `json:"groups"`

	Runs             int `json:"runs"`
	BrokenRuns       int `json:"broken_runs"`
	RunsWithQuitters int `json:"runs_with_quitters"`

	Checks       int     `json:"checks"`
	BrokenChecks int     `json:"broken_checks"`
	Median       float64 `json:"median"`
	Worst        float64 `json:"worst"`
	Version      string  `json:"version"`

	source string
}

// searchGoals says what each goal measures.
var searchGoals = map[string]string{"rounds": "rounds", "lemma1": "Lemma 1's total", "lemma2": "Lemma 2's total over 2·p_max"}

func searchCommand() *cobra.Command {
	s := searchFlags{spec: bench.DefaultSpec()}
	s.spec.Layout, s.spec.N = "trap", 8192
	cmd := &cobra.Command{
		Use:   "search",
		Short: "Look for the layout on which a protocol does worst",
		Long: `Move, resize and reshape the groups of a trap layout so that a protocol takes long or fails, or so
that a lemma breaks. The worst layout is then judged with seeds that the search did not see.
A run that reaches --max-rounds counts as failed, so that flag also bounds what a search costs.`,
		Example: `  sinrsim search --for lemma2 --hops 3
  sinrsim search --protocol decay --n 1024 --max-rounds 1e5`,
		Args: cobra.NoArgs,
		RunE: s.run,
	}
	addSpecFlags(cmd, &s.spec, "n", "hops", "dim", "groups", "every", "seed", "alpha", "beta", "epsilon", "fading", "power-spread", "protocol", "constants", "computing")
	cmd.Flags().AddFlagSet(s.flags())
	return cmd
}

func (s *searchFlags) flags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.StringVar(&s.goal, "for", "rounds", "the `goal`: rounds, lemma1 or lemma2")
	flags.IntVar(&s.runs, "runs", 200, "the most runs that the search may do")
	flags.IntVar(&s.checks, "checks", 20, "the runs with fresh seeds that judge what it found")
	flags.IntVar(&s.octaves, "octaves", 1000, "how often a chain's gaps may halve; above about 30, runs are much slower")
	flags.BoolVar(&s.json, "json", false, "print one JSON object in place of text")
	return flags
}

func (s *searchFlags) run(cmd *cobra.Command, _ []string) error {
	spec, lemma := &s.spec, s.goal != "rounds"
	switch {
	case searchGoals[s.goal] == "":
		return usage.Errorf("--for must be rounds, lemma1 or lemma2, not %q", s.goal)
	case s.runs < 1 || s.checks < 1:
		return usage.Errorf("--runs and --checks must be at least 1")
	case s.octaves < 0 || s.octaves > 1000:
		return usage.Errorf("--octaves must be between 0 and 1000, not %d", s.octaves)
	case lemma && !cmd.Flags().Changed("protocol"):
		spec.Protocol = "coloring"
	}
	spec.Audit = lemma
	if err := spec.Validate(); err != nil {
		return err
	}
	// By default the source would move into a large group that the search has cut off.
	spec.Source = cmp.Or(spec.Source, "0")
	// With ν fixed, a smaller n moves the crowds against the rungs of the ladder.
	spec.Nu = cmp.Or(spec.Nu, int64(spec.N))

	status := newStatusLine(cmd.ErrOrStderr())
	defer status.end()
	warn := status.hooks().Warn
	var quit []bool
	found, err := search.Find(search.Options{
		Layout: layout.Spec{N: spec.N, Dim: spec.Dim, Hops: spec.Hops, Epsilon: spec.Epsilon, Seed: spec.Seed, Groups: spec.Groups, Every: spec.Every},
		Shrink: lemma, Octaves: float64(s.octaves), Runs: s.runs, Checks: s.checks,
		Try: func(l layout.Spec) (search.Trial, error) {
			status.set(fmt.Sprintf("run %d of at most %d", len(quit)+1, s.runs+s.checks), 0, 0)
			trial, quitters, err := s.try(cmd.Context(), l, warn)
			quit, warn = append(quit, quitters), nil
			return trial, err
		},
	})
	if status.end(); err != nil {
		return err
	}
	r := s.report(found)
	r.RunsWithQuitters = len(slices.DeleteFunc(quit[:found.Runs], func(any bool) bool { return !any }))
	if s.json {
		return printJSON(cmd.OutOrStdout(), r)
	}
	return r.print(cmd.OutOrStdout())
}

func (s *searchFlags) try(ctx context.Context, l layout.Spec, warn func(string)) (_ search.Trial, quitters bool, _ error) {
	spec := s.spec
	spec.N, spec.Groups, spec.Every, spec.Seed = l.N, l.Groups, l.Every, l.Seed
	r, err := bench.Run(ctx, spec, bench.Hooks{Warn: warn})
	if err != nil {
		return search.Trial{}, false, err
	}
	trial := search.Trial{Harm: float64(max(1, r.Rounds)), Broken: !r.Success}
	switch {
	case s.goal == "rounds":
	case r.Audit == nil:
		return trial, false, usage.Errorf("a run ended before its coloring did, so there is no lemma to measure; raise --max-rounds")
	case s.goal == "lemma1":
		trial = search.Trial{Harm: r.Audit.Lemma1Max, Broken: r.Audit.Lemma1Max > 1}
	default:
		trial = search.Trial{Harm: 1 / r.Audit.Lemma2Ratio, Broken: r.Audit.Lemma2Ratio < 0.25}
	}
	return trial, r.Quitters != nil && *r.Quitters > 0, nil
}

func (s *searchFlags) report(found search.Result) searchReport {
	l := found.Layout
	r := searchReport{
		Goal: s.goal, Protocol: s.spec.Protocol, N: l.N, Nu: s.spec.Nu, Hops: l.Hops, Every: l.Every, Groups: l.Groups,
		Runs: found.Runs, BrokenRuns: found.Broken, Checks: len(found.Checks), Version: bench.Version(), source: s.spec.Source,
	}
	var harms []float64
	for _, trial := range found.Checks {
		if harms = append(harms, trial.Harm); trial.Broken {
			r.BrokenChecks++
		}
	}
	slices.Sort(harms)
	if r.Median, r.Worst = harms[len(harms)/2], harms[len(harms)-1]; s.goal == "lemma2" {
		r.Median, r.Worst = 1/r.Median, 1/r.Worst
	}
	return r
}

func (r searchReport) print(w io.Writer) error {
	broke, digits := "broke the lemma", 3
	if r.Goal == "rounds" {
		broke, digits = "failed", 16
	}
	var s sheet
	s.row("Search", "%s of %s, of which %s %s; stations quit in %s", counted(r.Runs, "run"), r.Protocol, grouped(r.BrokenRuns), broke, grouped(r.RunsWithQuitters))
	s.row("Worst", "--layout trap --source %s --n %d --nu %d --hops %d --every %d --groups '%s'", r.source, r.N, r.Nu, r.Hops, r.Every, r.Groups)
	s.row("Checked", "with %s, of which %s %s", counted(r.Checks, "fresh seed"), grouped(r.BrokenChecks), broke)
	s.row("", "%s: median %.*g, worst %.*g", searchGoals[r.Goal], digits, r.Median, digits, r.Worst)
	return s.print(w)
}
