// Package hotspots condenses pprof profiles into short tables.
package hotspots

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/google/pprof/profile"
)

const (
	stageLabel = "stage"
	noStage    = "(no stage)"

	// Shared work runs under drain or Beside. Right under Each it runs on one worker, and all else there
	// and under begin, end and help is waiting.
	poolDrain  = "pool.(*Pool).drain"
	poolEach   = "pool.(*Pool).Each"
	poolHelp   = "pool.(*Pool).help"
	poolBeside = "pool.(*Pool).Beside"
	poolBegin  = "pool.(*Pool).begin"
	poolEnd    = "pool.(*Pool).end"
)

var poolCalls = map[string]bool{poolDrain: true, poolEach: true, poolHelp: true, poolBeside: true, poolBegin: true, poolEnd: true}

// Load reads a profile.
func Load(path string) (*profile.Profile, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	p, err := profile.ParseData(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

// tally sums a quantity by name.
type tally map[string]int64

func (t tally) largest(n int) []string {
	names := slices.SortedFunc(maps.Keys(t), func(a, b string) int { return cmp.Or(cmp.Compare(t[b], t[a]), cmp.Compare(a, b)) })
	return names[:min(n, len(names))]
}

type breakdown struct {
	total                     int64
	stages, self, withCallees tally
	serial, waiting           tally // by stage
	selfByStage               map[string]tally
}

func newBreakdown(p *profile.Profile, sampleType string) (breakdown, error) {
	b := breakdown{0, tally{}, tally{}, tally{}, tally{}, tally{}, map[string]tally{}}
	index, err := p.SampleIndexByName(sampleType)
	if err != nil {
		return b, err
	}
	for _, s := range p.Sample {
		value, stack, stage := s.Value[index], functions(s), noStage
		if value == 0 {
			continue
		}
		if labels := s.Label[stageLabel]; len(labels) > 0 {
			stage = labels[0]
		}
		if b.selfByStage[stage] == nil {
			b.selfByStage[stage] = tally{}
		}
		b.total += value
		b.stages[stage] += value
		b.self[stack[0]] += value
		b.selfByStage[stage][stack[0]] += value
		switch innermost := slices.IndexFunc(stack, func(name string) bool { return poolCalls[name] }); {
		case innermost < 0 || innermost > 0 && stack[innermost] == poolEach:
			b.serial[stage] += value
		case stack[innermost] != poolDrain && stack[innermost] != poolBeside:
			b.waiting[stage] += value
		}
		slices.Sort(stack)
		for _, name := range slices.Compact(stack) { // a recursive function counts once
			b.withCallees[name] += value
		}
	}
	return b, nil
}

// functions returns a sample's stack, innermost first and with inlined calls.
func functions(s *profile.Sample) []string {
	var stack []string
	for _, location := range s.Location {
		for _, line := range location.Line {
			if line.Function != nil {
				name := line.Function.Name
				path, _, _ := strings.Cut(name, "[") // type arguments have slashes too
				stack = append(stack, name[strings.LastIndex(path, "/")+1:])
			}
		}
	}
	if stack == nil {
		return []string{"(unknown)"}
	}
	return stack
}

func (b breakdown) share(value int64) string {
	return fmt.Sprintf("%5.1f%%", 100*float64(value)/float64(b.total))
}

// WriteTime prints a CPU profile by stage, and its top functions.
func WriteTime(w io.Writer, p *profile.Profile, top int) error {
	b, err := newBreakdown(p, "cpu")
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if b.total == 0 {
		fmt.Fprintln(table, "The CPU profile has no samples: raise --benchtime.")
		return table.Flush()
	}
	fmt.Fprintln(table, "CPU seconds\t share\tserial\twaiting\tstage\tits busiest function")
	for _, stage := range b.stages.largest(len(b.stages)) {
		fmt.Fprintf(table, "%11.2f\t%s\t%s\t %s\t%s\t%s\n", float64(b.stages[stage])/1e9, b.share(b.stages[stage]),
			b.share(b.serial[stage]), b.share(b.waiting[stage]), stage, b.selfByStage[stage].largest(1)[0])
	}
	fmt.Fprintln(table, "\nCPU seconds\t share\twith callees\tfunction")
	for _, name := range b.self.largest(top) {
		fmt.Fprintf(table, "%11.2f\t%s\t%12s\t%s\n", float64(b.self[name])/1e9, b.share(b.self[name]), b.share(b.withCallees[name]), name)
	}
	return table.Flush()
}

// WriteMemory prints the functions of a heap profile that allocated most.
func WriteMemory(w io.Writer, p *profile.Profile, top int) error {
	b, err := newBreakdown(p, "alloc_space")
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "MiB allocated\t share\tfunction")
	for _, name := range b.self.largest(top) {
		fmt.Fprintf(table, "%13.1f\t%s\t%s\n", float64(b.self[name])/(1<<20), b.share(b.self[name]), name)
	}
	return table.Flush()
}
