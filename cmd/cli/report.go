package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/report"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

func reportCommand(sim sweep.Simulator) *cobra.Command {
	var specPath string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Turn a sweep's results into an HTML page with verdicts and figures",
		Long: `Write DIR/report.html, one self-contained page with verdicts, success rates and plots, and
each plot also as SVG and PDF in DIR/figures. The spec's [[figures]] tables choose the plots;
without any, each protocol is shown against its bound.`,
		Example: `  sinrsim report out
  sinrsim report out --spec study.toml`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := args[0]
			spec, missing, err := refreshSweep(cmd.Context(), sim, dir, sweepWarner(cmd))
			if err == nil && specPath != "" {
				spec, err = plan.ReadFile(specPath, sweep.FlagNames(sim))
			}
			if err != nil {
				return err
			}
			var inputs []string
			runs, err := table.ReadColumns(filepath.Join(dir, sweep.CSVName), func(header []string) []string {
				inputs = sweep.Inputs(&table.Table{Columns: header})
				return append(report.Columns(spec, allClaims()), inputs...)
			})
			if err != nil {
				return err
			}
			if inputs == nil {
				return usage.Errorf("%s does not start with the columns that a sweep writes; for any other CSV, use fit", runs.Name)
			}
			r, err := report.New(cmd.Context(), runs, inputs, spec, allClaims())
			if err != nil {
				return err
			}
			if r.Missing = missing; missing > 0 {
				sweepWarner(cmd)(fmt.Sprintf("the sweep is not finished: %d of %d runs are still to do", missing, missing+r.Runs))
			}
			if r.Warning != "" {
				sweepWarner(cmd)(r.Warning)
			}
			for _, f := range r.Figures {
				if !f.Drawable() {
					sweepWarner(cmd)(fmt.Sprintf("the figure %s has no point to draw", f.Name))
				}
			}
			if err := r.Write(dir); err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(r)
			}
			return printVerdicts(cmd.OutOrStdout(), r, dir)
		},
	}
	cmd.Flags().StringVar(&specPath, "spec", "", "take the title and the figures from this `file`, not from the spec that DIR records")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the report's numbers as one JSON object")
	return cmd
}

// refreshSweep brings runs.csv up to date, and returns the folder's spec and how many runs it
// lacks. A published folder may have no journal, or only runs.csv; that is taken as it is.
func refreshSweep(ctx context.Context, sim sweep.Simulator, dir string, warn func(string)) (spec *plan.Spec, missing int, err error) {
	if !sweep.HasJournal(dir) {
		path := filepath.Join(dir, sweep.SpecName)
		if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
			return &plan.Spec{}, 0, nil
		}
		spec, err = plan.ReadFile(path, sweep.FlagNames(sim))
		return spec, 0, err
	}
	s, err := sweep.Open(sim, dir, warn)
	if err != nil {
		return nil, 0, err
	}
	records, err := s.Collect(ctx)
	return s.Plan.Spec, records.Count(s.Plan, "", nil).Missing, err
}

func printVerdicts(stdout io.Writer, r *report.Report, dir string) error {
	var text bytes.Buffer
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, f := range r.Figures {
		for _, fit := range f.Fits {
			reason := fit.Reason
			if fit.Advice != "" {
				reason += ". To decide: " + fit.Advice
			}
			if fit.Range != "" {
				reason += ". Range: " + fit.Range
			}
			fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", f.Name, fit.Group, fit.Verdict, strings.TrimSuffix(reason+". "+f.Caveat(), ". "))
		}
	}
	fmt.Fprintln(w, filepath.Join(dir, report.PageName))
	w.Flush()
	_, err := text.WriteTo(stdout)
	return err
}
