// Package slurm submits a sweep's shards as a job array, and asks Slurm which are still queued.
//
// A submission is a batch: a folder with the job script, a list of run ids for each task, and
// the tasks' output. It exists before sbatch is called, and its unique name is in the script's
// path, which squeue shows. So a job is found whatever it is called, and whenever the submitting
// process dies.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
)

const (
	batchesDir  = "slurm"
	batchPrefix = "sinrsim-"
	// clustersName is a batch's file with what to give squeue's --clusters; empty for the local one.
	clustersName = "clusters"
)

var jobAnswer = pattern.New(`(?m)^(\d+)(?:;(\S+))?\s*$`)

// Submit submits a task for each shard of run ids, and returns the job's id. A task runs the
// command with the path of its list, for ReadTask, as a last argument.
func Submit(ctx context.Context, sweepDir string, shards [][]string, command []string, o Options) (job string, err error) {
	if o.clusters != "" {
		if _, err := squeue(ctx, o.clusters); err != nil {
			return "", usage.Errorf("nothing was submitted, as jobs on %s could not be followed: %w", o.clusters, err)
		}
	}
	name := batchPrefix + time.Now().UTC().Format("20060102-150405-") + rand.Text()[:6]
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
	if err := cmp.Or(write(scriptPath, script(command, dir)), write(filepath.Join(dir, clustersName), o.clusters)); err != nil {
		return "", err
	}
	// Options go as arguments: in #SBATCH lines, their text would be parsed again.
	args := []string{"--parsable", "--job-name=" + name, fmt.Sprintf("--array=1-%d%s", len(shards), o.throttle), "--chdir=" + dir, "--output=" + outputPattern(dir)}
	for _, option := range [][2]string{{"--partition=", o.Partition}, {"--time=", o.Time}, {"--clusters=", o.clusters}} {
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
	answer, err := call(ctx, "sbatch", os.Environ(), append(append(args, o.extra...), scriptPath)...)
	// A site's wrapper may print more. With --wait, sbatch fails if a task does.
	ids := jobAnswer().FindStringSubmatch(answer)
	if ids == nil {
		return "", cmp.Or(err, fmt.Errorf("sbatch gave no job id, but said %q", answer))
	}
	if ids[2] != "" { // the one cluster that has the job
		err = cmp.Or(err, write(filepath.Join(dir, clustersName), ids[2]))
	}
	return ids[1], err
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

// Available returns an error unless jobs can be submitted from here.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return usage.Errorf("--slurm needs sbatch, which is not on the PATH; without Slurm, run each part with --shard i/n")
	}
	return nil
}

func call(ctx context.Context, program string, env []string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr, cmd.Env = &stderr, env
	answer, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s failed: %s", program, cmp.Or(strings.Join(strings.Fields(stderr.String()), " "), err.Error()))
	}
	return string(answer), err
}
