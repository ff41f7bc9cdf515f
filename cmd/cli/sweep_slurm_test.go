//go:build unix

package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

// TestSubmitsOnlyWhatIsMissing has stand-ins for Slurm's commands; .ci/test-slurm has the real ones.
func TestSubmitsOnlyWhatIsMissing(t *testing.T) {
	tools := t.TempDir()
	standIn := func(name, script string) {
		os.WriteFile(filepath.Join(tools, name), []byte("#!/bin/sh\n"+script), 0o777)
	}
	standIn("sbatch", `printf '%s\n' "$@" >"$PATH/arguments"; echo '7;cluster'`)
	t.Setenv("PATH", tools)
	sim, dir := new(sweeptest.Fake), filepath.Join(t.TempDir(), "it's $HOME `x` 5%\n#SBATCH")
	submit := []string{"sweep", sweeptest.Spec(t, fakeStudy), "--out", dir, "--slurm", "--shards", "3", "--partition", "a b", "--time", "1:00", "--mem", "2G"}

	wantStudy(t, sim, "submitted job 7: 72 runs in 3 tasks", submit...)
	if got := sweeptest.Read(t, tools, "arguments"); !strings.Contains(got, "--array=1-3\n") || !strings.Contains(got, "--partition=a b\n--time=1:00\n--mem=2048M\n") {
		t.Errorf("sbatch got\n%s", got)
	}
	batches, _ := os.ReadDir(filepath.Join(dir, "slurm"))
	batch := batches[0].Name()

	// The script's words, as a shell sees them, are the first task's command line.
	script := strings.Replace(sweeptest.Read(t, dir, "slurm", batch, "job.sh"), "exec ", `SLURM_ARRAY_TASK_ID=1; printf '%s\0' `, 1)
	words, err := exec.Command("/bin/sh", "-c", script).Output()
	if err != nil {
		t.Fatal(err)
	}
	wantStudy(t, sim, "24 of 72 runs done", strings.Split(strings.TrimSuffix(string(words), "\x00"), "\x00")[1:]...)

	standIn("squeue", "echo down >&2; exit 1")
	if _, err := tryStudy(sim, submit...); err == nil || !strings.Contains(err.Error(), "squeue failed: down") {
		t.Errorf("got %v while the queue is unknown", err)
	}
	standIn("squeue", fmt.Sprintf("echo %s 7 2 RUNNING; echo %[1]s 7 3 COMPLETING", batch))
	wantStudy(t, sim, `"queued":24,"missing":24`, "status", dir, "--json")
	wantStudy(t, sim, "24 runs in 3 tasks; 24 already done, 24 already queued", submit...)
}
