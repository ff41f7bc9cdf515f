// Command sinrsim runs round-based protocols in the SINR model. See 'sinrsim --help'.
package main

import (
	"os"

	"github.com/sinrsim/sinrsim/cmd/cli"
)

func main() { os.Exit(cli.Main()) }
