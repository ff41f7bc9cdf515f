// Package results reads Go's benchmark format into samples.
package results

import (
	"math"
	"os"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

const (
	// Time is the unit of a benchmark's running time.
	Time = "sec/op"
	// SettingsKey is the key of the line that records the environment variables which shape the scenes.
	SettingsKey = "settings"
	// CodePrefix starts the comment that records a digest of the benchmarks' program and files.
	CodePrefix = "# code "
)

// Set is the samples from one machine and one commit.
type Set struct {
	Label   string
	Code    string // the digest after CodePrefix, if all samples have the same
	Machine Machine
	Names   []string // in order of appearance, without "Benchmark"
	Units   []string
	Samples map[Key][]float64
}

// Key names one metric of one benchmark.
type Key struct{ Name, Unit string }

// Machine is what two sets must share for their times to be comparable.
type Machine struct{ CPU, OS, Arch, Settings string }

// Check reports how another machine differs, if it does.
func (m Machine) Check(other Machine) error {
	for _, field := range [][3]string{
		{"CPUs", m.CPU, other.CPU},
		{"systems", m.OS + "/" + m.Arch, other.OS + "/" + other.Arch},
		{"settings", m.Settings, other.Settings},
	} {
		if field[1] != field[2] {
			return usage.Errorf("results from different %s: %q and %q", field[0], field[1], field[2])
		}
	}
	return nil
}

// ReadFile reads a file that holds at least one result.
func ReadFile(path string) (*Set, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, usage.Wrap(err)
	}
	set, err := Read(path, string(text))
	if err == nil && len(set.Names) == 0 {
		return nil, usage.Errorf("%s holds no benchmark results", path)
	}
	return set, err
}

// Read parses the output of benchmarks. It refuses a failed run and a mixture of machines.
func Read(label, text string) (*Set, error) {
	var codes []string
	for i, line := range strings.Split(text, "\n") {
		if code, ok := strings.CutPrefix(line, CodePrefix); ok {
			codes = append(codes, strings.TrimSpace(code))
		}
		if strings.HasPrefix(line, "FAIL") || strings.HasPrefix(line, "--- FAIL") {
			return nil, usage.Errorf("%s:%d: the run failed: %s", label, i+1, line)
		}
	}
	set := &Set{Label: label, Samples: map[Key][]float64{}}
	if len(slices.Compact(codes)) == 1 {
		set.Code = codes[0]
	}
	packages := map[string]string{}
	reader := benchfmt.NewReader(strings.NewReader(text), label)
	for reader.Scan() {
		switch record := reader.Result().(type) {
		case *benchfmt.SyntaxError:
			return nil, usage.Wrap(record)
		case *benchfmt.Result:
			if err := set.add(record, packages); err != nil {
				_, line := record.Pos()
				return nil, usage.Errorf("%s:%d: %w", label, line, err)
			}
		}
	}
	return set, usage.Wrap(reader.Err())
}

func (s *Set) add(r *benchfmt.Result, packages map[string]string) error {
	machine := Machine{strings.TrimSpace(r.GetConfig("cpu")), r.GetConfig("goos"), r.GetConfig("goarch"), r.GetConfig(SettingsKey)}
	if len(s.Names) == 0 {
		s.Machine = machine
	}
	if err := s.Machine.Check(machine); err != nil {
		return err
	}
	name, pkg := r.Name.String(), r.GetConfig("pkg")
	if first, known := packages[name]; !known {
		packages[name], s.Names = pkg, append(s.Names, name)
	} else if first != pkg {
		return usage.Errorf("both %s and %s have a benchmark %s", first, pkg, name)
	}
	for _, v := range r.Values {
		if math.IsNaN(v.Value) || math.IsInf(v.Value, 0) || v.Unit == Time && v.Value <= 0 {
			return usage.Errorf("%s has %g %s", name, v.Value, v.Unit)
		}
		if !slices.Contains(s.Units, v.Unit) {
			s.Units = append(s.Units, v.Unit)
		}
		key := Key{name, v.Unit}
		s.Samples[key] = append(s.Samples[key], v.Value)
	}
	return nil
}
