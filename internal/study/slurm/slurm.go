// Package slurm submits a sweep's shards as a job array, and asks Slurm which are still queued.
//
// A submission is a batch: a folder with the job script, a list of run ids for each task, and
// the tasks' output. The folder's name is the job's, and it exists before sbatch is called, so
// a submission is found again whenever the submitting process dies.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
)

const batchesDir = "slurm"

// Options are passed on to sbatch, unless empty.
type Options struct {
	Partition, Time string
	Megabytes       int64
	Cores           int
	Extra           []string
}

// Submit submits a task for each shard of run ids, and returns the job's id. A task runs the
// command with the path of its list, for ReadTask, as a last argument.
func Submit(ctx context.Context, sweepDir string, shards [][]string, command []string, o Options) (job string, err error) {
	name := "sinrsim-" + time.Now().UTC().Format("20060102-150405-") + rand.Text()[:6]
	dir, err := filepath.Abs(filepath.Join(sweepDir, batchesDir, name))
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	for i, ids := range shards {
		if err := write(taskPath(dir, strconv.Itoa(i+1)), strings.Join(ids, "\n")+"\n"); err != nil {
			return "", err
		}
	}
	scriptPath := filepath.Join(dir, "job.sh")
	if err := write(scriptPath, script(command, dir)); err != nil {
		return "", err
	}
	// Options go as arguments: in #SBATCH lines, their text would be parsed again.
	args := []string{"--parsable", "--job-name=" + name, fmt.Sprintf("--array=1-%d", len(shards)), "--chdir=" + dir, "--output=" + outputPattern(dir)}
	for _, option := range [][2]string{{"--partition=", o.Partition}, {"--time=", o.Time}} {
		if option[1] != "" {
			args = append(args, option[0]+option[1])
		}
	}
	if o.Megabytes > 0 {
		args = append(args, fmt.Sprintf("--mem=%dM", o.Megabytes))
	}
	if o.Cores > 0 {
		args = append(args, fmt.Sprintf("--cpus-per-task=%d", o.Cores))
	}
	answer, err := call(ctx, "sbatch", append(append(args, o.Extra...), scriptPath)...)
	job, _, _ = strings.Cut(strings.TrimSpace(answer), ";")
	return job, err
}

// outputPattern keeps Slurm from reading the folder's own name as a pattern.
func outputPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		// A backslash turns patterns off, so all tasks share one file.
		return strings.ReplaceAll(filepath.Join(dir, "tasks.out"), `\`, `\\`)
	}
	return filepath.Join(strings.ReplaceAll(dir, "%", "%%"), "task-%a.out")
}

func script(command []string, dir string) string {
	var words []string
	for _, word := range command {
		words = append(words, quote(word))
	}
	before, after, _ := strings.Cut(taskPath(dir, "\x00"), "\x00")
	return fmt.Sprintf("#!/bin/sh\nexec %s %s\"$SLURM_ARRAY_TASK_ID\"%s\n", strings.Join(words, " "), quote(before), after)
}

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

func taskPath(batchDir, task string) string { return filepath.Join(batchDir, "task-"+task+".runs") }

// ReadTask returns the set of run ids in a task's list.
func ReadTask(path string) (map[string]bool, error) {
	text, err := os.ReadFile(path)
	ids := map[string]bool{}
	for id := range strings.FieldsSeq(string(text)) {
		ids[id] = true
	}
	return ids, err
}

func write(path, text string) error {
	return outfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// Task is one task of a job array that is waiting or running.
type Task struct {
	Job   string `json:"job"`
	Task  string `json:"task"`
	State string `json:"state"`
}

// Queue returns the sweep's tasks that Slurm still holds, and the ids of their runs. It calls
// squeue only if something was ever submitted from the folder.
func Queue(ctx context.Context, sweepDir string) (tasks []Task, runs map[string]bool, err error) {
	tasks, runs = []Task{}, map[string]bool{}
	entries, err := os.ReadDir(filepath.Join(sweepDir, batchesDir))
	if sweepDir == "" || errors.Is(err, fs.ErrNotExist) || err == nil && len(entries) == 0 {
		return tasks, runs, nil
	} else if err != nil {
		return tasks, runs, err
	}
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	answer, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--format=%j %F %K %T", "--name="+strings.Join(names, ","))
	if err != nil {
		return tasks, runs, err
	}
	for line := range strings.Lines(answer) {
		// A task that is completing has ended or been cancelled, and starts no more runs.
		fields := strings.Fields(line)
		if len(fields) != 4 || fields[3] == "COMPLETING" {
			continue
		}
		ids, err := ReadTask(taskPath(filepath.Join(sweepDir, batchesDir, fields[0]), fields[2]))
		if err != nil {
			return tasks, runs, err
		}
		for id := range ids {
			runs[id] = true
		}
		tasks = append(tasks, Task{fields[1], fields[2], fields[3]})
	}
	return tasks, runs, nil
}

// Available returns an error unless jobs can be submitted from here.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return usage.Errorf("--slurm needs sbatch, which is not on the PATH; without Slurm, run each part with --shard i/n")
	}
	return nil
}

func call(ctx context.Context, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	// A user's defaults for squeue, such as one partition, would hide tasks.
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "SQUEUE_") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	answer, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed: %s", program, cmp.Or(strings.Join(strings.Fields(stderr.String()), " "), err.Error()))
	}
	return string(answer), nil
}
