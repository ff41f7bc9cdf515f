// Package sweeptest has a simulator that takes no time, for testing what is built on sweeps.
package sweeptest

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Fake draws its results from a formula. The protocols fail, hang, error and panic do as they
// are named.
type Fake struct {
	// Name tells other code apart, and Commit other builds of the same.
	Name, Commit string
	// Before, if set, is called as each run starts.
	Before func(run *plan.Run, workers int)
	// After, if set, may change each result.
	After func(run *plan.Run, result map[string]any)
	// Calls counts the runs that were started.
	Calls atomic.Int64
}

// Flags implements sweep.Simulator.
func (f *Fake) Flags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("fake", pflag.ContinueOnError)
	flags.String("protocol", "sbroadcast", "")
	flags.String("simd", "auto", "")
	flags.String("layout", "uniform", "")
	flags.String("wake-file", "", "")
	flags.Int("n", 1000, "")
	flags.Int("hops", 16, "")
	flags.Int("workers", 0, "")
	flags.Float64("alpha", 3, "")
	for _, name := range f.Parameters() {
		flags.Float64(name, 0.5, "")
	}
	flags.Uint64("seed", 1, "")
	flags.Uint64("layout-seed", 0, "")
	return flags
}

// Parameters implements sweep.Simulator.
func (*Fake) Parameters() []string { return []string{"own-p", "spread-rounds"} }

// Build implements sweep.Simulator.
func (f *Fake) Build() string { return "fake" + f.Name + f.Commit }

// Code implements sweep.Simulator.
func (f *Fake) Code() string { return "code" + f.Name }

func number(run *plan.Run, key string, otherwise float64) float64 {
	if x, err := strconv.ParseFloat(run.Value(key), 64); err == nil {
		return x
	}
	return otherwise
}

// Estimate gives each station a kibibyte and a cost of 1.
func (*Fake) Estimate(run *plan.Run) (int64, float64, error) {
	n := number(run, "n", 1000)
	if n < 1 {
		return 0, 0, errors.New("n must be positive")
	}
	return int64(n) << 10, n, nil
}

// Run implements sweep.Simulator.
func (f *Fake) Run(ctx context.Context, run *plan.Run, workers int, warn func(string)) (any, bool, error) {
	f.Calls.Add(1)
	if f.Before != nil {
		f.Before(run, workers)
	}
	n, diameter := number(run, "n", 1000), number(run, "hops", 16)+float64(run.LayoutSeed%2)
	spread := 20 * diameter * math.Log2(n) * math.Exp(0.1*rand.New(rand.NewPCG(run.Seed, 0)).NormFloat64())
	protocol := run.Value("protocol")
	switch protocol {
	case "hang":
		<-ctx.Done()
		return nil, false, ctx.Err()
	case "error":
		return nil, false, errors.New("=no\ngood")
	case "fail":
		warn("bad luck")
	case "panic":
		panic("bug")
	case "decay":
		spread *= math.Sqrt(n) / 50
	}
	coloring := 10 * math.Pow(math.Log2(n), 2)
	result := map[string]any{
		"n": n, "diameter": diameter, "success": protocol != "fail", "warnings": []any{map[string]int{"x": 1}},
		"spread_rounds": int(spread), "coloring_rounds": int(coloring), "rounds": int(spread) + int(coloring),
		"constants": map[string]float64{"C1": 0.25, "c1": 2, "n": 7},
	}
	if f.After != nil {
		f.After(run, result)
	}
	return result, protocol != "fail", nil
}

// Spec writes a spec into a new temporary folder and returns its path.
func Spec(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// Read returns a file's text.
func Read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
