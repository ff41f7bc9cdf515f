// This program is sinrsim with three more protocols, one to a file: mis, local-broadcast and
// slotted-aloha.
package main

import (
	"os"

	"github.com/sinrsim/sinrsim/cmd/cli"
)

func main() { os.Exit(cli.Main()) }
