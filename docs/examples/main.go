// This program is sinrsim with five more protocols, one to a file: mis, local-broadcast,
// slotted-aloha, contention and hopping.
package main

import (
	"os"

	"github.com/sinrsim/sinrsim/cmd/cli"
)

func main() { os.Exit(cli.Main()) }
