package slurm

import (
	"cmp"
	"os"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// Options are passed on to sbatch, unless empty.
type Options struct {
	Partition, Time string
	Megabytes       int64
	Cores           int
	// Tasks is the size of the array that the user's options ask for, or 0.
	Tasks int

	throttle, clusters string
	extra              []string
}

// Add takes options in sbatch's own spelling. It refuses those with which no job would be submitted.
func (o *Options) Add(options []string) error {
	o.clusters = cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	for _, option := range options {
		if len(option) < 2 || option[0] != '-' || option == "--" {
			return usage.Errorf("--sbatch takes one of sbatch's options, as in --sbatch=--account=lab, not %q", option)
		}
		for _, single := range unbundle(option) {
			switch name, value := longForm(single); name {
			case "array":
				if !o.setArray(value) {
					return usage.Errorf("cannot read --sbatch=%s; write it as --array=1-100%%8, or --array=%%8 for the throttle alone", option)
				}
			case "clusters":
				if o.clusters = value; value == "" {
					return usage.Errorf("--sbatch=%s needs its value in the same word, as in --sbatch=--clusters=name", option)
				}
			case "quiet": // would hide the job's id
			case "":
				o.extra = append(o.extra, single)
			default:
				return usage.Errorf("with --sbatch=%s, sbatch would not submit the sweep; --dry-run lists its runs", option)
			}
		}
	}
	return nil
}

// unbundle parts -Ha1-9 into -H and -a1-9.
func unbundle(option string) []string {
	const withoutValue = "hHOQsvVW"
	if len(option) > 2 && strings.IndexByte(withoutValue, option[1]) >= 0 {
		return append([]string{option[:2]}, unbundle("-"+option[2:])...)
	}
	return []string{option}
}

// watched are the options that matter here. As sbatch takes any unique start of a name, each has
// the shortest that it may be.
var watched = []struct{ name, shortest, letter string }{
	{"array", "ar", "a"}, {"clusters", "cluster", "M"}, {"quiet", "qu", "Q"},
	{"wrap", "wr", ""}, {"test-only", "te", ""}, {"help", "he", "h"}, {"usage", "usa", ""}, {"version", "vers", "V"},
}

// longForm returns the name and value of an option, if it is watched.
func longForm(option string) (name, value string) {
	given, value, _ := strings.Cut(option[2:], "=")
	for _, w := range watched {
		if option[1:2] == w.letter {
			return w.name, strings.TrimSpace(option[2:])
		} else if option[1] == '-' && strings.HasPrefix(w.name, given) && strings.HasPrefix(given, w.shortest) {
			return w.name, value
		}
	}
	return "", ""
}

var (
	arraySpec  = pattern.New(`^([^%]*)(%\d+)?$`)
	arrayRange = pattern.New(`^(\d{1,7})(?:-(\d{1,7})(?::(\d{1,7}))?)?$`)
)

// setArray keeps only the number of indices, since every list of runs must have its task.
func (o *Options) setArray(value string) bool {
	parts := arraySpec().FindStringSubmatch(value)
	if parts == nil || value == "" {
		return false
	}
	if o.Tasks, o.throttle = 0, parts[2]; parts[1] == "" {
		return true
	}
	for indices := range strings.SplitSeq(parts[1], ",") {
		numbers := arrayRange().FindStringSubmatch(indices)
		if numbers == nil {
			return false
		}
		first, _ := strconv.Atoi(numbers[1])
		last, _ := strconv.Atoi(cmp.Or(numbers[2], numbers[1]))
		step, _ := strconv.Atoi(cmp.Or(numbers[3], "1"))
		if last < first || step == 0 {
			return false
		}
		o.Tasks += (last-first)/step + 1
	}
	return true
}
