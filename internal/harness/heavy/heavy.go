// Package heavy is the one switch for test cases that need much time or memory. Plain go test leaves
// them out, and SINRSIM_HEAVY=1 runs them, as .ci/run and make faults do.
package heavy

import (
	"fmt"
	"os"
	"testing"
)

// On reports whether heavy cases run.
func On() bool { return os.Getenv("SINRSIM_HEAVY") == "1" }

// Size returns full if heavy cases run, and else light. It suits a count of seeds or of stations.
func Size[T any](light, full T) T {
	if On() {
		return full
	}
	return light
}

// Condition gives testscript the condition "heavy", so that a script can start with "[!heavy] skip".
func Condition(name string) (bool, error) {
	if name != "heavy" {
		return false, fmt.Errorf("unknown condition %q", name)
	}
	return On(), nil
}

// Only skips the test or subtest unless heavy cases run.
func Only(t testing.TB) {
	t.Helper()
	if !On() {
		t.Skip("a heavy case: SINRSIM_HEAVY=1 runs it")
	}
}
