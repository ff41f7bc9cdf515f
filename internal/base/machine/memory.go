// Package machine tells what this process may use.
package machine

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"

	"github.com/pbnjay/memory"
)

// Memory returns the bytes that the machine, its container or the Slurm job allows.
var Memory = sync.OnceValue(func() int64 {
	least := math.Inf(1)
	limit := func(text string, unit float64) {
		if x, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && x > 0 {
			least = min(least, x*unit)
		}
	}
	limit(strconv.FormatUint(memory.TotalMemory(), 10), 1)
	limit(os.Getenv("SLURM_MEM_PER_NODE"), 1<<20)
	if cores, err := strconv.ParseFloat(os.Getenv("SLURM_CPUS_ON_NODE"), 64); err == nil {
		limit(os.Getenv("SLURM_MEM_PER_CPU"), cores*(1<<20))
	}
	files := []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}
	groups, _ := os.ReadFile("/proc/self/cgroup")
	if _, group, ok := strings.Cut(string(groups), "0::/"); ok {
		for group = path.Clean(strings.TrimSpace(group)); group != "." && group != "/"; group = path.Dir(group) {
			files = append(files, path.Join("/sys/fs/cgroup", group, "memory.max"))
		}
	}
	for _, file := range files {
		text, _ := os.ReadFile(file)
		limit(string(text), 1)
	}
	return int64(min(least, 1<<60))
})
