package cli

import (
	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/cmd/internal/shell"
)

// studyCommands returns the commands that run and judge many runs.
func studyCommands() []*cobra.Command {
	var sim benchSimulator
	return []*cobra.Command{verifyCommand(sim), sweepCommand(sim), statusCommand(sim), fitCommand(), reportCommand(sim), searchCommand()}
}

// sweepWarner prints each warning once, however often the journals are read.
func sweepWarner(cmd *cobra.Command) func(string) {
	said := map[string]bool{}
	return func(text string) {
		if !said[text] {
			said[text] = true
			shell.Warn(cmd.ErrOrStderr(), text)
		}
	}
}
