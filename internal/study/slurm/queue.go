package slurm

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
)

// Task is one task of a job array that is waiting or running.
type Task struct {
	Job   string `json:"job"`
	Task  string `json:"task"`
	State string `json:"state"`
}

// Queue returns the sweep's tasks that Slurm still holds, and the ids of their runs. It asks only
// the clusters to which something was submitted from the folder.
func Queue(ctx context.Context, sweepDir string) (tasks []Task, runs map[string]bool, err error) {
	tasks, runs = []Task{}, map[string]bool{}
	dir := filepath.Join(sweepDir, batchesDir)
	entries, err := os.ReadDir(dir)
	if sweepDir == "" || errors.Is(err, fs.ErrNotExist) {
		return tasks, runs, nil
	} else if err != nil {
		return tasks, runs, err
	}
	batches := map[string][]string{} // by their clusters
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), batchPrefix) {
			continue
		}
		clusters, err := os.ReadFile(filepath.Join(dir, entry.Name(), clustersName))
		if err != nil { // a batch of the first release
			clusters = []byte(os.Getenv("SLURM_CLUSTERS"))
		}
		batches[string(clusters)] = append(batches[string(clusters)], entry.Name())
	}
	for _, clusters := range slices.Sorted(maps.Keys(batches)) {
		answer, err := squeue(ctx, clusters)
		if err != nil && clusters != "" {
			err = fmt.Errorf("%w; if %s is gone for good, delete %s in %s", err, clusters, strings.Join(batches[clusters], " and "), dir)
		}
		if err != nil {
			return tasks, runs, err
		}
		for entry := range strings.SplitSeq(answer, entryMark) {
			// A task that is completing has ended or been cancelled, and starts no more runs.
			fields := queueEntry().FindStringSubmatch(entry)
			if fields == nil || fields[3] == "COMPLETING" {
				continue
			}
			at := slices.IndexFunc(batches[clusters], func(batch string) bool { return strings.Contains(entry, batch) })
			if at < 0 {
				continue
			}
			ids, err := ReadTask(taskPath(filepath.Join(dir, batches[clusters][at]), fields[2]))
			if errors.Is(err, fs.ErrNotExist) { // an index that has no list does no runs
				continue
			} else if err != nil {
				return tasks, runs, err
			}
			maps.Copy(runs, ids)
			tasks = append(tasks, Task{fields[1], fields[2], fields[3]})
		}
	}
	return tasks, runs, nil
}

// entryMark starts each task's entry, in which a name or a path may span lines.
const entryMark = "sinrsim-task:"

var queueEntry = pattern.New(`^(\d+) (\d+) (\S+) `)

// squeue lists all tasks. The name is asked for too, as a site's wrapper may submit a copy of the script.
func squeue(ctx context.Context, clusters string) (string, error) {
	args := []string{"--noheader", "--all", "--array", "--format=" + entryMark + "%F %K %T %j %o"}
	if clusters != "" {
		args = append(args, "--clusters="+clusters)
	}
	// A user's defaults, such as one partition or another cluster, would hide tasks.
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SLURM_CLUSTERS=")
	})
	return call(ctx, "squeue", env, args...)
}
