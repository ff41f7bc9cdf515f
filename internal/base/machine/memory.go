// Package machine tells what this process may use.
package machine

import (
	"math"
	"os"
	"runtime"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync"

	"github.com/pbnjay/memory"
)

// Memory returns the bytes that the machine, its container, the Slurm job and ulimit allow.
func Memory() int64 {
	bytes, _ := leastLimit()
	return bytes
}

// Where says which limit Memory is, such as "in this Slurm job".
func Where() string {
	_, where := leastLimit()
	return where
}

var leastLimit = sync.OnceValues(func() (int64, string) {
	root := os.DirFS("/")
	least, where := min(limit(strconv.FormatUint(memory.TotalMemory(), 10)), 1<<60), "on this machine"
	lower := func(bytes float64, place string) {
		if bytes < least {
			least, where = bytes, place
		}
	}
	lower(slurmLimit(), "in this Slurm job")
	lower(cgroupLimit(root), "in this control group")
	lower(ulimit(root, metric("total"), runtime.GOMAXPROCS(0)+spareThreads), underUlimit)
	return int64(least), where
})

// slurmLimit returns the bytes that the job asked for. A job asks by node or by CPU, so of two limits one is
// left over from the allocation that submitted it, and nothing tells which. The larger is taken: the smaller
// could refuse runs that fit, and where Slurm enforces the true one, the control group shows it.
func slurmLimit() float64 {
	perNode := limit(os.Getenv("SLURM_MEM_PER_NODE"))
	byCPU := limit(os.Getenv("SLURM_MEM_PER_CPU")) * limit(os.Getenv("SLURM_CPUS_ON_NODE"))
	switch {
	case os.Getenv("SLURM_MEM_PER_NODE") == "":
		return byCPU * (1 << 20)
	case os.Getenv("SLURM_MEM_PER_CPU") == "":
		return perNode * (1 << 20)
	}
	return max(perNode, byCPU) * (1 << 20)
}

// metric returns the bytes of one class of the memory that Go has mapped.
func metric(class string) float64 {
	sample := []metrics.Sample{{Name: "/memory/classes/" + class + ":bytes"}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

var unlimited = math.Inf(1)

// limit takes all but a positive number, such as "max", for no limit.
func limit(text string) float64 {
	if x, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && x > 0 {
		return x
	}
	return unlimited
}

// limitAfter reads the number that follows a label at the start of a line.
func limitAfter(text []byte, label string) float64 {
	_, rest, _ := strings.Cut("\n"+string(text), "\n"+label)
	for number := range strings.FieldsSeq(rest) {
		return limit(number)
	}
	return unlimited
}
