package cli_test

import (
	"os"

	"github.com/sinrsim/sinrsim/cmd/cli"
)

// A program's main function is os.Exit(cli.Main()). This example supplies the arguments too.
func ExampleMain() {
	defer func(args []string) { os.Args = args }(os.Args)
	os.Args = []string{"sinrsim", "layout", "--layout", "knots", "--n", "3", "--hops", "2", "--dim", "1", "--epsilon", "0"}
	cli.Main()
	// Output:
	// id,x
	// 0,0
	// 1,0.99
	// 2,1.98
}
