//go:build unix

package sweep

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

// TestCrashes runs itself in a second process, which dies or runs out of disk during a sweep.
func TestCrashes(t *testing.T) {
	if crash := os.Getenv("SWEEP_CRASH"); crash != "" {
		p := &trial{limits: Limits{Cores: 1, Memory: 1 << 30}}
		p.Before = func(*plan.Run, int) {
			switch {
			case p.Calls.Load() != 12:
			case crash == "kill":
				syscall.Kill(os.Getpid(), syscall.SIGKILL)
				select {}
			default:
				syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 100, Max: 100})
			}
		}
		if err := p.run(t.Context(), os.Getenv("SWEEP_SPEC"), os.Getenv("SWEEP_DIR")); errors.Is(err, syscall.EFBIG) {
			os.Exit(3)
		}
		return
	}
	for crash, status := range map[string]int{"kill": -1, "full": 3} {
		dir := t.TempDir()
		child := exec.Command(os.Args[0], "-test.run=^TestCrashes$")
		child.Env = append(os.Environ(), "SWEEP_CRASH="+crash, "SWEEP_DIR="+dir, "SWEEP_SPEC="+sweeptest.Spec(t, grid))
		if output, err := child.CombinedOutput(); child.ProcessState.ExitCode() != status {
			t.Fatalf("%s: %v\n%s", crash, err, output)
		}
		checkGrid(t, new(trial).finish(t, grid, dir, 30-11))
	}
}
