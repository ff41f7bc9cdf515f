// Package results reads Go's benchmark format into samples.
package results

import (
	"cmp"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

const (
	// Time is the unit of a benchmark's running time.
	Time = "sec/op"
	// CodePrefix starts the comment that records a digest of the benchmarks' program and files.
	CodePrefix = "# code "

	maxFileSize = 16 << 20
)

// Set is the samples from one machine and one commit.
type Set struct {
	Label   string
	Code    string // the digest after CodePrefix, if all samples have the same
	Machine Machine
	Names   []string // in order of appearance, without "Benchmark"
	Ending  Ending

	results map[string][]result
}

// Ending is what shows whether a run went to its end.
type Ending int

// The endings.
const (
	Open     Ending = iota // nothing does
	Passed                 // go test's PASS or ok follows the last result
	Recorded               // sinrbench wrote it, and writes only what passed
)

// result is one line of measurements.
type result struct {
	config map[string]string // the "key: value" lines in force, but for the machine's
	values []benchfmt.Value
}

// Machine is what two sets must share for their times to be comparable.
type Machine struct{ CPU, OS, Arch, Settings string }

var machineKeys = []string{"cpu", "goos", "goarch", settingsKey}

// Check reports how another machine differs, if it does.
func (m Machine) Check(other Machine) error {
	for _, field := range [][3]string{
		{"CPUs", m.CPU, other.CPU},
		{"systems", m.OS + "/" + m.Arch, other.OS + "/" + other.Arch},
		{"settings", cmp.Or(m.Settings, defaultSettings), cmp.Or(other.Settings, defaultSettings)},
	} {
		if field[1] != field[2] {
			return usage.Errorf("results from different %s: %q and %q", field[0], field[1], field[2])
		}
	}
	return nil
}

// ReadFile reads a file that holds at least one result, in any encoding.
func ReadFile(path string) (_ *Set, err error) {
	defer room.Catch(path, &err)
	file, err := os.Open(path)
	if err != nil {
		return nil, usage.Wrap(err)
	}
	defer file.Close()
	var content []byte
	in, err := text.Open(file)
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(in, maxFileSize+1))
	}
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), ";") // the advice after it is for tables
		return nil, usage.Errorf("cannot read %s: %s", path, cause)
	} else if len(content) > maxFileSize {
		return nil, usage.Errorf("%s is larger than %d MiB, the limit for benchmark results", path, maxFileSize>>20)
	}
	set, err := Read(path, string(content))
	if err == nil && len(set.Names) == 0 {
		return nil, usage.Errorf("%s holds no benchmark results", path)
	}
	return set, err
}

// Read parses the output of benchmarks. It refuses a failed run and a mixture of machines.
func Read(label, output string) (*Set, error) {
	set := &Set{Label: label, results: map[string][]result{}}
	sifted, err := set.sift(output)
	if err != nil {
		return nil, err
	}
	var config map[string]string
	reader := benchfmt.NewReader(strings.NewReader(sifted), label)
	for reader.Scan() {
		switch record := reader.Result().(type) {
		case *benchfmt.SyntaxError:
			return nil, usage.Wrap(record)
		case *benchfmt.Result:
			if next := configOf(record); !maps.Equal(next, config) {
				config = next
			}
			if err := set.add(record, config); err != nil {
				_, line := record.Pos()
				return nil, usage.Errorf("%s:%d: %w", label, line, err)
			}
		}
	}
	return set, usage.Wrap(reader.Err())
}

func configOf(r *benchfmt.Result) map[string]string {
	config := map[string]string{}
	for _, c := range r.Config {
		if !slices.Contains(machineKeys, c.Key) {
			config[c.Key] = string(c.Value)
		}
	}
	return config
}

func (s *Set) add(r *benchfmt.Result, config map[string]string) error {
	machine := Machine{r.GetConfig("cpu"), r.GetConfig("goos"), r.GetConfig("goarch"), r.GetConfig(settingsKey)}
	if len(s.Names) == 0 {
		s.Machine = machine
	}
	if err := s.Machine.Check(machine); err != nil {
		return err
	}
	name := r.Name.String()
	for _, v := range r.Values {
		if math.IsNaN(v.Value) || math.IsInf(v.Value, 0) || (v.Unit == Time || v.Unit == "ns/op") && v.Value <= 0 {
			return usage.Errorf("%s has %g %s", name, v.Value, v.Unit)
		}
	}
	if s.results[name] == nil {
		s.Names = append(s.Names, name)
	}
	s.results[name] = append(s.results[name], result{config, slices.Clone(r.Values)})
	return nil
}
