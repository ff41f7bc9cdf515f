// Package plan reads a sweep's spec and expands it into runs, each with an identity and seeds
// that do not depend on its place in the spec.
package plan

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
)

// The keys of a spec that are no flags, or get special treatment.
const (
	FileKey       = "file"
	SeedKey       = "seed"
	LayoutSeedKey = "layout-seed"
	WorkersKey    = "workers"
)

// maxBytes is far above any spec that lists its runs by axes.
const maxBytes = 16 << 20

// Spec is a parsed spec file.
type Spec struct {
	Name        string // the file's, for messages
	Text        string
	Title       string
	Description string
	Tables      []Table
	Figures     []Figure
}

// Table is one [[runs]] table, with the defaults from the top of the file.
type Table struct {
	Name    string
	Line    int
	Axes    []Axis
	Seeds   int
	Timeout time.Duration
}

// Axis is a flag and its values.
type Axis struct {
	Key    string
	Line   int
	Values []string
}

// ReadFile parses the spec at path. Flags names the flags that can be axes.
func ReadFile(path string, flags []string) (*Spec, error) {
	var text []byte
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		text, err = io.ReadAll(io.LimitReader(file, maxBytes+1))
	}
	if err != nil {
		return nil, usage.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	if len(text) > maxBytes {
		return nil, usage.Errorf("%s is larger than %d MiB, the limit for a spec", path, maxBytes>>20)
	}
	return Parse(path, text, flags)
}

// Parse is ReadFile for a text.
func Parse(name string, text []byte, flags []string) (*Spec, error) {
	top, err := decode(name, text)
	if err != nil {
		return nil, err
	}
	s := &Spec{Name: name, Text: top.doc.text}
	tableKeys := append([]string{"seeds", "timeout", FileKey}, flags...)
	top.allow(append([]string{"title", "description", "runs", "figures"}, tableKeys...))
	s.Title, s.Description = top.text("title"), top.text("description")
	defaults := Table{Seeds: 1}.with(top, flags)
	for i, section := range top.sections("runs") {
		section.allow(append([]string{"name"}, tableKeys...))
		t := defaults.with(section, flags)
		t.Name, t.Line = cmp.Or(section.text("name"), fmt.Sprintf("runs-%d", i+1)), section.line("")
		if strings.Contains(t.Name, table.ListSeparator) || t.Name != strings.TrimSpace(t.Name) {
			section.fail("name", "a name may not hold %q, nor start or end with a space", table.ListSeparator)
		}
		s.Tables = append(s.Tables, t)
	}
	for _, section := range top.sections("figures") {
		s.Figures = append(s.Figures, s.figure(section))
	}
	if top.doc.err == nil && len(s.Tables) == 0 {
		return nil, usage.Errorf("%s has no [[runs]] table", name)
	}
	return s, top.doc.err
}

// TableNames returns the tables' names, once each: tables may share one.
func (s *Spec) TableNames() (names []string) {
	for _, t := range s.Tables {
		if !slices.Contains(names, t.Name) {
			names = append(names, t.Name)
		}
	}
	return names
}

// namesFile reports whether a key's values are paths, as those of file, wake-file and events are.
func namesFile(key string) bool {
	return key == FileKey || key == "events" || key == "jammers" || strings.HasSuffix(key, "-"+FileKey)
}

// Files returns the input files as the spec writes them, each with a line that names it.
func (s *Spec) Files() map[string]int {
	files := map[string]int{}
	for _, t := range s.Tables {
		for _, axis := range t.Axes {
			for _, value := range axis.Values {
				if namesFile(axis.Key) {
					files[value] = axis.Line
				}
			}
		}
	}
	return files
}

// with returns the table with a section's keys added, in the order of their lines.
func (t Table) with(s section, flags []string) Table {
	t.Axes = slices.Clone(t.Axes)
	keys := slices.Sorted(maps.Keys(s.values))
	slices.SortStableFunc(keys, func(a, b string) int { return s.line(a) - s.line(b) })
	for _, key := range keys {
		switch {
		case key == "seeds":
			seeds, err := strconv.Atoi(scalar(s.values[key]))
			if t.Seeds = seeds; err != nil || seeds < 1 || seeds > maxRuns {
				s.fail(key, "seeds is the number of repetitions, a whole number from 1 to %d", maxRuns)
			}
		case key == "timeout":
			var err error
			if t.Timeout, err = time.ParseDuration(scalar(s.values[key])); err != nil || t.Timeout < 0 {
				s.fail(key, `timeout must be a duration with its unit, such as "90s" or "2h"`)
			}
		case key == FileKey || slices.Contains(flags, key):
			t.Axes = slices.DeleteFunc(t.Axes, func(a Axis) bool { return a.Key == key })
			t.Axes = append(t.Axes, Axis{key, s.line(key), s.list(key)})
		}
	}
	return t
}
