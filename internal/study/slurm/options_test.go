package slurm

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

func TestOptionsAreReadAsSbatchReadsThem(t *testing.T) {
	t.Setenv("SLURM_CLUSTERS", "")
	t.Setenv("SBATCH_CLUSTERS", "env")
	for options, want := range map[string]string{
		"--array=0-99%8":                      "100 %8 env []",
		"--arr=%4":                            "0 %4 env []",
		"-HQa0-15:4,20":                       "5  env [-H]",
		"--cluster=a --cluster-constraint=b":  "0  a [--cluster-constraint=b]",
		"-Ma,b -Jarray -Aha --account=--wrap": "0  a,b [-Jarray -Aha --account=--wrap]",
		"--verbose --quiet --use-min-nodes":   "0  env [--verbose --use-min-nodes]",
	} {
		var o Options
		if err := o.Add(strings.Fields(options)); err != nil || fmt.Sprintf("%d %s %s %s", o.Tasks, o.throttle, o.clusters, o.extra) != want {
			t.Errorf("%s: got %+v and %v, want %s", options, o, err, want)
		}
	}
	for option := range strings.FieldsSeq("lab - -- --array -a9-1 --array=1-9:0 --array=1-9% -M --clusters --wrap=true --test --help -HV") {
		if err := new(Options).Add([]string{option}); !usage.Is(err) {
			t.Errorf("%s: got %v", option, err)
		}
	}
}
