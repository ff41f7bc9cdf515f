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

// standIns empties the PATH for scripts in place of Slurm's commands; .ci/test-slurm has the real ones.
func standIns(t *testing.T) (tools string, standIn func(name, script string)) {
	tools = t.TempDir()
	t.Setenv("PATH", tools)
	t.Setenv("SLURM_CLUSTERS", "")
	t.Setenv("SBATCH_CLUSTERS", "")
	return tools, func(name, script string) {
		os.WriteFile(filepath.Join(tools, name), []byte("#!/bin/sh\n"+script), 0o777)
	}
}

func TestSubmitsOnlyWhatIsMissing(t *testing.T) {
	tools, standIn := standIns(t)
	standIn("sbatch", `printf '%s\n' "$@" >"$PATH/arguments"; echo Welcome; echo 7`)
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
	standIn("squeue", fmt.Sprintf(`printf 'sinrsim-task:%%s\n' '7 2 RUNNING my name /a
b/%s/job.sh' '7 3 COMPLETING %[1]s' '8 3 RUNNING other /job.sh' '9 N/A RUNNING after-%[1]s' '7 0 PENDING %[1]s'`, batch))
	wantStudy(t, sim, `"queued":24,"missing":24`, "status", dir, "--json")
	wantStudy(t, sim, "24 runs in 3 tasks; 24 already done, 24 already queued", submit...)
}

func TestJobsAreFollowedOnTheirCluster(t *testing.T) {
	tools, standIn := standIns(t)
	standIn("sbatch", `printf '%s\n' "$@" >"$PATH/arguments"; for last; do :; done; echo "sinrsim-task:7 2 PENDING x $last" >"$PATH/queue"; echo '7;far'`)
	standIn("squeue", `case "$SLURM_CLUSTERS $*" in ' '*=far) read -r line <"$PATH/queue"; echo CLUSTER: far; echo "$line";; *=near,far) ;; *) exit 1;; esac`)
	sim, dir := new(sweeptest.Fake), t.TempDir()
	submit := []string{"sweep", sweeptest.Spec(t, fakeStudy), "--out", dir, "--slurm", "--sbatch=--array=0-2%2"}
	if _, err := tryStudy(sim, append(submit, "--sbatch=-Mtypo")...); err == nil || !strings.Contains(err.Error(), "nothing was submitted") {
		t.Errorf("got %v for an unknown cluster", err)
	}
	t.Setenv("SLURM_CLUSTERS", "near,far")
	wantStudy(t, sim, "72 runs in 3 tasks", submit...)
	if got := sweeptest.Read(t, tools, "arguments"); strings.Count(got, "--array") != 1 || !strings.Contains(got, "--array=1-3%2\n") {
		t.Errorf("sbatch got\n%s", got)
	}
	wantStudy(t, sim, `"queued":24,`, "status", dir, "--json")
}

func TestATaskGoesOnPastARunThatIsTooLarge(t *testing.T) {
	_, standIn := standIns(t)
	standIn("sbatch", "echo 7")
	sim, dir := new(sweeptest.Fake), t.TempDir()
	wantStudy(t, sim, "3 runs in 1 tasks", "sweep", sweeptest.Spec(t, "[[runs]]\nn = [10, 1000000, 20]"), "--out", dir, "--slurm", "--shards", "1")
	lists, _ := filepath.Glob(filepath.Join(dir, "slurm", "*", "task-1.runs"))
	wantStudy(t, sim, "2 ok, 0 failed, 0 timed out, 1 with an error", "sweep", "--out", dir, "--memory", "1M", "--task", lists[0])
}
