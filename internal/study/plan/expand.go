package plan

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/protocol"
)

// maxRuns stops a mistyped spec before it fills the memory.
const maxRuns = 5_000_000

var (
	// neutralKeys never change what happens in a run, so runs that differ only in them share their seeds.
	neutralKeys = []string{WorkersKey, "simd", "reference", "audit"}
	// layoutKeys are those that the layout's seed follows from.
	layoutKeys = []string{SeedKey, FileKey, "layout", "n", "density", "hops", "dim"}
)

// Plan is a spec's runs in their fixed order.
type Plan struct {
	Spec     *Spec
	Runs     []*Run
	Keys     []string          // the spec's axes, in order of first use
	Defaults map[string]string // every flag's default
}

// Expand lists the spec's runs, each once however often the spec asks for it. NewFlags returns
// a fresh set of run's flags, and files has an entry for each of the spec's Files.
func (s *Spec) Expand(newFlags func() *pflag.FlagSet, files map[string]File) (*Plan, error) {
	p := &Plan{Spec: s, Defaults: map[string]string{}}
	newFlags().VisitAll(func(f *pflag.Flag) { p.Defaults[f.Name] = f.Value.String() })
	total := 0.0
	for _, t := range s.Tables {
		if total += float64(t.Seeds) * combinations(t.Axes); total > maxRuns {
			return nil, usage.Errorf("%s:%d: with this table the sweep has %.0f runs, but it may have %d at most", s.Name, t.Line, total, maxRuns)
		}
	}
	byID := map[string]*Run{}
	for _, t := range s.Tables {
		grid, err := s.grid(t, newFlags, files)
		if err != nil {
			return nil, err
		}
		for _, axis := range grid.Axes {
			if !slices.Contains(p.Keys, axis.Key) {
				p.Keys = append(p.Keys, axis.Key)
			}
		}
		tables := []string{t.Name}
		for index := range int(combinations(t.Axes)) {
			for _, run := range (&Point{Grid: grid, Index: index}).repeat(t.Seeds, p.Defaults) {
				if first := byID[run.ID]; first == nil {
					run.Tables, byID[run.ID], p.Runs = tables, run, append(p.Runs, run)
				} else if !slices.Contains(first.Tables, t.Name) {
					first.Tables = append(slices.Clip(first.Tables), t.Name)
				}
			}
		}
	}
	return p, nil
}

func combinations(axes []Axis) float64 {
	count := 1.0
	for _, axis := range axes {
		count *= float64(len(axis.Values))
	}
	return count
}

func (s *Spec) grid(t Table, newFlags func() *pflag.FlagSet, files map[string]File) (*Grid, error) {
	grid := &Grid{Line: t.Line, Files: files, Timeout: t.Timeout}
	for _, axis := range t.Axes {
		axis.Values = slices.Clone(axis.Values)
		for i, value := range axis.Values {
			if namesFile(axis.Key) {
				break
			}
			// Through the flag and back, so that 1e3 and 1000 are one value.
			flag := newFlags().Lookup(axis.Key)
			if err := flag.Value.Set(value); err != nil {
				return nil, usage.Errorf("%s:%d: %s cannot be %q: %w", s.Name, axis.Line, axis.Key, value, err)
			}
			axis.Values[i] = cmp.Or(flag.Value.String(), value)
		}
		grid.Axes = append(grid.Axes, axis)
	}
	return grid, nil
}

func (p *Point) repeat(times int, defaults map[string]string) []*Run {
	var identity, draws, layout string
	settings := maps.Collect(p.Settings())
	// Its stations start at once unless a wake is stated.
	ownProtocol := protocol.Describe(cmp.Or(settings["protocol"], defaults["protocol"])).Registered
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		value := settings[key]
		if namesFile(key) {
			value = p.Files[value].SHA256
		} else if value == defaults[key] && key != LayoutSeedKey && !(key == "wake" && ownProtocol) {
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
		if fixed, err := strconv.ParseUint(settings[LayoutSeedKey], 10, 64); err == nil {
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
	for own, value := range run.Settings() {
		if own == key {
			return value
		}
	}
	// A default of 0 stands for one that is worked out later.
	if p.Defaults[key] == "0" || run.Value(FileKey) != "" && key != SeedKey && slices.Contains(layoutKeys, key) {
		return ""
	}
	return p.Defaults[key]
}
