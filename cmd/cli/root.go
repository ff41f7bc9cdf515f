// Package cli is the sinrsim command as a library, so that a program can offer the whole command
// line with protocols of its own: call protocol.Register, and then Main.
package cli

import (
	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

// Main runs the command line in os.Args and returns the exit status.
//
// A sweep does its runs in further processes of the same program, with the same arguments. What
// the program does before Main is repeated in each, and there Main does not return.
func Main() int {
	sweep.Serve(benchSimulator{})
	return shell.Execute(rootCommand())
}

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "sinrsim",
		Short: "Simulate round-based protocols in the SINR model, with exact interference",
		Long: `sinrsim simulates round-based protocols in the SINR model. It counts the interference of every
transmitter, however far, and decides each reception as the plain formula would.

Exit status: 0 done, 1 the protocol ran and failed, 2 bad input, 3 another error, 130 interrupted.`,
		Example: `  sinrsim run
  sinrsim run stations.csv --range auto --plot run.png`,
		Version: "in the template", // which spares other commands the work of finding it
	}
	cobra.AddTemplateFunc("buildVersion", bench.Version)
	root.SetVersionTemplate("sinrsim {{buildVersion}}\n")
	root.AddCommand(runCommand(), resolveCommand(), layoutCommand(), inspectCommand(), constantsCommand())
	root.AddCommand(studyCommands()...)
	root.SetUsageTemplate(groupedUsage(root.UsageTemplate()))
	return root
}
