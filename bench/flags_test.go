package bench_test

import (
	"testing"

	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
)

func TestAProgramsOwnFlagWins(t *testing.T) {
	spec, flags := bench.DefaultSpec(), pflag.NewFlagSet("", pflag.ContinueOnError)
	own := flags.String("alpha", "", "")
	spec.AddAllFlags(flags)
	if err := flags.Parse([]string{"--alpha", "mine", "--beta", "2"}); err != nil || *own != "mine" || spec.Alpha != 3 || spec.Beta != 2 {
		t.Errorf("got %q, α = %g, β = %g: %v", *own, spec.Alpha, spec.Beta, err)
	}
}

// A program that defines a flag after AddFlags would panic if AddFlags gained its name.
func TestAddFlagsGainsNoFlag(t *testing.T) {
	spec, flags, count := bench.DefaultSpec(), pflag.NewFlagSet("", pflag.ContinueOnError), 0
	spec.AddFlags(flags)
	if flags.VisitAll(func(*pflag.Flag) { count++ }); count != 45 {
		t.Errorf("%d flags, want the first release's 45", count)
	}
}
