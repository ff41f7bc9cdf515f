// Package cli is the sinrsim command as a library, so that a program can offer the whole command
// line with protocols of its own added.
package cli

import (
	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/cmd/internal/shell"
)

// Main runs the command line in os.Args and returns the exit status.
func Main() int {
	root := &cobra.Command{
		Use:   "sinrsim",
		Short: "Simulate round-based protocols in the SINR model, with exact interference",
	}
	root.AddCommand(studyCommands()...)
	return shell.Execute(root)
}
