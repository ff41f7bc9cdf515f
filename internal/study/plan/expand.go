package plan

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// maxRuns stops a mistyped spec before it fills the memory.
const maxRuns = 5_000_000

var (
	// neutralKeys never change what happens in a run, so runs that differ only in them share their seeds.
	neutralKeys = []string{WorkersKey, "simd", "reference", "audit"}
	// layoutKeys are those that the layout's seed follows from.
	layoutKeys = []string{SeedKey, FileKey, "layout", "n", "density", "hops", "dim"}
)

// File is an input file. Its content, not its path, is part of a run's identity.
type File struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Plan is a spec's runs in their fixed order.
type Plan struct {
	Spec     *Spec
	Runs     []*Run
	Keys     []string          // the spec's axes, in order of first use
	Defaults map[string]string // every flag's default
}

// Point is one combination of a table's axes.
type Point struct {
	PointID  string
	Line     int
	Keys     []string
	Settings map[string]string // as the flags print them
	Files    map[string]File   // by their values in Settings
	Timeout  time.Duration
}

// Run is one repetition of a point.
type Run struct {
	*Point
	ID               string
	Tables           []string // the names of all tables that ask for it
	Repetition       int      // from 1
	Seed, LayoutSeed uint64
}

// Argument returns a key's value as run would take it: for a file, its full path.
func (p *Point) Argument(key string) string {
	if namesFile(key) {
		return p.Files[p.Settings[key]].Path
	}
	return p.Settings[key]
}

func (p *Point) String() string {
	parts := make([]string, len(p.Keys))
	for i, key := range p.Keys {
		value := p.Settings[key]
		if quoted := strconv.Quote(value); quoted != `"`+value+`"` || strings.Contains(value, " ") {
			value = quoted
		}
		parts[i] = key + "=" + value
	}
	return strings.Join(parts, " ")
}

// Expand lists the spec's runs, each once however often the spec asks for it. NewFlags returns
// a fresh set of run's flags, and files has an entry for each of the spec's Files.
func (s *Spec) Expand(newFlags func() *pflag.FlagSet, files map[string]File) (*Plan, error) {
	p := &Plan{Spec: s, Defaults: map[string]string{}}
	newFlags().VisitAll(func(f *pflag.Flag) { p.Defaults[f.Name] = f.Value.String() })
	total := 0.0
	for _, t := range s.Tables {
		size := float64(t.Seeds)
		for _, axis := range t.Axes {
			size *= float64(len(axis.Values))
		}
		if total += size; total > maxRuns {
			return nil, usage.Errorf("%s:%d: with this table the sweep has %.0f runs, but it may have %d at most", s.Name, t.Line, total, maxRuns)
		}
	}
	byID := map[string]*Run{}
	for _, t := range s.Tables {
		points, err := s.points(t, newFlags)
		if err != nil {
			return nil, err
		}
		for _, key := range points[0].Keys {
			if !slices.Contains(p.Keys, key) {
				p.Keys = append(p.Keys, key)
			}
		}
		for _, point := range points {
			point.Files = files
			for _, run := range point.repeat(t.Seeds, p.Defaults) {
				if byID[run.ID] == nil {
					byID[run.ID], p.Runs = run, append(p.Runs, run)
				}
				if first := byID[run.ID]; !slices.Contains(first.Tables, t.Name) {
					first.Tables = append(first.Tables, t.Name)
				}
			}
		}
	}
	return p, nil
}

// points returns the product of a table's axes; the last one varies fastest.
func (s *Spec) points(t Table, newFlags func() *pflag.FlagSet) ([]*Point, error) {
	points := []*Point{{Line: t.Line, Settings: map[string]string{}, Timeout: t.Timeout}}
	for _, axis := range t.Axes {
		values := slices.Clone(axis.Values)
		for i, value := range values {
			if namesFile(axis.Key) {
				break
			}
			// Through the flag and back, so that 1e3 and 1000 are one value.
			flag := newFlags().Lookup(axis.Key)
			if err := flag.Value.Set(value); err != nil {
				return nil, usage.Errorf("%s:%d: %s cannot be %q: %w", s.Name, axis.Line, axis.Key, value, err)
			}
			values[i] = cmp.Or(flag.Value.String(), value)
		}
		var product []*Point
		for _, point := range points {
			for _, value := range values {
				next := *point
				next.Keys, next.Settings = append(slices.Clip(point.Keys), axis.Key), maps.Clone(point.Settings)
				next.Settings[axis.Key] = value
				product = append(product, &next)
			}
		}
		points = product
	}
	return points, nil
}

func (p *Point) repeat(times int, defaults map[string]string) []*Run {
	var identity, draws, layout string
	for _, key := range slices.Sorted(maps.Keys(p.Settings)) {
		value := p.Settings[key]
		if namesFile(key) {
			value = p.Files[value].SHA256
		} else if value == defaults[key] && key != LayoutSeedKey {
			continue // to state a default changes nothing
		}
		setting := fmt.Sprintf("%s=%q ", key, value)
		identity += setting
		if !slices.Contains(neutralKeys, key) {
			draws += setting
		}
		if slices.Contains(layoutKeys, key) {
			layout += setting
		}
	}
	p.PointID = fmt.Sprintf("p%016x", hash("point", identity, 0))
	runs := make([]*Run, times)
	for i := range runs {
		// The letter keeps readers of runs.csv from taking an id for a number. Seeds have 48
		// bits because spreadsheets keep 15 digits.
		runs[i] = &Run{
			Point: p, Repetition: i + 1, ID: fmt.Sprintf("r%016x", hash("run", identity, i)),
			Seed: hash("seed", draws, i) >> 16, LayoutSeed: hash("layout", layout, i) >> 16,
		}
		if fixed, err := strconv.ParseUint(p.Settings[LayoutSeedKey], 10, 64); err == nil {
			runs[i].LayoutSeed = fixed
		}
	}
	return runs
}

func hash(purpose, settings string, repetition int) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %s%d", purpose, settings, repetition))
	return binary.BigEndian.Uint64(sum[:])
}

// Setting returns what a run has for a key: its own value, or else the default, if that applies.
func (p *Plan) Setting(run *Run, key string) string {
	if value, ok := run.Settings[key]; ok {
		return value
	}
	// A default of 0 stands for one that is worked out later.
	if p.Defaults[key] == "0" || run.Settings[FileKey] != "" && key != SeedKey && slices.Contains(layoutKeys, key) {
		return ""
	}
	return p.Defaults[key]
}
