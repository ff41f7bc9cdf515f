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

func TestAPowerTakesTheUnitsOfAColumn(t *testing.T) {
	for text, want := range map[string]float64{"1W": 1e3, "2 kW": 2e6, "0dBW": 1e3, "500uW": 0.5, "500µW": 0.5, "1/2mW": 0.5, "3.MW": 3, "0DBM": 1, "3dB": 0, "3": 0, "0W": 0, "1e308kW": 0} {
		spec, flags := bench.DefaultSpec(), pflag.NewFlagSet("", pflag.ContinueOnError)
		spec.AddFlags(flags)
		if err := flags.Set("power", text); spec.Power != want || (err == nil) != (want > 0) {
			t.Errorf("%s: got %g mW, %v", text, spec.Power, err)
		}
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
