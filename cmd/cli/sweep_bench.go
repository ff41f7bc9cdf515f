package cli

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/base/program"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/protocol"
)

var startArgs = slices.Clone(os.Args)

// childArgs returns the command line for the processes that do a sweep's runs. A program that sets
// os.Args itself, as a test does, gets none: starting it again could do anything.
func childArgs() []string {
	if len(startArgs) == 0 || !slices.Equal(os.Args[1:], startArgs[1:]) {
		return nil
	}
	return startArgs
}

// benchSimulator does a sweep's runs as the run command would.
type benchSimulator struct{}

func (benchSimulator) bind() (*bench.Spec, *pflag.FlagSet) {
	spec, flags := bench.DefaultSpec(), pflag.NewFlagSet("run", pflag.ContinueOnError)
	spec.AddAllFlags(flags)
	return &spec, flags
}

func (b benchSimulator) spec(run *plan.Run) (*bench.Spec, error) {
	spec, flags := b.bind()
	for key := range run.Settings() {
		if key == plan.FileKey {
			spec.File = run.Argument(key)
		} else if err := flags.Lookup(key).Value.Set(run.Argument(key)); err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
	}
	spec.Seed, spec.LayoutSeed = run.Seed, new(run.LayoutSeed)
	return spec, nil
}

func (b benchSimulator) Flags() *pflag.FlagSet {
	_, flags := b.bind()
	return flags
}

func (benchSimulator) Parameters() (names []string) {
	for _, name := range protocol.Names() {
		for _, parameter := range protocol.Parameters(name) {
			names = append(names, parameter.Name)
		}
	}
	return names
}

func (b benchSimulator) Estimate(run *plan.Run) (int64, float64, error) {
	spec, err := b.spec(run)
	if err != nil {
		return 0, 0, err
	}
	estimate, err := spec.Estimate()
	return estimate.Bytes, estimate.Cost, err
}

func (b benchSimulator) Run(ctx context.Context, run *plan.Run, workers int, warn func(string)) (any, bool, error) {
	spec, err := b.spec(run)
	if err != nil {
		return nil, false, err
	}
	spec.Workers = workers
	result, err := bench.Run(ctx, *spec, bench.Hooks{Warn: warn})
	return result, err == nil && result.Success, err
}

func (benchSimulator) Build() string { return bench.Version() }
func (benchSimulator) Code() string  { return program.Code() }
