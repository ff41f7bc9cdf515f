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
	// Code is the same for builds of the same code.
	Code() string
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
	copies   map[plan.File]inputCopy // by their originals
}

// New reads a spec. It leaves the folder alone until Start.
func New(sim Simulator, specPath, dir string, warn func(string)) (*Sweep, error) {
	spec, err := plan.ReadFile(specPath, FlagNames(sim))
	if err != nil {
		return nil, err
	}
	return Of(sim, spec, dir, warn)
}

// Of is New for a spec that is parsed already.
func Of(sim Simulator, spec *plan.Spec, dir string, warn func(string)) (*Sweep, error) {
	files, err := spec.ReadFiles()
	if err != nil {
		return nil, err
	}
	p, err := spec.Expand(sim.Flags, files)
	if err != nil {
		return nil, err
	}
	s := &Sweep{Dir: dir, Plan: p, Warn: warn, sim: sim, copies: map[plan.File]inputCopy{}}
	s.manifest = manifest{Format: format, Runs: len(p.Runs), Files: files, Spec: spec.Text}
	if dir != "" {
		old, err := readManifest(dir)
		if err != nil && !errors.Is(err, ErrNoSweep) {
			return nil, err
		}
		s.manifest.Builds, s.manifest.Codes = old.Builds, old.Codes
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
	return &Sweep{Dir: dir, Plan: p, Warn: warn, sim: sim, manifest: m, copies: map[plan.File]inputCopy{}}, err
}

// Builds returns the builds whose results the folder takes.
func (s *Sweep) Builds() []string { return s.manifest.Builds }

// Job is a run with what it is expected to take.
type Job struct {
	*plan.Run
	Bytes int64
	Cost  float64
}

// Jobs checks and estimates all runs, so that a mistake in the last shows before the first starts.
func (s *Sweep) Jobs() ([]Job, error) {
	jobs := make([]Job, len(s.Plan.Runs))
	for i, run := range s.Plan.Runs {
		jobs[i].Run = run
	}
	return jobs, s.estimate(jobs)
}

// estimate fills in all jobs that it can, and returns the first mistake.
func (s *Sweep) estimate(jobs []Job) (first error) {
	for i, job := range jobs {
		if i > 0 && job.Point == jobs[i-1].Point {
			jobs[i] = Job{job.Run, jobs[i-1].Bytes, jobs[i-1].Cost}
			continue
		}
		bytes, cost, err := s.sim.Estimate(s.withCopies(job.Run))
		if err != nil && first == nil {
			first = usage.Errorf("%s:%d: %s: %w", s.Plan.Spec.Name, job.Line, job.Point, err)
		}
		// Rounded, so that machines that differ in the last bit agree on the shards.
		jobs[i] = Job{job.Run, bytes, float64(float32(max(cost, 1e-9)))}
	}
	return first
}

// Join returns the jobs of some runs of a sweep that another process started.
func (s *Sweep) Join(ctx context.Context, ids map[string]bool) (jobs []Job, err error) {
	if !s.manifest.takes(s.sim.Build(), s.sim.Code()) {
		return nil, usage.Errorf("this is the build %s, but the sweep in %s was started by %q; submit it again", s.sim.Build(), s.Dir, s.manifest.Builds)
	}
	for _, run := range s.Plan.Runs {
		if ids[run.ID] {
			jobs = append(jobs, Job{Run: run})
		}
	}
	if err := s.KeepInputs(ctx, jobs); err != nil {
		return nil, fmt.Errorf("%w; submit it again", err)
	}
	// What only this machine cannot do, such as an instruction set, becomes the error of its run.
	_ = s.estimate(jobs)
	return jobs, nil
}
