package cli

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"sinrsim": func() { os.Exit(Main()) }, "namesakes": namesakes, "weigher": weigher, "relays": relays, "faulty": faulty})
}

// TestScripts runs testdata/script. Besides testscript's own commands, "status N ARGS" runs sinrsim
// and checks its exit status.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:       "testdata/script",
		Condition: heavy.Condition,
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"status": checkStatus},
	})
}

func checkStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("sinrsim", args[1:]...)); ok {
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}
