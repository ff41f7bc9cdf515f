// Command sinrbench compares, tracks and profiles the benchmarks of a checkout. See 'sinrbench --help'.
package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/cmd/internal/shell"
)

func main() { os.Exit(shell.Execute(rootCommand())) }

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:     "sinrbench",
		Short:   "Compare, track and profile the benchmarks of a checkout",
		Example: "  sinrbench compare main --scenes standard",
	}
	root.CompletionOptions.DisableDefaultCmd = true
	root.AddCommand(compareCommand(), historyCommand(), profileCommand())
	return root
}
