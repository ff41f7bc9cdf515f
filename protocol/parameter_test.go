package protocol

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// registerRange registers a protocol with one parameter, whose name is the protocol's and "-x".
func registerRange(valid string, byDefault float64) string {
	name := fmt.Sprint("test-", registered+1, "-x")
	return register(Handlers[token, token]{Parameters: []Parameter{{Name: name, Default: byDefault, Range: valid}}})
}

func TestAParameterStaysInItsRange(t *testing.T) {
	network := newNetwork(t, pair, oneWorker)
	for _, c := range []struct {
		valid, words    string
		inside, outside []float64
	}{
		{"", "a number", []float64{0, -math.MaxFloat64, math.MaxFloat64}, []float64{math.NaN(), math.Inf(1)}},
		{"[0, 1]", "at least 0 and at most 1", []float64{0, 1}, []float64{-5e-324, math.Nextafter(1, 2)}},
		{"(0,1)", "above 0 and below 1", []float64{5e-324, math.Nextafter(1, 0)}, []float64{0, 1}},
		{"[ 1e3 , inf )", "at least 1000", []float64{1000, math.MaxFloat64}, []float64{999}},
		{"(-inf, -0.5]", "at most -0.5", []float64{-0.5, -1e300}, []float64{0}},
	} {
		o := DefaultOptions()
		o.Protocol = registerRange(c.valid, c.inside[0])
		flag := o.Protocol + "-x"
		try := func(x float64) error {
			o.Parameters = map[string]float64{flag: x}
			_, err := network.Run(t.Context(), o)
			return err
		}
		for _, x := range c.inside {
			if err := try(x); err != nil {
				t.Errorf("%q: %v", c.valid, err)
			}
		}
		for _, x := range c.outside {
			if got, want := fmt.Sprint(try(x)), fmt.Sprintf("--%s must be %s, not %g", flag, c.words, x); got != want {
				t.Errorf("%q: got %q, want %q", c.valid, got, want)
			}
		}
	}
}

func TestARangeMustBeAnIntervalWithTheDefault(t *testing.T) {
	for _, valid := range []string{"0..1", "[0, 1", "[0]", "[0, 1, 2]", "[0,1,2]", "[a, 1]", "[0, 1e999]", "[nan, 1]", "[1, 0]", "(0.5, 1]", "[1, 2]"} {
		func() {
			defer func() {
				if cause := fmt.Sprint(recover()); !strings.Contains(cause, valid) || !strings.Contains(cause, "-x") {
					t.Errorf("%q: got the panic %s", valid, cause)
				}
			}()
			registerRange(valid, 0.5)
		}()
	}
}
