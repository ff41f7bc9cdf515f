package cli

import "github.com/spf13/cobra"

// studyCommands returns the commands that run and judge many runs.
func studyCommands() []*cobra.Command { return nil }
