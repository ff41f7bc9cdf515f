// Package heavy is the one switch for test cases that need much time or memory. Plain go test leaves
// them out, and SINRSIM_HEAVY=1 runs them, as .ci/run and make faults do.
package heavy

import (
	"os"
	"testing"
)

// On reports whether heavy cases run. A test may use it to draw more cases of a kind that it always checks.
func On() bool { return os.Getenv("SINRSIM_HEAVY") == "1" }

// Only skips the test or subtest unless heavy cases run.
func Only(t testing.TB) {
	t.Helper()
	if !On() {
		t.Skip("a heavy case: SINRSIM_HEAVY=1 runs it")
	}
}
