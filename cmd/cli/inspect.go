package cli

import (
	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/bench"
)

func inspectCommand() *cobra.Command {
	spec, asJSON := bench.DefaultSpec(), false
	cmd := &cobra.Command{
		Use:   "inspect [FILE]",
		Short: "Measure a network's communication graph",
		Long: `Measure the graph that joins stations within 1-epsilon ranges. The diameter is that of the
source's component: exact where that is cheap, and otherwise a pair of bounds.`,
		Example: `  sinrsim inspect stations.csv --range 50
  sinrsim inspect --layout clusters --n 1e6 --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			takeFile(&spec, args)
			status := newStatusLine(cmd.ErrOrStderr())
			found, err := bench.Inspect(cmd.Context(), spec, status.hooks())
			if status.end(); err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), found)
			}
			var s sheet
			s.describe(spec, found.Description)
			s.row("Connects", "from a range of %v on", found.ConnectingRange)
			return s.print(cmd.OutOrStdout())
		},
	}
	addSpecFlags(cmd, &spec, "stations", "radio", "movement", "source", "computing")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object in place of text")
	addProfiles(cmd, noInputs)
	return cmd
}
