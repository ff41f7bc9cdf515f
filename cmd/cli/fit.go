package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

func fitCommand() *cobra.Command {
	var options fit.Options
	var by, where []string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "fit CSV --of COLUMN --law EXPR",
		Short: "Fit a growth law to a CSV file and judge whether the data outgrow it",
		Long: `Fit a growth law to any CSV file (- for standard input), and rank it among rival laws.

The law adds up terms made of columns, with log to base 2. It is read as an upper bound:
  consistent    the law and terms of lower order, of either sign, explain the data
  exceeds       along some swept column, the data need a term that grows faster
  inconclusive  the range or the sample is too small to tell, or too many runs failed

The exit status is 0 whatever the verdict.`,
		Example: `  sinrsim fit out/runs.csv --of spread_rounds --law 'diameter*log(n) + log(n)^2' --by protocol
  sinrsim fit times.csv --of seconds --law 'n*log(n)' --rival n --rival 'n^1.5' --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if options.Resamples < 100 || options.Resamples > 1e6 {
				return usage.Errorf("--resamples must be between 100 and 1000000")
			}
			data, err := readFitRows(args[0], options.Of, where)
			if err != nil {
				return err
			}
			if data.Warning != "" {
				shell.Warn(cmd.ErrOrStderr(), data.Warning)
			}
			options.Inputs = sweep.Inputs(data)
			groups := []table.Group{{Table: data}}
			if len(by) > 0 {
				if groups, err = data.Split(by...); err != nil {
					return err
				}
			}
			results := make([]*fit.Result, len(groups))
			for i, group := range groups {
				if results[i], err = fit.Fit(group.Table, options); err != nil {
					return err
				}
				results[i].Group = group.Label
			}
			return printFits(cmd.OutOrStdout(), results, len(by) > 0, asJSON)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Of, "of", "", "the `column` to explain, or an expression over columns")
	flags.StringVar(&options.Law, "law", "", "the bound, a sum of `terms` over column names")
	flags.StringArrayVar(&options.Rivals, "rival", nil, "another `law` to rank; may be repeated (default: the law's neighbors)")
	flags.StringSliceVar(&options.Along, "along", nil, "the swept `columns` (default: the law's, and others that were varied)")
	flags.StringSliceVar(&by, "by", nil, "fit apart each group of rows that agree in these `columns`")
	flags.StringArrayVar(&where, "where", nil, "use only the rows with `column=value`; may be repeated")
	flags.IntVar(&options.Resamples, "resamples", fit.DefaultResamples, "size of the bootstrap")
	flags.Uint64Var(&options.Seed, "seed", 1, "fixes the bootstrap's draws")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object in place of text")
	cobra.CheckErr(cmd.MarkFlagRequired("of"))
	cobra.CheckErr(cmd.MarkFlagRequired("law"))
	return cmd
}

// readFitRows keeps the rows that have, in each column named, one of the values given for it.
func readFitRows(path, of string, where []string) (data *table.Table, err error) {
	wanted := map[string][]string{}
	for _, condition := range where {
		column, value, ok := strings.Cut(condition, "=")
		if !ok {
			return nil, usage.Errorf("--where takes column=value, not %q", condition)
		}
		wanted[column] = append(wanted[column], value)
	}
	if _, err := os.Stat(filepath.Join(path, sweep.CSVName)); err == nil {
		path = filepath.Join(path, sweep.CSVName)
	}
	if data, err = table.ReadFile(path, of); err != nil {
		return nil, err
	}
	if data, err = data.Matching(wanted); err == nil && len(data.Rows) == 0 {
		return nil, usage.Errorf("no row of %s has %s", data.Name, strings.Join(where, " and "))
	}
	return data, err
}

func printFits(stdout io.Writer, results []*fit.Result, grouped, asJSON bool) error {
	if asJSON {
		var object any = results[0]
		if grouped {
			object = map[string]any{"verdict": fit.Worst(results), "groups": results}
		}
		return json.NewEncoder(stdout).Encode(object)
	}
	var text bytes.Buffer
	for i, r := range results {
		if i > 0 {
			text.WriteString("\n\n")
		}
		describeFit(&text, r)
	}
	_, err := text.WriteTo(stdout)
	return err
}

func describeFit(text *bytes.Buffer, r *fit.Result) {
	w := tabwriter.NewWriter(text, 0, 0, 2, ' ', 0)
	defer w.Flush()
	if r.Group != "" {
		fmt.Fprintf(w, "group\t%s\n", r.Group)
	}
	fmt.Fprintf(w, "law\t%s = O(%s)\nverdict\t%s: %s\n", r.Of, r.Law, r.Verdict, r.Reason)
	if r.Advice != "" {
		fmt.Fprintf(w, "to decide\t%s\n", r.Advice)
	}
	if r.Range != "" {
		fmt.Fprintf(w, "range\t%s\n", r.Range)
	}
	fmt.Fprintf(w, "rows\t%d used, %d failed, %d unusable\n", r.Used, r.Failed, r.Unusable-r.Zero)
	for _, note := range r.Notes {
		fmt.Fprintf(w, "note\t%s\n", note)
	}
	if r.Used == 0 {
		return
	}
	fmt.Fprint(w, "\nterm\tcoefficient (95% interval)\n")
	for _, c := range r.Coefficients {
		fmt.Fprintf(w, "%s\t%s\n", c.Term, c.Interval)
	}
	if len(r.Growth) > 0 {
		fmt.Fprint(w, "\nalong\trange\texponent of data/law\tmargin\tverdict\n")
	}
	for _, g := range r.Growth {
		fmt.Fprintf(w, "%s\t%s\n", strings.Join(g.Cells(), "\t"), g.Verdict)
	}
	fmt.Fprint(w, "\nranking\tΔBIC\tscatter\tverdict\tlower-order terms\n")
	for _, rank := range r.Ranking {
		fmt.Fprintf(w, "%s\t%.1f\t%.1f%%\t%s\t%s\n", rank.Law, rank.DeltaBIC, 100*rank.Scatter, rank.Verdict, cmp.Or(strings.Join(rank.Lower, ", "), "none"))
	}
}
