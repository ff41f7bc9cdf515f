// This program is sinrsim with four more protocols, one to a file: mis, local-broadcast,
// slotted-aloha and contention.
package main

import (
	"os"

	"github.com/sinrsim/sinrsim/cmd/cli"
)

func main() { os.Exit(cli.Main()) }
