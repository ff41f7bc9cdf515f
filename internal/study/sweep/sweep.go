// Package sweep runs a plan's runs and keeps their results in a folder.
//
// The folder's truth is its journals (journal.go): files that one process each appends to, a
// line per run. Nothing in them is ever rewritten, so no crash and no second process can lose a
// result, and runs.csv (csv.go) can always be made again from them. Locks only spare work.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Simulator is what a sweep needs of the program that does the runs.
type Simulator interface {
	// Flags returns a fresh set of the flags that shape a run.
	Flags() *pflag.FlagSet
	// Parameters returns the flags that are parameters of the user's protocols.
	Parameters() []string
	// Estimate checks a run, and returns its memory in bytes and its relative cost.
	Estimate(*plan.Run) (bytes int64, cost float64, err error)
	// Run returns the run's result, which marshals to a JSON object, and whether it succeeded.
	Run(ctx context.Context, run *plan.Run, workers int, warn func(string)) (result any, success bool, err error)
	// Build names the program's build.
	Build() string
}

// FlagNames returns the names of the simulator's flags.
func FlagNames(sim Simulator) (names []string) {
	sim.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return names
}

// Sweep is a plan and its folder.
type Sweep struct {
	Dir  string
	Plan *plan.Plan
	// Warn is told of what goes wrong without stopping the sweep.
	Warn func(string)

	sim      Simulator
	manifest manifest
}

// New reads a spec. It leaves the folder alone until Start.
func New(sim Simulator, specPath, dir string, warn func(string)) (*Sweep, error) {
	spec, err := plan.ReadFile(specPath, FlagNames(sim))
	if err != nil {
		return nil, err
	}
	files, err := spec.ReadFiles()
	if err != nil {
		return nil, err
	}
	p, err := spec.Expand(sim.Flags, files)
	if err != nil {
		return nil, err
	}
	s := &Sweep{Dir: dir, Plan: p, Warn: warn, sim: sim}
	s.manifest = manifest{Format: format, Runs: len(p.Runs), Files: files, Spec: spec.Text}
	if dir != "" {
		old, err := readManifest(dir)
		if err != nil && !errors.Is(err, ErrNoSweep) {
			return nil, err
		}
		s.manifest.Builds = old.Builds
	}
	return s, nil
}

// Open returns the sweep that a folder records.
func Open(sim Simulator, dir string, warn func(string)) (*Sweep, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	spec, err := plan.Parse(filepath.Join(dir, SpecName), []byte(m.Spec), FlagNames(sim))
	if err != nil {
		return nil, err
	}
	p, err := spec.Expand(sim.Flags, m.Files)
	return &Sweep{Dir: dir, Plan: p, Warn: warn, sim: sim, manifest: m}, err
}

// Builds returns the builds whose results the folder takes.
func (s *Sweep) Builds() []string { return s.manifest.Builds }

// Job is a run with what it is expected to take.
type Job struct {
	*plan.Run
	Bytes int64
	Cost  float64
}

// Jobs checks and estimates runs, so that a mistake in the last shows before the first starts.
func (s *Sweep) Jobs(runs []*plan.Run) ([]Job, error) {
	jobs := make([]Job, len(runs))
	for i, run := range runs {
		if i > 0 && run.Point == runs[i-1].Point {
			jobs[i] = Job{run, jobs[i-1].Bytes, jobs[i-1].Cost}
			continue
		}
		bytes, cost, err := s.sim.Estimate(run)
		if err != nil {
			return nil, usage.Errorf("%s:%d: %s: %w", s.Plan.Spec.Name, run.Line, run.Point, err)
		}
		// Rounded, so that machines that differ in the last bit agree on the shards.
		jobs[i] = Job{run, bytes, float64(float32(max(cost, 1e-9)))}
	}
	return jobs, nil
}

// Join checks that this process may add to a sweep that another one started.
func (s *Sweep) Join() error {
	if !slices.Contains(s.manifest.Builds, s.sim.Build()) {
		return usage.Errorf("this is the build %s, but the sweep in %s was started by %q; submit it again", s.sim.Build(), s.Dir, s.manifest.Builds)
	}
	for _, file := range s.manifest.Files {
		if err := file.Check(); err != nil {
			return fmt.Errorf("%w; submit it again", err)
		}
	}
	return nil
}
