// Command sinrsim runs round-based protocols in the SINR model. See 'sinrsim --help'.
package main

import (
	"os"

	_ "github.com/sinrsim/sinrsim" // the source, by which sweeps know the same code
	"github.com/sinrsim/sinrsim/cmd/cli"
)

func main() { os.Exit(cli.Main()) }
