package suite

import (
	"context"
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/harness/perf/results"
)

var sceneName = regexp.MustCompile(`^[a-z][a-z0-9.-]*$`)

// pattern turns a bare name such as "standard" into the pattern of that scene's benchmarks. Anything
// else already is a pattern for go test's -bench.
func pattern(scenes string) string {
	if sceneName.MatchString(scenes) {
		return "./^scene=" + regexp.QuoteMeta(scenes) + "$"
	}
	return scenes
}

// List returns the names of the benchmarks that scenes selects. Go reveals sub-benchmarks only by
// running them, so each runs once.
func (b Binary) List(ctx context.Context, scenes string) ([]string, error) {
	text, err := b.run(ctx, pattern(scenes), "1x")
	if err != nil {
		return nil, err
	}
	set, err := results.Read(b.Commit.Short(), text)
	if err != nil {
		return nil, err
	}
	for i, name := range set.Names {
		set.Names[i] = BareName(name)
	}
	return set.Names, nil
}

// BareName takes off the number of processors that Go adds to a name in its results.
func BareName(name string) string {
	if procs := runtime.GOMAXPROCS(0); procs > 1 {
		return strings.TrimSuffix(name, "-"+strconv.Itoa(procs))
	}
	return name
}

// Run takes one sample of a benchmark from List, and returns what the binary printed.
func (b Binary) Run(ctx context.Context, name, benchtime string, testFlags ...string) (string, error) {
	levels := strings.Split(name, "/")
	for i, level := range levels {
		levels[i] = "^" + regexp.QuoteMeta(level) + "$"
	}
	levels[0] = "^Benchmark" + levels[0][1:]
	return b.run(ctx, strings.Join(levels, "/"), benchtime, testFlags...)
}

func (b Binary) run(ctx context.Context, pattern, benchtime string, testFlags ...string) (string, error) {
	args := []string{"-test.run=^$", "-test.bench=" + pattern, "-test.benchtime=" + benchtime, "-test.benchmem",
		"-test.cpu=" + strconv.Itoa(runtime.GOMAXPROCS(0))}
	text, err := output(command(ctx, b.dir, b.Path, append(args, testFlags...)...))
	if err != nil {
		return "", fmt.Errorf("fails in its benchmarks: %w", err)
	}
	return text, nil
}

var unsafeInFileName = regexp.MustCompile(`[^A-Za-z0-9.=-]+`)

// FileName returns a benchmark's name in a form that any file system takes.
func FileName(benchmark string) string { return unsafeInFileName.ReplaceAllString(benchmark, "_") }
